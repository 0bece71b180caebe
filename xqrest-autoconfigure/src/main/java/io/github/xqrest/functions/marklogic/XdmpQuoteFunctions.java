package io.github.xqrest.functions.marklogic;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MarkLogicOutput;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.ValueText;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.StringValue;

/** MarkLogic's functions that turn values into XML or JSON text, and back. */
record XdmpQuoteFunctions(Xml xml, BodyReader reader, ResultWriter writer) {
    /** The repair options are ignored, so malformed XML is always an error. The language only tunes MarkLogic's indexes. */
    private static final List<String> UNQUOTE_OPTIONS = List.of(
            "format-xml",
            "format-json",
            "format-text",
            "format-binary",
            "repair-none",
            "repair-full",
            "default-language=");

    Library library() {
        return new Library(Namespaces.XDMP)
                .returningOnlyData()
                .effect("quote($value as item()*[, $options as item()?]) as xs:string", this::quote)
                .effect(
                        "describe($value as item()*[, $items as xs:integer?, $length as xs:integer?]) as xs:string",
                        call -> Values.string(describe(call)))
                .pure(
                        "unquote($text as xs:string[, $namespace as xs:string?, $options as xs:string*]) as item()*",
                        this::unquote)
                .effect(
                        "to-json($value as item()*) as item()?",
                        call -> asDocument(ResultWriter.asJson(call.value(0), Options.NONE)))
                .effect(
                        "to-json-string($value as item()*) as xs:string",
                        call -> Values.string(writer.text(call.value(0), Serialization.jsonForPages(Options.NONE))))
                .effect(
                        "from-json($json as item()) as item()*",
                        call -> MutableMap.thaw(
                                ValueDocument.content(call.item(0)) instanceof FunctionItem
                                                || Nodes.element(call.item(0)) != null
                                        ? ResultWriter.asJson(call.value(0), Options.NONE)
                                        : parseJson(call)))
                .effect("from-json-string($json as xs:string) as item()*", call -> MutableMap.thaw(parseJson(call)));
    }

    private GroundedValue quote(Call call) {
        ValueText plain = new ValueText(xml, writer);
        Map<String, String> given = new LinkedHashMap<>();
        NodeInfo element = Nodes.element(call.optionalItem(1));
        XdmpOptions.entries(call.optionalItem(1))
                .forEach((name, value) -> given.put(name, Values.joined(value).strip()));
        Map<String, String> options = MarkLogicOutput.asStandard(given);
        Serialization settings =
                Serialization.of(options, element == null ? NamespaceMap.emptyMap() : element.getAllNamespaces(), xml);
        StringBuilder text = new StringBuilder();
        for (Item item : Values.items(call.value(0))) {
            Item content = ValueDocument.content(item);
            if (Values.isMap(content) || content instanceof ArrayItem) {
                text.append(writer.text(
                        content,
                        Serialization.jsonForPages(Options.NONE)
                                .overriddenBy(settings)
                                .with("method", "json")));
            } else if (Nodes.element(content) != null && !call.isEmpty(1)) {
                text.append(writer.text(content, settings.with("method", options.getOrDefault("method", "xml"))));
            } else {
                text.append(plain.of(content, ""));
            }
        }
        return Values.string(text.toString());
    }

    /** Limits the number and length of the items only if the call gives a limit. */
    private String describe(Call call) {
        List<Item> all = Values.items(call.value(0));
        int length = Math.max(1, call.integer(2, Integer.MAX_VALUE));
        List<String> items = all.stream()
                .limit(Math.max(0, call.integer(1, Integer.MAX_VALUE)))
                .map(item -> {
                    String text = new ValueText(xml, writer).of(item, "");
                    String shown = text.codePointCount(0, text.length()) > length
                            ? text.substring(0, text.offsetByCodePoints(0, length)) + "..."
                            : text;
                    return item instanceof StringValue ? '"' + shown + '"' : shown;
                })
                .collect(Collectors.toCollection(ArrayList::new));
        if (items.size() < all.size()) {
            items.add("...");
        }
        return all.size() == 1 ? items.get(0) : "(" + String.join(", ", items) + ")";
    }

    private GroundedValue unquote(Call call) {
        String text = call.string(0);
        List<String> options = call.strings(2);
        XdmpOptions.allowOnly("xdmp:unquote", options, UNQUOTE_OPTIONS);
        if (options.contains("format-text")) {
            return xml.tree().text(text).document();
        }
        if (options.contains("format-binary")) {
            return xml.asDocument(Values.binary(Binaries.orText(call.item(0))), null);
        }
        if (options.contains("format-json")
                || (!options.contains("format-xml") && text.stripLeading().matches("(?s)[{\\[].*"))) {
            return asDocument(parseJson(call));
        }
        if (!call.string(1).isEmpty()) {
            NodeInfo fragment = xml.parseFragment(text, call.string(1), null);
            return hasSeveralRoots(fragment) ? eachRoot(fragment) : fragment;
        }
        try {
            return xml.parser().parse(text);
        } catch (QueryException noDocument) {
            return severalRoots(text, noDocument);
        }
    }

    private GroundedValue severalRoots(String text, QueryException otherwise) {
        NodeInfo fragment;
        try {
            fragment = xml.parseFragment(text, "", null);
        } catch (QueryException malformed) {
            throw otherwise;
        }
        if (!hasSeveralRoots(fragment)) {
            throw otherwise;
        }
        return eachRoot(fragment);
    }

    private static boolean hasSeveralRoots(NodeInfo fragment) {
        return Nodes.elements(fragment).size() > 1
                && Nodes.children(fragment).stream()
                        .noneMatch(child ->
                                Nodes.isText(child) && !child.getStringValue().isBlank());
    }

    /** Returns a document for each root. Comments and processing instructions go with the next root, or else with the last. */
    private GroundedValue eachRoot(NodeInfo fragment) {
        int roots = Nodes.elements(fragment).size();
        List<NodeInfo> documents = new ArrayList<>();
        TreeBuilder document = xml.tree();
        for (NodeInfo child : Nodes.children(fragment)) {
            document.copy(Nodes.isText(child) ? Values.EMPTY : child);
            if (Nodes.isElement(child) && documents.size() < roots - 1) {
                documents.add(Provenance.derived(document.document(), fragment));
                document = xml.tree();
            }
        }
        documents.add(Provenance.derived(document.document(), fragment));
        return Values.sequence(documents);
    }

    private GroundedValue asDocument(GroundedValue json) {
        return json instanceof FunctionItem structure ? xml.asDocument(structure, null) : json;
    }

    private GroundedValue parseJson(Call call) {
        return reader.json().read(new StringReader(call.string(0)), "xquery", Options.NONE);
    }
}

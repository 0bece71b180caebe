package io.github.xqrest.functions;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.CsvWriter;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Stylesheets;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.exchange.Services;
import java.io.StringReader;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.StreamSupport;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.NodeInfo;
import org.springframework.http.MediaType;

/** The converters for bodies as functions, and XSLT. */
final class FormatFunctions {
    private FormatFunctions() {}

    static List<Library> libraries(Services services) {
        BodyReader reader = services.reader();
        Library json = new Library(Namespaces.basex("json"))
                .pure("parse($text as xs:string?[, $options as item()?]) as item()?", call -> {
                    Options options = Options.of(Format.JSON, call.options(1));
                    return call.isEmpty(0)
                            ? Values.EMPTY
                            : reader.json().read(new StringReader(text(call)), options.format("direct"), options);
                })
                .pure(
                        "serialize($value as item()*[, $options as item()?]) as xs:string",
                        call -> Values.string(services.writer()
                                .text(call.value(0), Serialization.json(Options.of(Format.JSON, call.options(1))))));
        Library markLogicJson = json.alias(Namespaces.XDMP_JSON)
                .effect("object() as map:map", call -> new MutableMap())
                .pure("array() as array(*)", call -> Values.array(List.of()))
                .pure("to-array([$items as item()*]) as array(*)", call -> Values.array(Values.items(call.value(0))))
                .pure(
                        "array-size($array as array(*)?) as xs:integer",
                        call -> Values.integer(
                                call.optionalItem(0) instanceof ArrayItem array ? array.arrayLength() : 0))
                .pure(
                        "array-values($array as array(*)) as item()*",
                        call -> Values.sequence(StreamSupport.stream(
                                        ((ArrayItem) call.item(0)).members().spliterator(), false)
                                .flatMap(member -> Values.items(member).stream())
                                .toList()));
        Library csv = new Library(Namespaces.basex("csv"))
                .pure("parse($text as xs:string?[, $options as item()?]) as item()?", call -> {
                    Options options = Options.of(Format.CSV, call.options(1));
                    return call.isEmpty(0)
                            ? Values.EMPTY
                            : reader.csv().read(text(call), options.format("direct"), options);
                })
                .pure(
                        "serialize($table as item()*[, $options as item()?]) as xs:string",
                        call -> Values.string(CsvWriter.write(call.value(0), Options.of(Format.CSV, call.options(1)))));
        Library html = new Library(Namespaces.basex("html"))
                .pure("parse($html as xs:anyAtomicType?[, $options as item()?]) as document-node()?", call -> {
                    Options options = Options.of(Format.HTML, call.options(1));
                    byte[] bytes = Values.bytes(call.optionalItem(0));
                    if (bytes != null) {
                        return reader.read(
                                bytes, MediaType.TEXT_HTML, BodyReader.Shape.NODE, Map.of(Format.HTML, options));
                    }
                    return call.isEmpty(0) ? Values.EMPTY : reader.html().read(text(call), options);
                });
        Library xslt = new Library(Namespaces.basex("xslt"))
                .effect(
                        "transform($input as item(), $stylesheet as item()[, $parameters as item()?, $options as item()?]) as document-node()",
                        call -> stylesheet(call, 1).transform(input(call, 0), call.entries(2)))
                .effect(
                        "transform-text($input as item(), $stylesheet as item()[, $parameters as item()?, $options as item()?]) as xs:string",
                        call -> Values.string(stylesheet(call, 1).transformToText(input(call, 0), call.entries(2))));
        Library random = new Library(Namespaces.basex("random"))
                .effect(
                        "uuid() as xs:string",
                        call -> Values.string(UUID.randomUUID().toString()));
        return List.of(json, markLogicJson, csv, html, xslt, random);
    }

    private static String text(Call call) {
        String text = call.string(0);
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    static Stylesheets.Stylesheet stylesheet(Call call, int index) {
        try {
            return call.codebase().stylesheets().get(call.item(index), call.baseUri());
        } catch (CompileException faulty) {
            throw QueryException.of("xslt:error", String.valueOf(faulty.getMessage()));
        }
    }

    /** A node, XML text or a URI, as a document. */
    static NodeInfo input(Call call, int index) {
        if (call.item(index) instanceof NodeInfo node) {
            return Nodes.isElement(node) ? call.engine().tree().copy(node).document() : node;
        }
        String text = call.string(index);
        if (text.stripLeading().startsWith("<")) {
            return call.engine().xml().parse(text);
        }
        if (call.engine().resources().document(text, call.baseUri()) instanceof NodeInfo document) {
            return document;
        }
        throw QueryException.of("err:FODC0002", "There is no document " + text + ".");
    }
}

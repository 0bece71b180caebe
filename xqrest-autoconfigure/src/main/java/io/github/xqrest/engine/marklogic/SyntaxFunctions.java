package io.github.xqrest.engine.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.Base64BinaryValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.QNameValue;

/** The functions that the parser turns MarkLogic's syntax into. */
public final class SyntaxFunctions {
    public static final String NAMESPACE = Namespaces.INTERNAL + ":marklogic";
    static final String VERSION = "1.0-ml";

    /** MarkLogic's own codes for the standard errors that applications test for. */
    private static final Map<String, String> CODES = Map.ofEntries(
            Map.entry("FOAR0001", "XDMP-DIVBYZERO"),
            Map.entry("FORG0001", "XDMP-CAST"),
            Map.entry("XPST0017", "XDMP-UNDFUN"),
            Map.entry("XPTY0004", "XDMP-AS"),
            Map.entry("FODC0006", "XDMP-DOCUNEXPECTED"),
            Map.entry("FORX0002", "XDMP-REGEX"),
            Map.entry("XPST0003", "XDMP-UNEXPECTED"),
            Map.entry("XPST0008", "XDMP-UNDVAR"),
            Map.entry("XPST0081", "XDMP-UNBPRFX"),
            Map.entry("XPDY0002", "XDMP-CONTEXT"));

    private SyntaxFunctions() {}

    static Library library(Xml xml) {
        return new Library(NAMESPACE)
                .pure(
                        "error-element($code as xs:QName, $description as xs:string?, $value as item()*, $module as xs:string?, $line as xs:integer?, $column as xs:integer?) as element()",
                        call -> errorElement(
                                xml,
                                new QueryException(
                                        ((QNameValue) call.item(0)).getStructuredQName(),
                                        call.string(1),
                                        call.value(2)),
                                new Origin(ModuleUris.pathOf(call.string(3)), call.integer(4, 0)),
                                call.integer(5, 0)))
                .pure("binary($hex as xs:anyAtomicType?) as xs:base64Binary", SyntaxFunctions::binary)
                .pure(
                        "binary-child($parent as item()) as xs:base64Binary?",
                        call -> call.item(0) instanceof NodeInfo parent
                                        && ValueDocument.content(parent) instanceof Base64BinaryValue binary
                                ? binary
                                : Values.EMPTY)
                .pure("positions($predicate as item()*) as xs:anyAtomicType*", SyntaxFunctions::positions)
                .pure("content($items as item()*) as item()*", call -> content(call, xml));
    }

    /** Returns MarkLogic's own name for a standard error, if it has one. Otherwise returns the description. */
    public static String codeOf(QueryException error) {
        return error.code().hasURI(NamespaceUri.ERR)
                ? CODES.getOrDefault(error.code().getLocalPart(), error.description())
                : error.description();
    }

    /** Builds the {@code error:error} element that {@code catch ($e)} binds. */
    public static NodeInfo errorElement(Xml xml, QueryException error) {
        return errorElement(
                xml,
                error,
                error.stack().isEmpty() ? new Origin("", 0) : error.stack().get(0),
                error.column());
    }

    private static NodeInfo errorElement(Xml xml, QueryException error, Origin origin, int column) {
        String namespace = Namespaces.XDMP_ERROR;
        TreeBuilder tree = xml.tree()
                .start(namespace, "error:error")
                .leaf(namespace, "error:code", codeOf(error))
                .leaf(namespace, "error:name", error.code().getDisplayName())
                .leaf(namespace, "error:xquery-version", VERSION)
                .leaf(namespace, "error:message", error.description())
                .leaf(namespace, "error:format-string", error.description())
                .leaf(namespace, "error:retryable", "false")
                .start(namespace, "error:data");
        for (Item datum : Values.items(error.value())) {
            tree.leaf(
                    namespace,
                    "error:datum",
                    datum instanceof FunctionItem ? datum.toShortString() : datum.getStringValue());
        }
        return tree.end()
                .start(namespace, "error:stack")
                .start(namespace, "error:frame")
                .leaf(namespace, "error:uri", origin.path())
                .leaf(namespace, "error:line", String.valueOf(origin.line()))
                .leaf(namespace, "error:column", String.valueOf(column))
                .end()
                .end()
                .end()
                .element();
    }

    private static GroundedValue binary(Call call) {
        byte[] given = Values.bytes(call.optionalItem(0));
        try {
            return Values.binary(given != null ? given : HexFormat.of().parseHex(call.string(0)));
        } catch (IllegalArgumentException error) {
            throw QueryException.of("err:FORG0001", "binary { } takes hexadecimal digits.");
        }
    }

    private static GroundedValue content(Call call, Xml xml) {
        List<Item> items = Values.items(call.value(0));
        if (items.stream().noneMatch(MutableMap.class::isInstance)) {
            return call.value(0);
        }
        return Values.sequence(items.stream()
                .map(item -> item instanceof MutableMap map
                        ? MapFunctions.toXml(map, xml.tree()).element()
                        : item)
                .toList());
    }

    /** Splits a predicate's value into single-item predicates, which together select the same items. */
    private static GroundedValue positions(Call call) {
        if (!(call.optionalItem(0) instanceof NumericValue)) {
            return Values.bool(call.isTrue(0));
        }
        SortedMap<Double, Item> ascending = new TreeMap<>();
        for (Item item : Values.items(call.value(0))) {
            if (!(item instanceof NumericValue position)) {
                throw QueryException.of("err:FORG0006", "A predicate has numbers and other items.");
            }
            ascending.put(position.getDoubleValue(), position);
        }
        return Values.sequence(List.copyOf(ascending.values()));
    }
}

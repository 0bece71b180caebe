package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.xml.NamePath;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.search.QueryXml;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import javax.xml.XMLConstants;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.QNameValue;

/** The {@code cts:} constructors of queries, references and orders. Each returns the element that MarkLogic serializes the value as. */
record CtsQueryFunctions(Xml xml) {
    private static final String CTS = Namespaces.CTS;
    private static final String OPTIONS_AND_WEIGHT = "[, $options as xs:string*, $weight as xs:double?]) as element()";

    /** Maps each kind of place that a query can look in to the parameters that name the place. */
    private static final Map<String, List<String>> PLACES = Map.of(
            "element", List.of("element"),
            "element-attribute", List.of("element", "attribute"),
            "json-property", List.of("property"));

    Library library() {
        Library library = new Library(CTS)
                .returningOnlyData()
                .pure("query($query as element()) as element()", call -> call.item(0))
                .pure(
                        "word-query($text as xs:anyAtomicType*" + OPTIONS_AND_WEIGHT,
                        call -> weighted("word-query", call, 1, tree -> leaves(tree, "text", call.strings(0))))
                .pure(
                        "directory-query($uris as xs:string*[, $depth as xs:string?]) as element()",
                        call -> element(
                                "directory-query",
                                tree -> leaves(tree.attribute("depth", call.string(1, "1")), "uri", call.strings(0))))
                .pure(
                        "not-query($queries as item()*) as element()",
                        call -> element("not-query", tree -> subqueries(tree, call.value(0))))
                .pure(
                        "near-query($queries as item()*[, $distance as xs:double?, $options as xs:string*, $weight as xs:double?]) as element()",
                        call -> weighted(
                                "near-query",
                                call,
                                2,
                                tree -> subqueries(tree.attribute("distance", call.optionalString(1)), call.value(0))))
                .pure(
                        "path-range-query($paths as xs:string*, $operator as xs:string, $values as xs:anyAtomicType*"
                                + OPTIONS_AND_WEIGHT,
                        call -> weighted(
                                "path-range-query",
                                call,
                                3,
                                tree -> values(
                                        paths(tree.attribute("operator", call.string(1)), call, Map.of()),
                                        call.value(2))))
                .pure(
                        "path-reference($path as xs:string[, $options as xs:string*, $namespaces as item()?]) as element()",
                        call -> element(
                                "path-reference",
                                tree -> leaves(paths(tree, call, call.options(2)), "option", call.strings(1))))
                .pure(
                        "element-query($elements as xs:QName*, $query as item()*) as element()",
                        call -> element(
                                "element-query", tree -> subqueries(place(tree, "element", call), call.value(1))))
                .pure(
                        "json-property-scope-query($properties as xs:string*, $query as item()*) as element()",
                        call -> element(
                                "json-property-scope-query",
                                tree -> subqueries(place(tree, "json-property", call), call.value(1))))
                .pure(
                        "index-order($index as element()[, $options as xs:string*]) as element()",
                        call -> element(
                                "index-order", tree -> leaves(tree.copy(call.item(0)), "option", call.strings(1))))
                .pure(
                        "score-order([$options as xs:string*]) as element()",
                        call -> element("score-order", tree -> leaves(tree, "option", call.strings(0))));
        for (String kind : List.of("and-not-query", "not-in-query")) {
            library.pure(
                    kind + "($positive as item(), $negative as item()) as element()",
                    call -> element(kind, tree -> {
                        subqueries(tree.start(CTS, "cts:positive"), call.value(0))
                                .end();
                        return subqueries(tree.start(CTS, "cts:negative"), call.value(1))
                                .end();
                    }));
        }
        for (String kind : List.of("collection", "document")) {
            library.pure(
                    kind + "-query($uris as xs:string*) as element()",
                    call -> element(kind + "-query", tree -> leaves(tree, "uri", call.strings(0))));
        }
        for (String kind : List.of("collection", "uri")) {
            library.pure(
                    kind + "-reference([$options as xs:string*]) as element()",
                    call -> element(kind + "-reference", tree -> leaves(tree, "option", call.strings(0))));
        }
        List.of("true", "false")
                .forEach(kind ->
                        library.pure(kind + "-query() as element()", call -> element(kind + "-query", tree -> tree)));
        for (String kind : List.of("and", "or")) {
            library.pure(
                    kind + "-query($queries as item()*[, $options as xs:string*]) as element()",
                    call -> element(
                            kind + "-query",
                            tree -> leaves(subqueries(tree, call.value(0)), "option", call.strings(1))));
        }
        PLACES.keySet().forEach(kind -> definePlaceFunctions(kind, library));
        return library;
    }

    private void definePlaceFunctions(String kind, Library library) {
        int next = arityOf(kind);
        String start = "(" + parametersOf(kind);
        for (String name : List.of(kind + "-word-query", kind + "-value-query")) {
            library.pure(
                    name + start + ", $text as xs:anyAtomicType*" + OPTIONS_AND_WEIGHT,
                    call -> weighted(
                            name, call, next + 1, tree -> leaves(place(tree, kind, call), "text", call.strings(next))));
        }
        library.pure(
                        kind + "-range-query" + start + ", $operator as xs:string, $values as xs:anyAtomicType*"
                                + OPTIONS_AND_WEIGHT,
                        call -> weighted(
                                kind + "-range-query",
                                call,
                                next + 2,
                                tree -> values(
                                        place(tree.attribute("operator", call.string(next)), kind, call),
                                        call.value(next + 1))))
                .pure(
                        kind + "-reference" + start + "[, $options as xs:string*]) as element()",
                        call -> reference(kind, call, call.strings(next)));
    }

    private static TreeBuilder values(TreeBuilder tree, GroundedValue values) {
        Values.items(values).forEach(value -> QueryXml.value((AtomicValue) value, tree));
        return tree;
    }

    /** Writes the paths of the first argument with their prefixes resolved: by the given map, or else as in the calling module. */
    private static TreeBuilder paths(TreeBuilder tree, Call call, Map<String, String> given) {
        ModuleSource caller = Codebase.of(call).source(URI.create(call.baseUri()));
        Map<String, String> prefixes =
                new HashMap<>(caller == null ? Map.of() : caller.prolog().prefixes());
        prefixes.putAll(given);
        prefixes.put("xml", XMLConstants.XML_NS_URI);
        return leaves(
                tree,
                "path-expression",
                Values.each(
                        call.strings(0),
                        path -> CtsFunctions.translatingErrors(
                                () -> NamePath.parse(path, prefixes::get).asField())));
    }

    static int arityOf(String kind) {
        return Objects.requireNonNull(PLACES.get(kind)).size();
    }

    static String parametersOf(String kind) {
        return Objects.requireNonNull(PLACES.get(kind)).stream()
                .map(name -> "$" + name + (name.equals("property") ? " as xs:string*" : " as xs:QName*"))
                .collect(Collectors.joining(", "));
    }

    /** Returns a reference to the place that the first arguments name. */
    NodeInfo reference(String kind, Call call, List<String> options) {
        return element(kind + "-reference", tree -> leaves(place(tree, kind, call), "option", options));
    }

    private static TreeBuilder place(TreeBuilder tree, String kind, Call call) {
        List<String> parameters = Objects.requireNonNull(PLACES.get(kind));
        for (int at = 0; at < parameters.size(); at++) {
            for (Item item : Values.items(call.value(at))) {
                String text = item instanceof QNameValue name
                        ? "{" + name.getNamespaceURI() + "}" + name.getLocalName()
                        : item.getStringValue();
                tree.leaf(CTS, "cts:" + parameters.get(at), text);
            }
        }
        return tree;
    }

    private NodeInfo weighted(String name, Call call, int options, UnaryOperator<TreeBuilder> content) {
        String weight = call.optionalString(options + 1);
        return element(
                name, tree -> leaves(content.apply(tree.attribute("weight", weight)), "option", call.strings(options)));
    }

    private NodeInfo element(String name, UnaryOperator<TreeBuilder> content) {
        return content.apply(xml.tree().start(CTS, "cts:" + name)).end().element();
    }

    /** A string stands for a word query. */
    private static TreeBuilder subqueries(TreeBuilder tree, GroundedValue queries) {
        for (Item part : Values.items(queries)) {
            if (Nodes.element(part) != null) {
                tree.copy(part);
            } else {
                tree.start(CTS, "cts:word-query")
                        .leaf(CTS, "cts:text", Values.text(part))
                        .end();
            }
        }
        return tree;
    }

    private static TreeBuilder leaves(TreeBuilder tree, String name, List<String> texts) {
        texts.forEach(text -> tree.leaf(CTS, "cts:" + name, text));
        return tree;
    }
}

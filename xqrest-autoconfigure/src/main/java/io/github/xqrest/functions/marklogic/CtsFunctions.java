package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.search.CtsQueries;
import io.github.xqrest.search.NodeSearch;
import io.github.xqrest.search.QueryText;
import io.github.xqrest.search.QueryXml;
import io.github.xqrest.search.Rankings;
import io.github.xqrest.search.SearchOptions;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.ObjectValue;

/** The {@code cts:} functions that run a query, on the same search as {@code /v1/search}. */
record CtsFunctions(DocumentStore store, Xml xml) {
    static final String MATCH_HELPERS = Namespaces.INTERNAL + ":highlight";

    /** These options choose a scoring method of MarkLogic's, or allow less exact results than ours. */
    private static final List<String> IGNORED_OPTIONS = List.of(
            "filtered",
            "unfiltered",
            "checked",
            "unchecked",
            "faceted",
            "unfaceted",
            "score-logtfidf",
            "score-logtf",
            "score-simple",
            "score-zero");

    Library library() {
        return new Library(Namespaces.CTS)
                .returningOnlyData()
                .define(
                        "search($nodes as item()*, $query as item()*[, $options as item()*, $quality-weight as xs:double?]) as item()*",
                        Library.Kind.SEARCH,
                        this::search)
                .read("contains($nodes as item()*, $query as item()*) as xs:boolean", call -> {
                    Query query = query(call.value(1)).merged();
                    NodeSearch search = new NodeSearch(store, UnitOfWork.of(call));
                    return Values.bool(Values.items(call.value(0)).stream()
                            .anyMatch(item -> search.matcherOf(item).matches(query)));
                })
                .pure("parse($text as xs:string*) as element()", call -> {
                    String text = String.join(" ", call.strings(0));
                    return QueryXml.write(QueryText.parse(text, new SearchOptions(null, option -> {})), xml.tree())
                            .element();
                })
                .pure(
                        "highlight($node as node(), $query as item()*, $replacement as item()*) as node()",
                        CtsFunctions::calledDynamically)
                .pure(
                        "walk($node as node(), $query as item()*, $expression as item()*) as item()*",
                        CtsFunctions::calledDynamically)
                .with(perMatch(true), "highlight")
                .with(perMatch(false), "walk")
                .with(new SpecialForm.ListsDocuments(4), "search");
    }

    private static SpecialForm perMatch(boolean replaces) {
        return new SpecialForm.PerMatch(
                MATCH_HELPERS,
                Set.of("text", "node", "start", "queries"),
                replaces,
                "$cts:text and its kin exist only in the last argument of cts:highlight and cts:walk.");
    }

    private static GroundedValue calledDynamically(Call call) {
        throw QueryException.of("err:XPST0017", "cts:highlight and cts:walk must be called by their names.");
    }

    static Query query(GroundedValue queries) {
        return translatingErrors(() -> CtsQueries.of(queries));
    }

    /** Runs code of the search package, and raises its IllegalArgumentException as the XQuery error {@code xqrest:search}. */
    static <T> T translatingErrors(Supplier<T> code) {
        try {
            return code.get();
        } catch (IllegalArgumentException unsupported) {
            throw QueryException.of("xqrest:search", String.valueOf(unsupported.getMessage()));
        }
    }

    private GroundedValue search(Call call) {
        Query query = call.isEmpty(1) ? Query.ALL : query(call.value(1));
        return new NodeSearch(store, UnitOfWork.of(call))
                .find(call.value(0), query, orders(call.value(2)), namesJson(call.value(1)));
    }

    /** The functions that tell how a search has ranked a node. Without an argument, they take the context node. */
    static Library ranks() {
        return new Library(Namespaces.CTS)
                .returningOnlyData()
                .usingFocus()
                .read(
                        "score([$node as node()?]) as xs:integer",
                        call -> Values.integer(Math.round(rankOf(call).score() * Rankings.SCALE)))
                .read(
                        "remainder([$node as node()?]) as xs:integer",
                        call -> Values.integer(rankOf(call).remainder().getAsLong()));
    }

    private static Rankings.Rank rankOf(Call call) {
        if (call.arity() == 0 && !(call.focus() instanceof NodeInfo)) {
            throw QueryException.of(
                    "err:XPDY0002", "Without an argument, cts:score and cts:remainder need a context node.");
        }
        return (call.arity() == 0 ? call.focus() : call.optionalItem(0)) instanceof NodeInfo node
                ? Rankings.of(UnitOfWork.of(call)).rankOf(node)
                : new Rankings.Rank(0, () -> 0);
    }

    private static boolean namesJson(GroundedValue queries) {
        return Values.items(queries).stream()
                .map(Nodes::element)
                .anyMatch(query -> query != null
                        && (query.getLocalPart().startsWith("json-property-")
                                || namesJson(Values.sequence(Nodes.elements(query)))));
    }

    private static List<Search.Order> orders(GroundedValue options) {
        List<Search.Order> orders = new ArrayList<>();
        for (Item option : Values.items(options)) {
            if (option instanceof ObjectValue<?> wrapped && wrapped.getObject() instanceof List<?> given) {
                return Values.each(given, Search.Order.class::cast);
            }
            if (!(option instanceof NodeInfo order
                    && Nodes.isElement(order)
                    && order.getLocalPart().endsWith("-order"))) {
                XdmpOptions.allowOnly("cts:search", List.of(Values.text(option)), IGNORED_OPTIONS);
                continue;
            }
            List<String> settings = Values.each(Nodes.elements(order, "option"), NodeInfo::getStringValue);
            XdmpOptions.allowOnly(order.getDisplayName(), settings, List.of("ascending", "descending"));
            if (order.getLocalPart().equals("score-order")) {
                orders.add(new Search.Order(null, true, !settings.contains("ascending")));
            } else {
                orders.addAll(IndexReferences.ordersBy(Nodes.elements(order).get(0), settings.contains("descending")));
            }
        }
        return orders;
    }
}

package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.DeferredPath;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.search.CtsQueries;
import io.github.xqrest.search.QueryText;
import io.github.xqrest.search.QueryXml;
import io.github.xqrest.search.SearchOptions;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.InMemoryMatcher;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.QueryResult;
import io.github.xqrest.store.Search;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;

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
                    Query query = query(call.value(1));
                    return Values.bool(
                            Values.items(call.value(0)).stream().anyMatch(item -> matches(call, item, query)));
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

    /** Searches in the database if the input is stored documents or a path from them. Other nodes are tested in memory. */
    private GroundedValue search(Call call) {
        Query query = call.isEmpty(1) ? Query.ALL : query(call.value(1));
        List<Search.Order> orders = orders(call.value(2));
        DeferredPath path = call.value(0) instanceof DeferredPath deferred ? deferred : null;
        Query scope =
                (path == null ? call.value(0) : path.origins()) instanceof QueryResult stored ? stored.query() : null;
        if (scope == null) {
            return inOrder(call, filter(call, call.value(0), query), orders);
        }
        if (path == null && namesJson(call.value(1))) {
            scope = ofAnyKind(scope);
        }
        // A root element matches exactly when its document does. For deeper nodes, a looser query finds candidates.
        boolean exact = path == null || path.isOneStepDown();
        Query sought = Query.and(scope, exact ? query : query.loosenedForParts());
        GroundedValue found = orders.isEmpty()
                ? store.documents(call).find(sought)
                : store.documents(call).find(sought, orders);
        return path == null ? found : exact ? path.from(found) : filter(call, path.from(found), query);
    }

    private static boolean namesJson(GroundedValue queries) {
        return Values.items(queries).stream()
                .map(Nodes::element)
                .anyMatch(query -> query != null
                        && (query.getLocalPart().startsWith("json-property-")
                                || namesJson(Values.sequence(Nodes.elements(query)))));
    }

    private static Query ofAnyKind(Query scope) {
        return scope instanceof Query.And all
                ? new Query.And(Values.each(all.parts(), CtsFunctions::ofAnyKind))
                : scope instanceof Query.IsXml ? Query.ALL : scope;
    }

    /** Sorts nodes by the values of their documents, as MarkLogic does. */
    private GroundedValue inOrder(Call call, GroundedValue nodes, List<Search.Order> orders) {
        if (orders.isEmpty()) {
            return nodes;
        }
        List<Item> items = Values.items(nodes);
        Query documents = new Query.Or(items.stream()
                .map(CtsFunctions::uriOf)
                .distinct()
                .<Query>map(Query.HasUri::new)
                .toList());
        Map<String, Integer> ranks = new HashMap<>();
        store.documents(call)
                .search()
                .page(documents, orders, 0, Integer.MAX_VALUE)
                .forEach(entry -> ranks.put(entry.uri(), ranks.size()));
        if (!items.stream().map(CtsFunctions::uriOf).allMatch(ranks::containsKey)) {
            throw QueryException.of("xqrest:search", "cts:search can order only nodes of stored documents.");
        }
        return Values.sequence(items.stream()
                .sorted(Comparator.comparing(item -> ranks.getOrDefault(uriOf(item), 0)))
                .toList());
    }

    private static List<Search.Order> orders(GroundedValue options) {
        List<Search.Order> orders = new ArrayList<>();
        for (Item option : Values.items(options)) {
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

    private GroundedValue filter(Call call, GroundedValue nodes, Query query) {
        List<Item> matching = new ArrayList<>();
        SequenceIterator items = nodes.iterate();
        for (Item item = items.next(); item != null; item = items.next()) {
            Watchdog.unwindIfStopped();
            if (matches(call, item, query)) {
                matching.add(item);
            }
        }
        return Values.sequence(matching);
    }

    private boolean matches(Call call, Item item, Query query) {
        return new InMemoryMatcher(ValueDocument.content(item), place -> isAt(call, place, item)).matches(query);
    }

    private static String uriOf(Item item) {
        return item instanceof NodeInfo node ? Objects.toString(node.getRoot().getSystemId(), "") : "";
    }

    boolean isAt(Call call, Query place, Item item) {
        return !uriOf(item).isEmpty()
                && store.documents(call).search().exists(Query.and(new Query.HasUri(uriOf(item)), place));
    }
}

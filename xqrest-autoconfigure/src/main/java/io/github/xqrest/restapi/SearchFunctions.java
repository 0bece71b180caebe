package io.github.xqrest.restapi;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.TreeBuilder;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.StoreAccess;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.StoredDocuments;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.QNameValue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code cts:} and {@code search:search}, on the same search as {@code /v1/search}. */
final class SearchFunctions {
    private static final String CTS = Namespaces.CTS;
    private static final Logger log = LoggerFactory.getLogger(SearchFunctions.class);

    private final StoreAccess store;
    private final Set<String> warned = ConcurrentHashMap.newKeySet();

    private SearchFunctions(StoreAccess store) {
        this.store = store;
    }

    static List<Library> libraries(StoreAccess store) {
        SearchFunctions functions = new SearchFunctions(store);
        return List.of(
                functions.cts(),
                new Library(Namespaces.SEARCH)
                        .effect(
                                "search($text as xs:string*[, $options as node()?, $start as xs:integer?, $page-length as xs:integer?]) as element()",
                                functions::search));
    }

    private Library cts() {
        Library library = new Library(CTS)
                .effect(
                        "search($nodes as item()*, $query as item()*[, $options as item()*]) as item()*",
                        this::ctsSearch)
                .effect(
                        "contains($nodes as item()*, $query as item()*) as xs:boolean",
                        call -> Values.bool(filter(call).head() != null))
                .pure(
                        "parse($text as xs:string*) as element()",
                        call -> CtsQueries.write(
                                        QueryText.parse(
                                                        String.join(" ", call.strings(0)),
                                                        new SearchOptions(null, option -> {}))
                                                .query(),
                                        call.engine().tree())
                                .element())
                .pure(
                        "word-query($text as xs:string*[, $options as xs:string*, $weight as xs:double?]) as element()",
                        call -> query(
                                call,
                                "word",
                                tree -> leaves(leaves(tree, "text", call.strings(0)), "option", call.strings(1))))
                .pure(
                        "directory-query($uris as xs:string*[, $depth as xs:string?]) as element()",
                        call -> query(
                                call,
                                "directory",
                                tree -> leaves(tree.attribute("depth", call.string(1, "1")), "uri", call.strings(0))));
        List.of("collection", "document")
                .forEach(kind -> library.pure(
                        kind + "-query($uris as xs:string*) as element()",
                        call -> query(call, kind, tree -> leaves(tree, "uri", call.strings(0)))));
        List.of("true", "false")
                .forEach(kind -> library.pure(kind + "-query() as element()", call -> query(call, kind, tree -> tree)));
        List.of("and", "or", "not")
                .forEach(kind -> library.pure(
                        kind + "-query($queries as item()*) as element()",
                        call -> query(call, kind, tree -> {
                            Values.items(call.value(0))
                                    .forEach(part -> tree.copy(
                                            part instanceof NodeInfo
                                                    ? part
                                                    : query(
                                                            call,
                                                            "word",
                                                            word -> leaves(word, "text", List.of(Values.text(part))))));
                            return tree;
                        })));
        List.of("element-word", "element-value")
                .forEach(kind -> library.pure(
                        kind
                                + "-query($elements as xs:QName*, $text as xs:string*[, $options as xs:string*]) as element()",
                        call -> query(call, kind, tree -> {
                            List<String> names = Values.items(call.value(0)).stream()
                                    .map(QNameValue.class::cast)
                                    .map(name -> "{" + name.getNamespaceURI() + "}" + name.getLocalName())
                                    .toList();
                            return leaves(
                                    leaves(leaves(tree, "element", names), "text", call.strings(1)),
                                    "option",
                                    call.strings(2));
                        })));
        return library;
    }

    private static NodeInfo query(Call call, String kind, UnaryOperator<TreeBuilder> content) {
        return content.apply(call.engine().tree().start(CTS, "cts:" + kind + "-query"))
                .end()
                .element();
    }

    private static TreeBuilder leaves(TreeBuilder tree, String name, List<String> texts) {
        texts.forEach(text -> tree.leaf(CTS, "cts:" + name, text));
        return tree;
    }

    /** Over {@code doc()} or a collection the database searches. Any other nodes are already in memory, and are tested there. */
    private GroundedValue ctsSearch(Call call) {
        return call.value(0) instanceof StoredDocuments stored
                ? store.documents().find(Query.and(stored.query(), parsed(() -> CtsQueries.of(call.value(1)))))
                : filter(call);
    }

    private GroundedValue filter(Call call) {
        Query query = parsed(() -> CtsQueries.of(call.value(1)));
        return Values.sequence(Values.items(call.value(0)).stream()
                .filter(item -> Search.matches(query, item, place -> isAt(place, item)))
                .toList());
    }

    private boolean isAt(Query place, Item item) {
        String uri = item instanceof NodeInfo node ? node.getRoot().getSystemId() : null;
        return uri != null && store.documents().search().exists(Query.and(new Query.HasUri(uri), place));
    }

    private GroundedValue search(Call call) {
        SearchOptions options = parsed(() -> new SearchOptions(Nodes.element(call.optionalItem(1)), this::warnOnce));
        SearchResult result = SearchResult.of(
                store.documents(),
                String.join(" ", call.strings(0)),
                options,
                Query.ALL,
                Math.max(1, call.integer(2, 1)),
                Math.max(0, call.integer(3, options.pageLength())),
                "all",
                "");
        return new SearchResponse(result, call.engine()).xml();
    }

    private void warnOnce(String option) {
        if (warned.size() < 100 && warned.add(option)) {
            log.warn("search:search: the option {} is not supported and has no effect", option);
        }
    }

    private static <T> T parsed(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (IllegalArgumentException unsupported) {
            throw QueryException.of("xqrest:search", String.valueOf(unsupported.getMessage()));
        }
    }
}

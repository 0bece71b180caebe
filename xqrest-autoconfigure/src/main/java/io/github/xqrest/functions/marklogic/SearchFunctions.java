package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.search.SearchOptions;
import io.github.xqrest.search.SearchResponse;
import io.github.xqrest.search.SearchResult;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.StoreAccess;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** MarkLogic's {@code search:} module, on the same search as {@code /v1/search}. */
public final class SearchFunctions {

    private static final Logger log = LoggerFactory.getLogger(SearchFunctions.class);

    private final StoreAccess store;
    private final Xml xml;
    private final Set<String> warned = ConcurrentHashMap.newKeySet();

    public SearchFunctions(StoreAccess store, Xml xml) {
        this.store = store;
        this.xml = xml;
    }

    public Library library() {
        return new Library(Namespaces.SEARCH)
                .define(
                        "search($text as xs:string*[, $options as node()?, $start as xs:integer?, $page-length as xs:integer?]) as element()",
                        Library.Kind.SEARCH,
                        this::search);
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
        return new SearchResponse(result, xml).asXml();
    }

    private void warnOnce(String option) {
        if (warned.size() < 100 && warned.add(option)) {
            log.warn("search:search: the option {} is not supported and has no effect", option);
        }
    }

    static <T> T parsed(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (IllegalArgumentException unsupported) {
            throw QueryException.of("xqrest:search", String.valueOf(unsupported.getMessage()));
        }
    }
}

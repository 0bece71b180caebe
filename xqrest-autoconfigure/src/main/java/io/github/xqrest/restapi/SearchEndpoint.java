package io.github.xqrest.restapi;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.search.QueryText;
import io.github.xqrest.search.SearchOptions;
import io.github.xqrest.search.SearchResponse;
import io.github.xqrest.search.SearchResult;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Query;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** {@code GET /v1/search}. */
record SearchEndpoint(
        DocumentStore store, Codebase codebase, Transforms transforms, Map<String, Optional<SearchOptions>> options) {
    private static final int MAX_PAGE_LENGTH = 10_000;

    void search(Exchange exchange) {
        RestRoute.allowOnly(exchange, "q|start|pageLength|collection|directory|options|view|transform|trans:.*");
        SearchOptions chosen = options(RestRoute.parameter(exchange, "options"));
        String view = requireNonNullElse(RestRoute.parameter(exchange, "view"), "all");
        if (!Set.of("all", "results", "facets", "metadata").contains(view)
                || !Set.of("xml", "json")
                        .contains(requireNonNullElse(RestRoute.parameter(exchange, "format"), "xml"))) {
            throw RestRoute.error(
                    400,
                    "REST-INVALIDPARAM",
                    "The view is all, results, facets or metadata, and the format xml or json.");
        }
        List<Query> collections = exchange.parameters().query("collection").stream()
                .<Query>map(Query.InCollection::new)
                .toList();
        String directory = RestRoute.parameter(exchange, "directory");
        Query scope = Query.and(
                collections.isEmpty() ? Query.ALL : new Query.Or(collections),
                directory == null ? Query.ALL : new Query.InDirectory(directory.replaceFirst("/?$", "/")));
        String text = requireNonNullElse(RestRoute.parameter(exchange, "q"), "");
        SearchResult result = SearchResult.of(
                store.documents(exchange.work()),
                codebase,
                text,
                QueryText.parse(text, chosen),
                chosen,
                scope,
                number(exchange, "start", 1, 1, Integer.MAX_VALUE / 2),
                number(exchange, "pageLength", chosen.pageLength(), 0, MAX_PAGE_LENGTH),
                view,
                exchange.prefix());
        SearchResponse response = new SearchResponse(result, exchange.xml());
        GroundedValue body = RestRoute.wantsJson(exchange, false) ? response.asJson() : response.asXml();
        exchange.reply().addHeader(HttpHeaders.VARY, HttpHeaders.ACCEPT);
        exchange.reply().body(body);
        DocumentNodes.sandbox(exchange.reply());
        List<String> names = transforms.requested(exchange);
        if (!names.isEmpty()) {
            DocumentNodes.answer(
                    transforms.applyReading(names, DocumentNodes.write(body.head(), null, exchange), null, exchange),
                    exchange);
        }
    }

    private SearchOptions options(@Nullable String name) {
        Optional<SearchOptions> named = options.get(requireNonNullElse(name, "default"));
        if (named == null && name != null) {
            throw RestRoute.error(400, "REST-INVALIDPARAM", "There are no search options named " + name + ".");
        }
        return named == null
                ? new SearchOptions(null, option -> {})
                : named.orElseThrow(
                        () -> RestRoute.error(503, "RESTAPI-INVALIDREQ", "These search options did not load."));
    }

    private static int number(Exchange exchange, String name, int fallback, int least, int most) {
        String text = RestRoute.parameter(exchange, name);
        if (text != null
                && (!text.matches("\\d{1,9}") || Integer.parseInt(text) < least || Integer.parseInt(text) > most)) {
            throw RestRoute.error(
                    400,
                    "REST-INVALIDPARAM",
                    "The parameter '" + name + "' must be an integer from " + least + " to " + most + ".");
        }
        return text == null ? fallback : Integer.parseInt(text);
    }
}

package io.github.xqrest.restapi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.search.JsonOptions;
import io.github.xqrest.search.SearchOptions;
import io.github.xqrest.search.SearchResponse;
import io.github.xqrest.search.SearchResult;
import io.github.xqrest.search.Suggestions;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.springframework.http.HttpHeaders;

/** {@code /v1/search}, {@code /v1/qbe} and {@code /v1/suggest}. */
record SearchEndpoint(DocumentStore store, Codebase codebase, Transforms transforms, NamedOptions options) {
    private static final int MAX_PAGE_LENGTH = 10_000;

    void search(Exchange exchange) {
        RestRoute.allowOnly(
                exchange, SearchRequest.PARAMETERS + "|query|start|pageLength|view|category|transform|trans:.*");
        RestRoute.choice(exchange, "format", "xml", "json");
        SearchRequest request = SearchRequest.of(exchange, options);
        if (RestRoute.wantsMultipart(exchange)) {
            sendDocuments(request, exchange);
            return;
        }
        if (!exchange.parameters().query("category").isEmpty()) {
            RestRoute.choice(exchange, "category", "content", "none");
        }
        Item body = responseTo(
                request, RestRoute.choice(exchange, "view", "all", "results", "facets", "metadata"), exchange);
        exchange.reply().addHeader(HttpHeaders.VARY, HttpHeaders.ACCEPT);
        exchange.reply().body(body);
        DocumentNodes.sandbox(exchange.reply());
        List<String> names = transforms.requested(exchange);
        if (!names.isEmpty()) {
            DocumentNodes.answer(
                    transforms.applyReading(names, DocumentNodes.write(body, null, exchange), null, exchange),
                    exchange);
        }
    }

    /** Sends the matching documents themselves, after the search response if the client has named a view. */
    private void sendDocuments(SearchRequest request, Exchange exchange) {
        DocumentParts parts = new DocumentParts(exchange);
        String view = RestRoute.choice(exchange, "view", "none", "all", "results", "facets", "metadata");
        if (!view.equals("none")) {
            parts.addInline(responseTo(request, view, exchange));
        }
        NodeInfo onlyEntries = JsonOptions.toXml(
                "{\"return-results\": true, \"return-facets\": false, \"transform-results\": {\"apply\": \"empty-snippet\"}}"
                        .getBytes(UTF_8),
                exchange.xml());
        SearchResult result =
                run(request, request.options().withSent(onlyEntries, exchange.xml()), "results", exchange);
        parts.addDocuments(result.entries(), store.documents(exchange.work()), transforms);
        exchange.reply().setHeader("vnd.marklogic.start", String.valueOf(result.start()));
        exchange.reply().setHeader("vnd.marklogic.pageLength", String.valueOf(result.pageLength()));
        exchange.reply().setHeader("vnd.marklogic.result-estimate", String.valueOf(result.total()));
        parts.send();
    }

    private Item responseTo(SearchRequest request, String view, Exchange exchange) {
        SearchResponse response = new SearchResponse(run(request, request.options(), view, exchange), exchange.xml());
        return RestRoute.wantsJson(exchange, false)
                ? requireNonNull(response.asJson().head())
                : response.asXml();
    }

    private SearchResult run(SearchRequest request, SearchOptions chosen, String view, Exchange exchange) {
        return SearchResult.of(
                store.documents(exchange.work()),
                codebase,
                request.text(),
                request.query(),
                chosen,
                request.scope(),
                RestRoute.number(exchange, "start", 1, 1, Integer.MAX_VALUE / 2),
                RestRoute.number(
                        exchange, "pageLength", Math.min(chosen.pageLength(), MAX_PAGE_LENGTH), 0, MAX_PAGE_LENGTH),
                view,
                exchange.prefix());
    }

    void delete(Exchange exchange) {
        RestRoute.allowOnly(exchange, "collection|directory");
        if (exchange.parameters().query("collection").isEmpty() && RestRoute.parameter(exchange, "directory") == null) {
            throw RestRoute.error(
                    400,
                    "REST-REQUIREDPARAM",
                    "Name a collection or a directory. The whole store is not deleted this way.");
        }
        store.documentsForWriting(exchange.work()).delete(SearchRequest.scopeOf(exchange));
        exchange.reply().status(204);
    }

    void suggest(Exchange exchange) {
        RestRoute.allowOnly(exchange, SearchRequest.PARAMETERS + "|partial-q|limit|cursor-position");
        SearchRequest request = SearchRequest.of(exchange, options);
        String text = requireNonNullElse(RestRoute.parameter(exchange, "partial-q"), "");
        int length = text.codePointCount(0, text.length());
        int cursor = text.offsetByCodePoints(
                0, Math.min(length, RestRoute.number(exchange, "cursor-position", length, 0, Integer.MAX_VALUE)));
        int limit = RestRoute.number(exchange, "limit", 10, 0, MAX_PAGE_LENGTH);
        Documents documents = store.documents(exchange.work());
        List<String> found =
                RestRoute.orInvalid(() -> new Suggestions(documents.search(), documents.text(), request.options())
                        .complete(text, cursor, request.narrowing(), limit));
        TreeBuilder tree = exchange.xml().tree().start(Namespaces.SEARCH, "search:suggestions");
        found.forEach(suggestion -> tree.leaf(Namespaces.SEARCH, "search:suggestion", suggestion));
        exchange.reply()
                .body(
                        RestRoute.wantsJson(exchange, false)
                                ? JavaValues.fromJava(Map.of("suggestions", found), exchange.xml())
                                : tree.end().element());
    }
}

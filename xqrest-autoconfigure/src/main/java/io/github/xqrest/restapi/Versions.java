package io.github.xqrest.restapi;

import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** The ETags of documents, and the conditions on them. An ETag is a number made from the revision, because MarkLogic's clients parse it. */
final class Versions {
    private Versions() {}

    static String of(String revision) {
        UUID id = UUID.fromString(revision);
        return String.valueOf((id.getMostSignificantBits() ^ id.getLeastSignificantBits()) & Long.MAX_VALUE);
    }

    static void send(String revision, Exchange exchange) {
        exchange.reply().setHeader(HttpHeaders.ETAG, '"' + of(revision) + '"');
    }

    /** Returns whether the document exists. Only a conditional request adds the document to the read set; other requests just overwrite. */
    static boolean checkBeforeWriting(String uri, Documents documents, Exchange exchange) {
        if (exchange.headers(HttpHeaders.IF_MATCH).isEmpty()
                && exchange.headers(HttpHeaders.IF_NONE_MATCH).isEmpty()) {
            return documents.search().exists(new Query.HasUri(uri));
        }
        Entry entry = documents.entry(uri);
        checkIfMatch(entry == null ? null : entry.revision(), exchange);
        if (entry != null && isNamed(entry.revision(), HttpHeaders.IF_NONE_MATCH, exchange)) {
            throw RestRoute.error(412, "RESTAPI-CONTENTWRONGVERSION", "The document exists already.");
        }
        return entry != null;
    }

    static void checkIfMatch(@Nullable String revision, Exchange exchange) {
        if (!exchange.headers(HttpHeaders.IF_MATCH).isEmpty()
                && (revision == null || !isNamed(revision, HttpHeaders.IF_MATCH, exchange))) {
            throw RestRoute.error(
                    412, "RESTAPI-CONTENTWRONGVERSION", "The document is not at the version that If-Match names.");
        }
    }

    /** Earlier releases gave out the revision itself. */
    static boolean isNamed(String revision, String header, Exchange exchange) {
        return MediaRange.splitAll(exchange.headers(header))
                .anyMatch(tag ->
                        tag.equals("*") || List.of(of(revision), revision).contains(tag.replaceAll("^W/|\"", "")));
    }
}

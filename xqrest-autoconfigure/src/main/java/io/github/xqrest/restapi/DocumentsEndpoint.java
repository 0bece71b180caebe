package io.github.xqrest.restapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.JavaValues;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.StoredDocument;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.web.util.UriUtils;

/** {@code /v1/documents}. */
record DocumentsEndpoint(DocumentStore store, Transforms transforms, Codebase codebase) {
    private static final String COMMON = "transform|trans:.*|category";

    void read(Exchange exchange) {
        RestRoute.allowOnly(exchange, COMMON + "|uri");
        Documents documents = store.documents(exchange.work());
        Metadata.Categories wanted = Metadata.Categories.of(exchange);
        if (RestRoute.wantsMultipart(exchange)) {
            readSeveral(documents, exchange);
            return;
        }
        if (wanted.content() == (wanted.metadata() != null)) {
            throw RestRoute.error(
                    400, "REST-INVALIDPARAM", "Ask for either content or metadata, or accept multipart/mixed.");
        }
        String uri = uri(exchange);
        StoredDocument stored = documents.stored(uri);
        if (stored == null) {
            throw RestRoute.missing(uri);
        }
        Reply reply = exchange.reply();
        if (!wanted.content()) {
            reply.body(
                    Metadata.write(documents.collectionsOf(uri), RestRoute.wantsJson(exchange, false), exchange.xml()));
            return;
        }
        List<String> names = transforms.forReading(exchange);
        String revision = stored.entry().revision();
        Versions.checkIfMatch(revision, exchange);
        Versions.send(revision, exchange);
        reply.unconditional();
        DocumentNodes.sandbox(reply);
        if (names.isEmpty() && Versions.isNamed(revision, HttpHeaders.IF_NONE_MATCH, exchange)) {
            reply.status(304);
            return;
        }
        Content content = stored.content();
        Rendered readable = transforms.applyReading(names, content.asParsed(), uri, exchange);
        reply.setHeader("vnd.marklogic.document-format", DocumentParts.formatOf(readable.type()));
        DocumentNodes.answer(names.isEmpty() ? content.asPut() : readable, readable, exchange);
    }

    /** Missing documents are left out, unless all are missing. */
    private void readSeveral(Documents documents, Exchange exchange) {
        List<String> uris = uris(exchange);
        List<Entry> found =
                uris.stream().map(documents::entry).filter(Objects::nonNull).toList();
        if (found.isEmpty()) {
            throw RestRoute.missing(String.join(" or ", uris));
        }
        if (uris.size() == 1) {
            Versions.checkIfMatch(found.get(0).revision(), exchange);
            Versions.send(found.get(0).revision(), exchange);
            exchange.reply().unconditional();
        }
        DocumentParts parts = new DocumentParts(exchange);
        parts.addDocuments(found, documents, transforms);
        parts.send();
    }

    void put(Exchange exchange) {
        RestRoute.allowOnly(exchange, COMMON + "|uri|collection");
        String uri = uri(exchange);
        SentDocuments sent = sent(exchange);
        boolean existed = Versions.checkBeforeWriting(uri, sent.documents(), exchange);
        Metadata.Categories given = Metadata.Categories.of(exchange);
        if (given.content()) {
            Versions.send(sent.storeOne(uri, given.metadata() != null), exchange);
        } else {
            sent.setCollections(
                    uri,
                    Stream.concat(
                                    Metadata.read(exchange.body(BodyReader.Shape.NODE, Map.of())).stream(),
                                    exchange.parameters().query("collection").stream())
                            .toList());
        }
        exchange.reply().status(existed ? 204 : 201);
    }

    void post(Exchange exchange) {
        MediaType type = exchange.requestBody().type();
        String extension = RestRoute.parameter(exchange, "extension");
        if (exchange.headers("X-HTTP-Method-Override").stream().anyMatch("PATCH"::equalsIgnoreCase)) {
            patch(exchange);
        } else if (extension == null && type != null && Format.of(type) == Format.MULTIPART) {
            RestRoute.allowOnly(exchange, "transform|trans:.*");
            exchange.reply()
                    .body(JavaValues.fromJava(Map.of("documents", sent(exchange).storeAll()), exchange.xml()));
        } else {
            RestRoute.allowOnly(exchange, COMMON + "|extension|directory|collection");
            String uri = SentDocuments.newUri(RestRoute.parameter(exchange, "directory"), extension);
            Versions.send(
                    sent(exchange)
                            .storeOne(uri, Metadata.Categories.of(exchange).metadata() != null),
                    exchange);
            exchange.reply().status(201);
            // The clients do not decode the URI, so only what a URL cannot have is encoded.
            String encoded = UriUtils.encodeQueryParam(uri, UTF_8).replace("+", "%2B");
            exchange.reply().setHeader(HttpHeaders.LOCATION, exchange.prefix() + "/v1/documents?uri=" + encoded);
        }
    }

    void patch(Exchange exchange) {
        RestRoute.allowOnly(exchange, "uri|category");
        String uri = uri(exchange);
        Documents documents = store.documentsForWriting(exchange.work());
        Versions.checkBeforeWriting(uri, documents, exchange);
        StoredDocument stored = documents.stored(uri);
        if (stored == null) {
            throw RestRoute.missing(uri);
        }
        RestRoute.orInvalid(() -> new Patch(exchange, codebase)).applyTo(stored, documents);
        exchange.reply().status(204);
    }

    void delete(Exchange exchange) {
        RestRoute.allowOnly(exchange, "uri|category");
        SentDocuments sent = sent(exchange);
        for (String uri : uris(exchange)) {
            Versions.checkBeforeWriting(uri, sent.documents(), exchange);
            if (Metadata.Categories.of(exchange).content()) {
                sent.documents().delete(new Query.HasUri(uri));
            } else {
                sent.setCollections(uri, List.of());
            }
        }
        exchange.reply().status(204);
    }

    private SentDocuments sent(Exchange exchange) {
        if (exchange.parameters().query("category").contains("none")) {
            throw RestRoute.error(400, "REST-INVALIDPARAM", "A write cannot have the category none.");
        }
        return new SentDocuments(store.documentsForWriting(exchange.work()), transforms, exchange);
    }

    private static List<String> uris(Exchange exchange) {
        List<String> uris = exchange.parameters().query("uri");
        return uris.size() > 1 ? uris : List.of(uri(exchange));
    }

    private static String uri(Exchange exchange) {
        String uri = RestRoute.parameter(exchange, "uri");
        if (uri == null) {
            throw RestRoute.error(400, "REST-REQUIREDPARAM", "The parameter 'uri' is required.");
        }
        return uri;
    }
}

package io.github.xqrest.restapi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.JavaValues;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.exchange.RequestBody;
import io.github.xqrest.search.SearchResult;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.StoredDocument;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.MediaTypeFactory;

/** {@code /v1/documents}. A document's ETag is its revision. */
record DocumentsEndpoint(DocumentStore store, Transforms transforms) {
    /** Text is serialized, encoded and indexed on its way into the store. */
    private static final int COPIES_TO_STORE = 3;

    private static final String COMMON = "transform|trans:.*|category";
    private static final String RAPI = RestRoute.RAPI;

    void read(Exchange exchange) {
        RestRoute.allowOnly(exchange, COMMON + "|uri");
        String uri = uri(exchange);
        StoredDocument stored = store.documents(exchange.work()).stored(uri);
        if (stored == null) {
            throw missing(uri);
        }
        Reply reply = exchange.reply();
        if (isAboutCollections(exchange)) {
            reply.body(metadata(store.documents(exchange.work()).collectionsOf(uri), exchange));
            return;
        }
        List<String> names = transforms.forReading(exchange);
        String revision = stored.entry().revision();
        checkIfMatch(revision, exchange);
        reply.setHeader(HttpHeaders.ETAG, '"' + revision + '"');
        reply.unconditional();
        DocumentNodes.sandbox(reply);
        if (names.isEmpty() && containsETag(exchange, HttpHeaders.IF_NONE_MATCH, revision)) {
            reply.status(304);
            return;
        }
        Content content = stored.content();
        Rendered readable = transforms.applyReading(names, content.asParsed(), uri, exchange);
        DocumentNodes.answer(names.isEmpty() ? content.asPut() : readable, readable, exchange);
    }

    void put(Exchange exchange) {
        RestRoute.allowOnly(exchange, COMMON + "|uri|collection");
        String uri = uri(exchange);
        boolean existed = checkPreconditions(uri, exchange);
        if (isAboutCollections(exchange)) {
            setCollections(uri, collectionsInBody(exchange), exchange);
        } else {
            write(uri, exchange);
            exchange.reply().status(existed ? 204 : 201);
        }
    }

    void post(Exchange exchange) {
        RestRoute.allowOnly(exchange, "transform|trans:.*|extension|directory|collection");
        String extension = RestRoute.parameter(exchange, "extension");
        if (extension == null || !extension.matches("\\.?\\w+")) {
            throw RestRoute.error(
                    400, "REST-REQUIREDPARAM", "The parameter 'extension' is required, such as extension=xml.");
        }
        String directory = requireNonNullElse(RestRoute.parameter(exchange, "directory"), "/")
                .replaceFirst("/?$", "/");
        String uri = directory + UUID.randomUUID() + "." + extension.replace(".", "");
        write(uri, exchange);
        exchange.reply().status(201);
        exchange.reply().setHeader(HttpHeaders.LOCATION, exchange.prefix() + SearchResult.linkTo(uri));
    }

    void delete(Exchange exchange) {
        RestRoute.allowOnly(exchange, "uri|category");
        List<String> uris = exchange.parameters().query("uri");
        for (String uri : uris.size() > 1 ? uris : List.of(uri(exchange))) {
            checkPreconditions(uri, exchange);
            if (isAboutCollections(exchange)) {
                setCollections(uri, List.of(), exchange);
            } else {
                store.documentsForWriting(exchange.work()).delete(new Query.HasUri(uri));
            }
        }
        exchange.reply().status(204);
    }

    private void write(String uri, Exchange exchange) {
        if (!exchange.headers(HttpHeaders.CONTENT_RANGE).isEmpty()) {
            throw RestRoute.error(
                    400, "REST-UNSUPPORTEDPARAM", "Content-Range is not supported. Send the whole document.");
        }
        RequestBody body = exchange.requestBody();
        List<String> names = transforms.requested(exchange);
        // A transform may turn one format into another, so its input goes by the Content-Type if there is one.
        boolean asLabelled = !names.isEmpty() && !typeOf("", body.type()).equals(MediaType.APPLICATION_OCTET_STREAM);
        Rendered result = transforms.apply(
                names, new Rendered(typeOf(asLabelled ? "" : uri, body.type()), body.bytes()), uri, exchange);
        Content content;
        try {
            content = content(result, exchange);
        } catch (QueryException malformed) {
            throw RestRoute.error(400, "RESTAPI-INVALIDCONTENT", malformed.description());
        }
        String revision = store.documentsForWriting(exchange.work())
                .put(uri, content, exchange.parameters().query().get("collection"));
        exchange.reply().setHeader(HttpHeaders.ETAG, '"' + revision + '"');
    }

    /** The URI's extension decides the kind, then the Content-Type. The charset is always the sender's. */
    private static MediaType typeOf(String uri, @Nullable MediaType sent) {
        boolean saysNothing = sent == null || sent.equalsTypeAndSubtype(MediaType.APPLICATION_FORM_URLENCODED);
        MediaType label = saysNothing ? MediaType.APPLICATION_OCTET_STREAM : requireNonNull(sent);
        MediaType type = MediaTypeFactory.getMediaType(uri)
                .filter(byName ->
                        Format.of(byName) != Format.of(label) || label.equals(MediaType.APPLICATION_OCTET_STREAM))
                .orElse(label);
        return label.getCharset() == null ? type : new MediaType(type, label.getCharset());
    }

    private static Content content(Rendered sent, Exchange exchange) {
        String type = sent.type().getType() + "/" + sent.type().getSubtype();
        BodyReader reader = exchange.reader();
        Format format = sent.type().getSubtype().equals("vnd.ms-excel") ? Format.BINARY : Format.of(sent.type());
        if (format == Format.BINARY || format == Format.MULTIPART) {
            return new Content(Content.Kind.BINARY, type, sent.bytes());
        }
        exchange.requestBody().reserve(Content.class, (long) COPIES_TO_STORE * sent.bytes().length);
        Encodings.Encoding encoding = Encodings.detect(sent.bytes(), sent.type().getCharset(), format.markup());
        if (format == Format.XML) {
            NodeInfo document = reader.readToStore(sent.bytes(), encoding);
            return Content.ofXml(sent.bytes(), encoding, document, type, exchange.xml());
        }
        if (format != Format.JSON) {
            return Content.ofText(sent.bytes(), encoding, type);
        }
        // Parse only to validate. The text is stored as written, but in UTF-8, which is what JSON readers expect.
        reader.read(sent.bytes(), sent.type(), BodyReader.Shape.MAP);
        byte[] utf8 = Encodings.decode(sent.bytes(), encoding).getBytes(UTF_8);
        return new Content(Content.Kind.JSON, type, utf8);
    }

    /** Returns whether the document exists. Only a conditional request adds the document to the read set; other requests just overwrite. */
    private boolean checkPreconditions(String uri, Exchange exchange) {
        if (exchange.headers(HttpHeaders.IF_MATCH).isEmpty()
                && exchange.headers(HttpHeaders.IF_NONE_MATCH).isEmpty()) {
            return store.documents(exchange.work()).search().exists(new Query.HasUri(uri));
        }
        Entry entry = store.documents(exchange.work()).entry(uri);
        checkIfMatch(entry == null ? null : entry.revision(), exchange);
        if (entry != null && containsETag(exchange, HttpHeaders.IF_NONE_MATCH, entry.revision())) {
            throw RestRoute.error(412, "RESTAPI-CONTENTWRONGVERSION", "The document exists already.");
        }
        return entry != null;
    }

    private static void checkIfMatch(@Nullable String revision, Exchange exchange) {
        if (!exchange.headers(HttpHeaders.IF_MATCH).isEmpty()
                && (revision == null || !containsETag(exchange, HttpHeaders.IF_MATCH, revision))) {
            throw RestRoute.error(
                    412, "RESTAPI-CONTENTWRONGVERSION", "The document is not at the version that If-Match names.");
        }
    }

    private static boolean containsETag(Exchange exchange, String header, String revision) {
        return MediaRange.splitAll(exchange.headers(header))
                .anyMatch(tag -> tag.equals("*") || tag.replaceAll("^W/|\"", "").equals(revision));
    }

    private static boolean isAboutCollections(Exchange exchange) {
        String category = requireNonNullElse(RestRoute.parameter(exchange, "category"), "content");
        if (!Set.of("content", "collections", "metadata").contains(category)) {
            throw RestRoute.error(
                    400,
                    "REST-UNSUPPORTEDPARAM",
                    "The category is content, collections or metadata. Documents have no " + category + " here.");
        }
        return !category.equals("content");
    }

    private static GroundedValue metadata(List<String> collections, Exchange exchange) {
        if (RestRoute.wantsJson(exchange, false)) {
            return JavaValues.fromJava(Map.of("collections", collections), exchange.xml());
        }
        TreeBuilder tree = exchange.xml().tree().start(RAPI, "rapi:metadata").start(RAPI, "rapi:collections");
        collections.forEach(name -> tree.leaf(RAPI, "rapi:collection", name));
        return tree.end().end().element();
    }

    /** In XML and in the tree of JSON alike, the names are the children of {@code collections}. */
    private static List<String> collectionsInBody(Exchange exchange) {
        NodeInfo metadata =
                Nodes.element(exchange.body(BodyReader.Shape.NODE, Map.of()).head());
        for (NodeInfo part : Nodes.elements(metadata)) {
            boolean empty = Nodes.elements(part).isEmpty()
                    && part.getStringValue().strip().matches("0?");
            if (!part.getLocalPart().equals("collections") && !empty) {
                throw RestRoute.error(
                        400, "REST-UNSUPPORTEDPARAM", "Documents have no " + part.getLocalPart() + " here.");
            }
        }
        return Stream.concat(
                        Nodes.elements(Nodes.first(metadata, "collections")).stream()
                                .map(NodeInfo::getStringValue),
                        exchange.parameters().query("collection").stream())
                .toList();
    }

    private void setCollections(String uri, List<String> collections, Exchange exchange) {
        StoredDocument stored = store.documentsForWriting(exchange.work()).stored(uri);
        if (stored == null) {
            throw missing(uri);
        }
        store.documents(exchange.work()).put(uri, stored.content(), collections);
        exchange.reply().status(204);
    }

    private static String uri(Exchange exchange) {
        String uri = RestRoute.parameter(exchange, "uri");
        if (uri == null) {
            throw RestRoute.error(400, "REST-REQUIREDPARAM", "The parameter 'uri' is required.");
        }
        return uri;
    }

    private static QueryException missing(String uri) {
        return RestRoute.error(404, "RESTAPI-NODOCUMENT", "There is no document " + uri + ".");
    }
}

package io.github.xqrest.restapi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.BodyPart;
import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Multipart;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.RequestBody;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.MediaTypeFactory;

/** Stores the documents that one request has sent, after its transform. */
record SentDocuments(Documents documents, Transforms transforms, Exchange exchange) {
    /** Text is serialized, encoded and indexed on its way into the store. */
    private static final int COPIES_TO_STORE = 3;

    private static final Pattern PARAMETER =
            Pattern.compile(";\\s*+([\\w*-]++)\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^;]*+))");

    /** Returns a URI that no document has. */
    static String newUri(@Nullable String directory, @Nullable String extension) {
        if (extension == null || !extension.matches("\\.?\\w+")) {
            throw RestRoute.error(
                    400, "REST-REQUIREDPARAM", "The parameter 'extension' is required, such as extension=xml.");
        }
        return requireNonNullElse(directory, "/").replaceFirst("/?$", "/") + UUID.randomUUID() + "."
                + extension.replace(".", "");
    }

    /** Stores the body, which has two parts if it brings metadata too. Returns the new revision. */
    String storeOne(String uri, boolean withMetadata) {
        if (!exchange.headers(HttpHeaders.CONTENT_RANGE).isEmpty()) {
            throw RestRoute.error(
                    400, "REST-UNSUPPORTEDPARAM", "Content-Range is not supported. Send the whole document.");
        }
        RequestBody body = exchange.requestBody();
        List<String> named = exchange.parameters().query().get("collection");
        if (!withMetadata) {
            return documents.put(uri, contentOf(uri, body.bytes(), body.type()), named);
        }
        List<BodyPart> parts = parts();
        if (parts.size() != 2) {
            throw RestRoute.error(400, "RESTAPI-INVALIDCONTENT", "Send two parts: the metadata, and then the content.");
        }
        List<String> collections = Stream.concat(
                        collectionsIn(parts.get(0)).stream(), requireNonNullElse(named, List.<String>of()).stream())
                .toList();
        return documents.put(
                uri, contentOf(uri, parts.get(1).bytes(), parts.get(1).type()), collections);
    }

    /** Stores the parts of a bulk write, and returns a description of each document. */
    List<Map<String, Object>> storeAll() {
        List<Map<String, Object>> written = new ArrayList<>();
        List<String> usual = null;
        Map<String, List<String>> own = new LinkedHashMap<>();
        Set<String> seen = new HashSet<>();
        for (BodyPart part : parts()) {
            Map<String, String> settings = settingsOf(part);
            // The Java client encodes a name as a form does, with a plus for a blank.
            String encoded = settings.getOrDefault("filename*", "");
            String name = encoded.startsWith("UTF-8''")
                    ? RestRoute.orInvalid(() -> URLDecoder.decode(encoded.substring(7), UTF_8))
                    : part.fileName();
            if (settings.getOrDefault("category", "content").matches("metadata|collections")) {
                if (name == null) {
                    usual = collectionsIn(part);
                } else {
                    own.put(name, collectionsIn(part));
                }
                continue;
            }
            String uri = name != null ? name : newUri(settings.get("directory"), settings.get("extension"));
            if (!seen.add(uri)) {
                throw RestRoute.error(400, "RESTAPI-INVALIDCONTENT", "The request has the document " + uri + " twice.");
            }
            checkVersion(uri, settings.get("versionId"));
            List<String> collections = own.containsKey(uri) ? own.remove(uri) : usual;
            Content content = contentOf(uri, part.bytes(), part.type());
            documents.put(uri, content, collections);
            written.add(Map.of(
                    "uri",
                    uri,
                    "mime-type",
                    content.mediaType(),
                    "category",
                    collections == null ? List.of("content") : List.of("metadata", "content")));
        }
        own.forEach((uri, collections) -> {
            setCollections(uri, collections);
            written.add(Map.of("uri", uri, "category", List.of("metadata")));
        });
        return written;
    }

    /** The version 0 asks for a new document. */
    private void checkVersion(String uri, @Nullable String expected) {
        Entry entry = expected == null ? null : documents.entry(uri);
        if (expected != null && !expected.equals(entry == null ? "0" : Versions.of(entry.revision()))) {
            throw RestRoute.error(
                    412,
                    "RESTAPI-CONTENTWRONGVERSION",
                    "The document " + uri + " is not at the version " + expected + ".");
        }
    }

    void setCollections(String uri, List<String> collections) {
        if (!documents.changeCollections(uri, before -> collections)) {
            throw RestRoute.missing(uri);
        }
    }

    private List<BodyPart> parts() {
        MediaType type = exchange.requestBody().type();
        if (type == null || Format.of(type) != Format.MULTIPART) {
            throw RestRoute.error(
                    400, "RESTAPI-INVALIDCONTENT", "Metadata together with content is sent as multipart/mixed.");
        }
        return HttpError.orBadRequest(
                () -> Multipart.split(exchange.requestBody().bytes(), type));
    }

    private static Map<String, String> settingsOf(BodyPart part) {
        Map<String, String> settings = new HashMap<>();
        PARAMETER
                .matcher(requireNonNullElse(part.headers().getFirst(HttpHeaders.CONTENT_DISPOSITION), ""))
                .results()
                .forEach(found -> settings.put(
                        found.group(1),
                        requireNonNullElse(found.group(2), found.group(3)).strip()));
        settings.forEach((name, value) -> {
            if (name.equals("category")
                    ? !value.matches("content|metadata|collections")
                    : !name.matches("filename\\*?|format|extension|directory|versionId")) {
                throw RestRoute.error(
                        400, "REST-UNSUPPORTEDPARAM", "A part cannot have " + name + "=" + value + " here.");
            }
        });
        return settings;
    }

    private List<String> collectionsIn(BodyPart part) {
        return Metadata.read(
                HttpError.orBadRequest(() -> exchange.reader().read(part.bytes(), part.type(), BodyReader.Shape.NODE)));
    }

    private Content contentOf(String uri, byte[] bytes, @Nullable MediaType type) {
        List<String> names = transforms.requested(exchange);
        // A transform may turn one format into another, so its input goes by the Content-Type if there is one.
        boolean asLabelled = !names.isEmpty() && !typeOf("", type).equals(MediaType.APPLICATION_OCTET_STREAM);
        Rendered result =
                transforms.apply(names, new Rendered(typeOf(asLabelled ? "" : uri, type), bytes), uri, exchange);
        try {
            return content(result, exchange);
        } catch (QueryException malformed) {
            throw RestRoute.error(400, "RESTAPI-INVALIDCONTENT", uri + ": " + malformed.description());
        }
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
}

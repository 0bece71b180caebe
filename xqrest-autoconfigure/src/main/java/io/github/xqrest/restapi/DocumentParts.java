package io.github.xqrest.restapi;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.content.BodyPart;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Multipart;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.om.Item;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.MimeTypeUtils;
import org.springframework.web.util.UriUtils;

/** Builds an answer with several parts: documents, their metadata, and a search response. */
final class DocumentParts {
    private final Exchange exchange;
    private final List<BodyPart> parts = new ArrayList<>();

    DocumentParts(Exchange exchange) {
        this.exchange = exchange;
    }

    void addInline(Item value) {
        add(DocumentNodes.write(value, null, exchange), "inline");
    }

    /** Adds, for each document, its metadata and then its content, as far as the request asks for them. */
    void addDocuments(List<Entry> entries, Documents documents, Transforms transforms) {
        Metadata.Categories wanted = Metadata.Categories.of(exchange);
        List<String> names = transforms.forReading(exchange);
        boolean asJson = RestRoute.wantsJson(exchange, false);
        for (Entry entry : entries) {
            if (wanted.metadata() != null) {
                Item metadata = Metadata.write(documents.collectionsOf(entry.uri()), asJson, exchange.xml());
                attach(entry, wanted.metadata(), DocumentNodes.write(metadata, null, exchange));
            }
            if (wanted.content()) {
                Rendered content =
                        requireNonNull(documents.stored(entry.uri())).content().asParsed();
                attach(entry, "content", transforms.applyReading(names, content, entry.uri(), exchange));
            }
        }
    }

    private void attach(Entry entry, String category, Rendered content) {
        String uri = entry.uri();
        if (uri.chars().anyMatch(Character::isISOControl)) {
            throw RestRoute.error(
                    400, "RESTAPI-INVALIDREQ", "A URI with a control character cannot be the name of a part.");
        }
        // Beyond ASCII, the Node.js client reads only the plain name, and the Java client only the encoded one.
        String encoded =
                US_ASCII.newEncoder().canEncode(uri) ? "" : "; filename*=UTF-8''" + UriUtils.encode(uri, UTF_8);
        add(
                content,
                "attachment; filename=\"%s\"; category=%s; format=%s; versionId=%s%s"
                        .formatted(
                                uri.replaceAll("[\"\\\\]", "\\\\$0"),
                                category,
                                formatOf(content.type()),
                                Versions.of(entry.revision()),
                                encoded));
    }

    static String formatOf(MediaType type) {
        return switch (Format.of(type)) {
            case XML -> "xml";
            case JSON -> "json";
            case BINARY, MULTIPART -> "binary";
            default -> type.getCharset() == null ? "binary" : "text";
        };
    }

    private void add(Rendered content, String disposition) {
        byte[] bytes = content.bytes();
        HttpHeaders headers = new HttpHeaders();
        headers.setContentType(content.type());
        headers.set(HttpHeaders.CONTENT_DISPOSITION, disposition);
        headers.setContentLength(bytes.length);
        parts.add(new BodyPart(headers, null, null, bytes));
    }

    /** Without parts, the body is empty. The clients read that as an empty list. */
    void send() {
        exchange.reply().addHeader(HttpHeaders.VARY, HttpHeaders.ACCEPT);
        DocumentNodes.sandbox(exchange.reply());
        Rendered all = Multipart.mixed(parts, MimeTypeUtils.generateMultipartBoundaryString());
        DocumentNodes.answer(parts.isEmpty() ? new Rendered(all.type(), new byte[0]) : all, exchange);
    }
}

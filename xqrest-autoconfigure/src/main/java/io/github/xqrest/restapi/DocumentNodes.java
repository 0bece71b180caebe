package io.github.xqrest.restapi;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.exchange.Reply;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/** Converts between content and document nodes, which extensions and transforms take and return for every format. */
final class DocumentNodes {

    private static final Serialization TEXT = Serialization.NONE.with("method", "text");

    private DocumentNodes() {}

    /** JSON becomes a {@code json} tree and text a text node. Binary shows as Base64, and stays binary if it is handed on. */
    static NodeInfo read(byte[] bytes, @Nullable MediaType type, Exchange exchange) {
        BodyReader.Shape shape = type == null
                ? BodyReader.Shape.ANY
                : switch (Format.of(type)) {
                    case XML, JSON -> BodyReader.Shape.NODE;
                    case BINARY, MULTIPART -> BodyReader.Shape.BYTES;
                    default -> BodyReader.Shape.TEXT;
                };
        GroundedValue value = shape == BodyReader.Shape.BYTES
                ? Values.binary(bytes)
                : HttpError.orBadRequest(() -> exchange.reader().read(bytes, type, shape));
        return (NodeInfo) exchange.xml()
                .asDocument(value instanceof Item item ? item : Values.string(Values.joined(value)), null);
    }

    /** Returns the content of a document that holds no element: JSON, binary or a string. Any other item is returned unchanged. */
    private static Item unwrap(Item item) {
        Item content = ValueDocument.content(item);
        return Nodes.isDocument(content) && Nodes.element(content) == null
                ? Values.string(content.getStringValue())
                : content;
    }

    /** @param type null to choose by the kind of content */
    static Rendered write(Item document, @Nullable String type, Exchange exchange) {
        return write(document, type, false, exchange);
    }

    /** @param textIsMarkup whether the text was HTML to begin with */
    static Rendered write(Item document, @Nullable String type, boolean textIsMarkup, Exchange exchange) {
        Item content = unwrap(document);
        MediaType label = type == null ? null : MediaType.parseMediaType(type);
        NodeInfo root = Nodes.element(content);
        if (label == null && root != null && Nodes.isNamed(root, "", "json")) {
            label = MediaType.APPLICATION_JSON;
        }
        // A text document is sent as labelled, unparsed. Under an HTML label it would be markup, so it is escaped.
        boolean verbatim =
                content instanceof StringValue && (textIsMarkup || label == null || Format.of(label) != Format.HTML);
        return exchange.services().writer().write(content, verbatim ? TEXT : Serialization.NONE, label, null);
    }

    /** Answers with content that is serialized already. A {@code before-response} interceptor gets it as a document. */
    static void answer(Rendered content, Exchange exchange) {
        answer(content, content, exchange);
    }

    /** @param readable the same content in a form that needs no DTD */
    static void answer(Rendered content, Rendered readable, Exchange exchange) {
        Reply reply = exchange.reply();
        reply.rendered(content, () -> read(readable.bytes(), readable.type(), exchange));
        if (Format.of(content.type()) == Format.JSON || Format.of(content.type()) == Format.XML) {
            reply.suggestType(content.type());
        }
    }

    /** Sets headers that keep a stored document from running scripts in the application's origin. */
    static void sandbox(Reply reply) {
        reply.setHeader("Content-Security-Policy", "sandbox");
        reply.setHeader("X-Content-Type-Options", "nosniff");
    }

    static GroundedValue acceptTypes(Exchange exchange) {
        return Values.strings(MediaRange.parseAll(exchange.headers(HttpHeaders.ACCEPT)).stream()
                .map(MediaRange::essence)
                .toList());
    }
}

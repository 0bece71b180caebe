package io.github.xqrest.functions.marklogic;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.ValueText;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Objects;
import net.sf.saxon.om.Item;
import org.springframework.http.MediaType;

/** Converts between bytes and MarkLogic's documents, for the HTTP client and zip functions. */
record XdmpContent(Xml xml, BodyReader reader, ValueText text) {
    /** The options {@code format}, {@code encoding} and {@code repair} take precedence over the type. */
    Item document(byte[] bytes, MediaType declared, FunctionOptions options) {
        if (!Objects.toString(options.text("repair"), "none").strip().equals("none")) {
            throw options.refusal("repair", "Read it as text, and give that to html:parse().");
        }
        MediaType type = switch (Objects.toString(options.text("format"), "").strip()) {
            case "" ->
                switch (Format.of(declared)) {
                    case XML, JSON -> declared;
                    case BINARY, MULTIPART -> MediaType.APPLICATION_OCTET_STREAM;
                    default -> MediaType.TEXT_PLAIN;
                };
            case "xml" -> MediaType.APPLICATION_XML;
            case "json" -> MediaType.APPLICATION_JSON;
            case "text" -> MediaType.TEXT_PLAIN;
            case "binary" -> MediaType.APPLICATION_OCTET_STREAM;
            default -> throw options.refusal("format", "It is xml, json, text or binary.");
        };
        String encoding = Objects.toString(options.text("encoding"), "auto").strip();
        Charset charset = encoding.equals("auto") ? declared.getCharset() : Encodings.named(encoding);
        MediaType withCharset = charset == null ? type : new MediaType(type, charset);
        BodyReader.Shape shape = Format.of(type) == Format.JSON ? BodyReader.Shape.MAP : BodyReader.Shape.ANY;
        Item content = type.equals(MediaType.APPLICATION_OCTET_STREAM)
                ? Values.binary(bytes)
                : reader.read(bytes, withCharset, shape, Map.of()).head();
        return xml.asDocument(Objects.requireNonNullElse(content, Values.string("")), null);
    }

    byte[] bytes(Item node) {
        byte[] binary = Values.bytes(ValueDocument.content(node));
        return binary != null ? binary : text.of(node, "").getBytes(UTF_8);
    }
}

package io.github.xqrest.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.JsonReader;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.io.StringReader;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.StringValue;
import org.springframework.http.MediaType;
import org.springframework.http.MediaTypeFactory;

/** A document as it is stored. XML, JSON and text are in UTF-8. */
public record Content(Kind kind, String mediaType, byte[] bytes) {
    public enum Kind {
        XML,
        JSON,
        TEXT,
        BINARY
    }

    /** Nodes are XML, maps and arrays JSON. A string is XML or JSON where the URI's extension says so or, without one, a leading bracket; else text. */
    public static Content of(Item given, String uri, Xml xml) {
        Item item = ValueDocument.content(given);
        byte[] binary = Values.bytes(item);
        if (binary != null) {
            return new Content(
                    Kind.BINARY,
                    MediaTypeFactory.getMediaType(uri)
                            .orElse(MediaType.APPLICATION_OCTET_STREAM)
                            .toString(),
                    binary);
        }
        if (item instanceof NodeInfo node && Nodes.element(node) != null) {
            NodeInfo root = Nodes.isDocument(node) ? Nodes.rootElement(node, uri) : node;
            boolean jsonTree = uri.endsWith(".json") && Nodes.isNamed(root, "", "json");
            return jsonTree
                    ? json(node, xml)
                    : new Content(
                            Kind.XML,
                            MediaType.APPLICATION_XML_VALUE,
                            xml.serialize(node).getBytes(UTF_8));
        }
        if (Values.isMap(item) || item instanceof ArrayItem) {
            return json(item, xml);
        }
        String text = Values.text(item);
        if (item instanceof StringValue
                && (uri.endsWith(".xml") || (text.startsWith("<") && !uri.matches(".*\\.\\w+")))) {
            return of(xml.parser().parse(text), uri, xml);
        }
        return uri.endsWith(".json")
                ? new Content(Kind.JSON, MediaType.APPLICATION_JSON_VALUE, text.getBytes(UTF_8))
                : new Content(Kind.TEXT, MediaType.TEXT_PLAIN_VALUE, text.getBytes(UTF_8));
    }

    private static Content json(Item item, Xml xml) {
        String text = new ResultWriter(xml, Serialization.NONE, (value, type) -> null)
                .text(item, Serialization.json(Options.NONE));
        return new Content(Kind.JSON, MediaType.APPLICATION_JSON_VALUE, text.getBytes(UTF_8));
    }

    /** A document node, a map or array, a string, or binary. */
    public GroundedValue parse(String uri, Xml xml) {
        return switch (kind) {
            case XML -> xml.parser().parseStored(bytes, uri);
            case JSON ->
                new JsonReader(xml, Integer.MAX_VALUE)
                        .read(new StringReader(new String(bytes, UTF_8)), "xquery", Options.NONE);
            case TEXT -> Values.string(new String(bytes, UTF_8));
            case BINARY -> Values.binary(bytes);
        };
    }
}

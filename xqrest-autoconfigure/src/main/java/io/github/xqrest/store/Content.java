package io.github.xqrest.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.Format;
import io.github.xqrest.content.JsonReader;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Markup;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.paged.NodeTable;
import io.github.xqrest.engine.paged.PagedTree;
import io.github.xqrest.engine.xml.Doctype;
import io.github.xqrest.engine.xml.Utf8Spool;
import io.github.xqrest.engine.xml.Xml;
import java.io.StringReader;
import java.util.Arrays;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/**
 * A document as it is stored.
 *
 * @param parsable the form to parse. XML, JSON and text are in UTF-8, and XML needs no DTD, so no catalog can change or lose it
 * @param table the result of parsing that form, if it is large and has been parsed on its way here
 */
public record Content(
        Kind kind,
        String mediaType,
        Bytes parsable,
        @Nullable Original original,
        @Nullable NodeTable table) {
    /** The content of a marker document, which matters only by existing. */
    public static final Content MARKER = new Content(Kind.TEXT, MediaType.TEXT_PLAIN_VALUE, new byte[] {'.'});

    public enum Kind {
        XML,
        JSON,
        TEXT,
        BINARY
    }

    public Content(Kind kind, String mediaType, byte[] bytes) {
        this(kind, mediaType, Bytes.of(bytes), null, null);
    }

    public static Content fromDatabase(Kind kind, String mediaType, Bytes stored) {
        Original original = kind == Kind.BINARY ? null : Original.atStartOf(stored);
        return new Content(
                kind, mediaType, stored.slice(original == null ? 0 : original.size(), stored.size()), original, null);
    }

    /** Returns the form to parse, in memory. */
    public byte[] bytes() {
        return parsable.toArray();
    }

    public Bytes forDatabase() {
        return original == null ? parsable : original.followedBy(parsable);
    }

    /** Returns the bytes that were put, with the name of their encoding. */
    public Rendered asPut() {
        return original == null
                ? asParsed()
                : new Rendered(
                        new MediaType(MediaType.parseMediaType(mediaType), original.charset()), original.bytes());
    }

    /** Returns the bytes for a file: as they were put, or in UTF-8 if only their Content-Type told their encoding. */
    public byte[] asFile() {
        Rendered put = asPut();
        byte[] bytes = put.bytes();
        if (kind == Kind.BINARY) {
            return bytes;
        }
        Markup markup = Format.of(put.type()).markup();
        try {
            Encodings.Encoding told = Encodings.detect(bytes, null, markup);
            if (told.label().equals(put.type().getCharset())
                    || Encodings.decode(bytes, told).equals(text())) {
                return bytes;
            }
        } catch (QueryException undecodable) {
            // The bytes do not tell their own encoding.
        }
        return markup == Markup.HTML
                ? marked()
                : text().replaceFirst("^(\\s*<\\?xml[^>]*?encoding\\s*=\\s*[\"'])[^\"']*", "$1UTF-8")
                        .getBytes(UTF_8);
    }

    private String text() {
        return Encodings.withoutBom(
                original == null
                        ? new String(bytes(), UTF_8)
                        : new String(original.bytes().toArray(), original.charset()));
    }

    public Rendered asParsed() {
        MediaType type = MediaType.parseMediaType(mediaType);
        return new Rendered(kind == Kind.BINARY ? type : new MediaType(type, UTF_8), parsable);
    }

    /** Returns text in UTF-8 with a byte-order mark, which overrides any encoding that the text or its reader names. */
    byte[] marked() {
        return kind == Kind.BINARY ? bytes() : ("\uFEFF" + text()).getBytes(UTF_8);
    }

    /** @param parsed the document that has been parsed from {@code put} */
    public static Content ofXml(byte[] put, Encodings.Encoding encoding, NodeInfo parsed, String mediaType, Xml xml) {
        return encoding.equals(Encodings.PLAIN) && Doctype.of(parsed) == null && put[0] == '<'
                ? new Content(Kind.XML, mediaType, Bytes.of(put), null, PagedTree.tableOf(parsed))
                : new Content(
                        Kind.XML,
                        mediaType,
                        selfContained(parsed, xml),
                        Original.of(Bytes.of(put), encoding.label()),
                        null);
    }

    /** Serializes a node. A document keeps its DOCTYPE. */
    public static Content ofXml(NodeInfo node, String mediaType, Xml xml) {
        boolean declared = Nodes.isDocument(node) && Doctype.of(node) != null;
        return new Content(
                Kind.XML,
                mediaType,
                selfContained(node, xml),
                declared ? Original.of(xml.serializeWithDoctype(node), UTF_8) : null,
                null);
    }

    private static Bytes selfContained(NodeInfo node, Xml xml) {
        Doctype doctype = Nodes.isDocument(node) ? Doctype.of(node) : null;
        Utf8Spool out = new Utf8Spool();
        out.write(doctype == null ? "" : doctype.selfContained(node));
        xml.serialize(node, out);
        return out.finish();
    }

    public static Content ofText(byte[] put, Encodings.Encoding encoding, String mediaType) {
        byte[] text = Encodings.fileIn(put, encoding).getBytes(UTF_8);
        return new Content(
                Kind.TEXT,
                mediaType,
                Bytes.of(text),
                Arrays.equals(text, put) ? null : Original.of(Bytes.of(put), encoding.label()),
                null);
    }

    /**
     * Serializes an item. Nodes become XML, and maps and arrays JSON. A string is XML or JSON if the URI's extension says so, and XML if
     * the URI has no extension and the string starts with {@code <}. Any other string is text.
     */
    public static Content of(Item given, String uri, Xml xml) {
        Item item = ValueDocument.content(given);
        byte[] binary = Values.bytes(item);
        if (binary != null) {
            return new Content(Kind.BINARY, Format.typeOfFile(uri).toString(), binary);
        }
        if (item instanceof NodeInfo node && Nodes.element(node) != null) {
            NodeInfo root = Nodes.isDocument(node) ? Nodes.rootElement(node, uri) : node;
            boolean jsonTree = uri.endsWith(".json") && Nodes.isNamed(root, "", "json");
            return jsonTree ? json(node, xml) : ofXml(node, MediaType.APPLICATION_XML_VALUE, xml);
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

    /** Returns a document node, a map or array, a string, or a binary value. */
    public GroundedValue parse(String uri, Xml xml) {
        return switch (kind) {
            case XML ->
                table != null
                        ? xml.parser().openStored(table, uri)
                        : xml.parser().parseStored(parsable, uri);
            case JSON ->
                new JsonReader(xml, Integer.MAX_VALUE)
                        .read(new StringReader(new String(bytes(), UTF_8)), "xquery", Options.NONE);
            case TEXT -> Values.string(new String(bytes(), UTF_8));
            case BINARY -> Values.binary(bytes());
        };
    }
}

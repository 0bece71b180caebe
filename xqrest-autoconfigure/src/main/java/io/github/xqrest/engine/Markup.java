package io.github.xqrest.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jspecify.annotations.Nullable;

/** The formats in which a text can name its own encoding. The parser of the format finds the name. */
public enum Markup {
    XML,
    HTML,
    /** A text that may be XML or HTML, such as a file that is read as a string. */
    UNKNOWN;

    /** The number of bytes in which the parsers look for a declaration. */
    private static final int HEAD = 5120;

    private static final XMLInputFactory XML_PARSERS = new ForgetfulInputFactory();

    /** Returns where a document starts. Editors and templates put blank lines before the XML declaration, where XML allows none. */
    public static int startOfXml(byte[] bytes, int offset) {
        int at = offset;
        while (at < bytes.length && Character.isWhitespace(bytes[at])) {
            at++;
        }
        return new String(bytes, at, Math.min(6, bytes.length - at), ISO_8859_1).equals("<?xml ") ? at : offset;
    }

    /** Returns null if the text names no encoding. */
    @Nullable
    String encodingOf(byte[] bytes) {
        String ofXml = ofXml(bytes);
        if (ofXml != null || this == XML) {
            return ofXml;
        }
        String head = new String(bytes, 0, Math.min(bytes.length, HEAD), ISO_8859_1);
        return this == HTML || head.stripLeading().startsWith("<") ? ofHtml(bytes) : null;
    }

    private static @Nullable String ofXml(byte[] bytes) {
        int start = startOfXml(bytes, 0);
        InputStream head = new ByteArrayInputStream(bytes, start, HEAD);
        try {
            // Given an encoding, the parser reports the declared name unchecked. Given none, it detects EBCDIC too.
            XMLStreamReader reader = bytes[start] == '<'
                    ? XML_PARSERS.createXMLStreamReader(head, "ISO-8859-1")
                    : XML_PARSERS.createXMLStreamReader(head);
            String name = reader.getCharacterEncodingScheme();
            reader.close();
            // A string that says UTF-16 is often saved as UTF-8. Real UTF-16 has been recognized before.
            return name != null && name.toUpperCase(Locale.ROOT).startsWith("UTF-") ? "UTF-8" : name;
        } catch (XMLStreamException malformed) {
            // The fault shows when the document is parsed.
            return null;
        }
    }

    private static @Nullable String ofHtml(byte[] bytes) {
        try {
            Document head = Jsoup.parse(new ByteArrayInputStream(bytes, 0, HEAD), null, "");
            return head.selectFirst("meta[charset], meta[content*=charset]") == null
                    ? null
                    : head.charset().name();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }
}

package io.github.xqrest.content;

import io.github.xqrest.engine.Markup;
import java.util.Locale;
import java.util.Set;
import org.springframework.http.MediaType;
import org.springframework.http.MediaTypeFactory;

/** The kinds of content that xqrest can parse. */
public enum Format {
    XML,
    JSON,
    CSV,
    HTML,
    TEXT,
    MULTIPART,
    BINARY;

    private static final Set<String> CSV_SUBTYPES = Set.of(
            "csv",
            "x-csv",
            "comma-separated-values",
            "x-comma-separated-values",
            "tab-separated-values",
            "vnd.ms-excel");
    private static final Set<String> TEXT_SUBTYPES =
            Set.of("x-www-form-urlencoded", "javascript", "xquery", "sql", "yaml", "x-ndjson");

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public Markup markup() {
        return this == XML ? Markup.XML : this == HTML ? Markup.HTML : Markup.UNKNOWN;
    }

    public static Format of(MediaType type) {
        String subtype = type.getSubtype();
        if (subtype.equals("xml") || subtype.endsWith("+xml")) {
            return XML;
        }
        if (subtype.equals("json") || subtype.endsWith("+json")) {
            return JSON;
        }
        if (CSV_SUBTYPES.contains(subtype)) {
            return CSV;
        }
        if (type.getType().equals("multipart")) {
            return MULTIPART;
        }
        if (subtype.equals("html")) {
            return HTML;
        }
        return type.getType().equals("text") || TEXT_SUBTYPES.contains(subtype) ? TEXT : BINARY;
    }

    /** Guesses the media type from the extension of a file name. */
    public static MediaType typeOfFile(String name) {
        return MediaTypeFactory.getMediaType(name).orElse(MediaType.APPLICATION_OCTET_STREAM);
    }
}

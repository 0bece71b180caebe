package io.github.xqrest.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import java.util.regex.Pattern;
import org.springframework.http.ContentDisposition;
import org.springframework.http.HttpHeaders;
import org.springframework.web.util.UriUtils;

/** Validates, escapes and classifies response headers. */
public final class HeaderRules {
    private static final Pattern NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");

    private HeaderRules() {}

    /** Checks the header's name, and returns its value in a form that is safe to send. */
    static String valueFor(String name, String value) {
        if (!NAME.matcher(name).matches()) {
            throw QueryException.of("web:invalid", "This is not the name of a header: " + name);
        }
        return escape(
                name.equalsIgnoreCase(HttpHeaders.CONTENT_DISPOSITION) ? withEncodedFileName(value) : value,
                name.equalsIgnoreCase(HttpHeaders.LOCATION));
    }

    /** Encodes a file name as RFC 6266 asks: in ASCII for old clients, and in full in {@code filename*}. */
    private static String withEncodedFileName(String value) {
        if (value.chars().allMatch(character -> character < 0x80)) {
            return value;
        }
        try {
            ContentDisposition written = ContentDisposition.parse(value);
            return written.getFilename() == null
                    ? value
                    : ContentDisposition.builder(requireNonNull(written.getType()))
                            .name(written.getName())
                            .filename(written.getFilename(), UTF_8)
                            .build()
                            .toString();
        } catch (IllegalArgumentException malformed) {
            return value;
        }
    }

    /**
     * Percent-encodes characters that could end a header or would not survive in it. In a URL, blanks, backslashes and non-ASCII are
     * encoded too.
     */
    static String escape(String value, boolean isUrl) {
        StringBuilder safe = new StringBuilder();
        value.codePoints().forEach(character -> {
            boolean plain = isUrl
                    ? character > ' ' && character < 0x7F && character != '\\'
                    : character >= ' ' && character != 0x7F && character <= 0xFF;
            safe.append(plain ? Character.toString(character) : UriUtils.encode(Character.toString(character), UTF_8));
        });
        return safe.toString();
    }

    /** Returns whether a header describes a successful response or makes it cacheable, and so must not be sent with an error. */
    public static boolean describesSuccess(String header, String value) {
        return header.matches(
                        "(?i)Content-(Type|Length|Encoding|Disposition|Language|Range)|ETag|Last-Modified|Expires|Location")
                || (header.equalsIgnoreCase(HttpHeaders.CACHE_CONTROL) && !value.matches("(?i).*no-(store|cache).*"));
    }
}

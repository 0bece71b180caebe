package io.github.xqrest.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import java.util.regex.Pattern;
import org.springframework.http.ContentDisposition;
import org.springframework.http.HttpHeaders;
import org.springframework.web.util.UriUtils;

/** What may stand in a response's headers, and what they say of it. */
public final class HeaderRules {
    private static final Pattern NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");

    private HeaderRules() {}

    /** The value as it can be sent. */
    static String valueFor(String name, String value) {
        if (!NAME.matcher(name).matches()) {
            throw QueryException.of("web:invalid", "This is not the name of a header: " + name);
        }
        return escape(
                name.equalsIgnoreCase(HttpHeaders.CONTENT_DISPOSITION) ? withEncodedFileName(value) : value,
                name.equalsIgnoreCase(HttpHeaders.LOCATION));
    }

    /** As RFC 6266 has it: an ASCII name for old clients, and the true one in {@code filename*}. */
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

    /** Escapes what could end a header or would not survive in one. In a URL that is blanks and all but ASCII too. */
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

    public static boolean describesSuccess(String header, String value) {
        return header.matches(
                        "(?i)Content-(Type|Length|Encoding|Disposition|Language|Range)|ETag|Last-Modified|Expires|Location")
                || (header.equalsIgnoreCase(HttpHeaders.CACHE_CONTROL) && !value.matches("(?i).*no-(store|cache).*"));
    }
}

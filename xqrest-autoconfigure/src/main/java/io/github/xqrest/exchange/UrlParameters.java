package io.github.xqrest.exchange;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.QueryException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.StringTokenizer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses and formats query strings and form bodies, which share one encoding. */
public final class UrlParameters {
    private static final int MAX_PARAMETERS = 100_000;

    private UrlParameters() {}

    /** @param charset the charset of the escaped bytes; null for UTF-8, with Windows-1252 for bytes that are not valid UTF-8 */
    public static Map<String, List<String>> parse(@Nullable String encoded, @Nullable Charset charset) {
        Map<String, List<String>> parameters = new LinkedHashMap<>();
        StringTokenizer pairs = new StringTokenizer(requireNonNullElse(encoded, ""), "&");
        for (int count = 1; pairs.hasMoreTokens(); count++) {
            if (count > MAX_PARAMETERS) {
                throw HttpError.badRequest("There are more than " + MAX_PARAMETERS + " parameters.");
            }
            String[] pair = pairs.nextToken().split("=", 2);
            String name = decode(pair[0], charset, "A parameter name");
            parameters
                    .computeIfAbsent(name, key -> new ArrayList<>())
                    .add(pair.length == 1 ? "" : decode(pair[1], charset, "The parameter '" + name + "'"));
        }
        return parameters;
    }

    private static String decode(String encoded, @Nullable Charset charset, String what) {
        try {
            // A target that XQuery built may hold unescaped characters of any kind.
            boolean octets = encoded.chars().allMatch(character -> character < 256);
            String bytes =
                    URLDecoder.decode(octets ? encoded : new String(encoded.getBytes(UTF_8), ISO_8859_1), ISO_8859_1);
            return Encodings.field(bytes.getBytes(ISO_8859_1), charset);
        } catch (IllegalArgumentException invalid) {
            throw HttpError.badRequest(what + " has a % that is not followed by two hexadecimal digits.");
        } catch (QueryException unreadable) {
            throw HttpError.badRequest(what + " cannot be read. " + unreadable.description());
        }
    }

    /** Returns the parameters in a URL's query. */
    public static Map<String, List<String>> of(String url) {
        return parse(url.contains("?") ? url.substring(url.indexOf('?') + 1) : null, null);
    }

    /** URL-encodes as MarkLogic does: with lower-case hexadecimal digits, and leaving slashes alone. */
    public static String encodeAsMarkLogic(String value) {
        return Pattern.compile("%..")
                .matcher(URLEncoder.encode(value, UTF_8))
                .replaceAll(escape -> escape.group().toLowerCase(Locale.ROOT))
                .replace("%2f", "/");
    }

    public static String format(Map<String, List<String>> parameters) {
        StringJoiner query = new StringJoiner("&");
        parameters.forEach((name, values) -> values.forEach(
                value -> query.add(URLEncoder.encode(name, UTF_8) + "=" + URLEncoder.encode(value, UTF_8))));
        return query.toString();
    }

    /** Adds a query to a URL that may have one already, or a fragment. */
    public static String append(String url, @Nullable String query) {
        if (query == null || query.isEmpty()) {
            return url;
        }
        String[] parts = url.split("#", 2);
        return parts[0] + (parts[0].contains("?") ? "&" : "?") + query + (parts.length > 1 ? "#" + parts[1] : "");
    }
}

package io.github.xqrest.functions.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.FunctionOptions;
import java.net.URI;
import java.time.Duration;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;

/**
 * An HTTP request that is to be sent.
 *
 * @param timeout null for the time that the query has left
 */
public record OutgoingRequest(
        HttpMethod method,
        URI uri,
        HttpHeaders headers,
        byte @Nullable [] body,
        @Nullable Credentials credentials,
        boolean followsRedirects,
        boolean statusOnly,
        @Nullable Duration timeout) {
    static final String TOKEN = "[\\w!#$%&'*+.^`|~-]+";
    private static final String SET_BY_CLIENT = "(?i)connection|content-length|expect|host|upgrade|transfer-encoding";

    /** Adds a header, or raises HC005 if the HTTP client would drop the header or could not send it. */
    public static void addHeader(String name, @Nullable String value, HttpHeaders headers) {
        if (!name.matches(TOKEN)
                || value == null
                || value.chars().anyMatch(character -> character < ' ' && character != '\t')) {
            throw HttpClientErrors.of(
                    "HC005", "The header '" + name + "' needs a name that HTTP allows, and a value of one line.");
        }
        if (name.equalsIgnoreCase(HttpHeaders.CONNECTION) && value.matches("(?i)close|keep-alive")) {
            // Keep-alive cannot change the response, and the client manages its own connections.
            return;
        }
        if (name.matches(SET_BY_CLIENT)) {
            throw HttpClientErrors.of("HC005", "The header " + name + " is the HTTP client's to set.");
        }
        headers.add(name, value);
    }

    public static OutgoingRequest get(String url) {
        return new OutgoingRequest(HttpMethod.GET, uri(url), new HttpHeaders(), null, null, true, false, null);
    }

    /** Parses a URL without its fragment. Escapes blanks and non-ASCII letters, which people often leave unescaped. */
    public static URI uri(String url) {
        String escaped = Pattern.compile("[^!-~]+|[\"<>\\\\^`{|}]")
                .matcher(url.strip())
                .replaceAll(run -> UriUtils.encode(run.group(), UTF_8));
        try {
            return URI.create(escaped.replaceFirst("#.*", ""));
        } catch (IllegalArgumentException invalid) {
            throw HttpClientErrors.of("HC001", "This is no URL: " + StringUtils.truncate(url, 200));
        }
    }

    /** Converts the option {@code timeout}, which is in seconds. Returns null if the option is zero or absent. */
    public static @Nullable Duration timeoutOf(FunctionOptions options) {
        double seconds = options.number("timeout");
        return seconds == 0 ? null : Duration.ofMillis((long) (seconds * 1000));
    }

    boolean goesToServerOf(URI other) {
        return uri.getScheme().equals(other.getScheme())
                && uri.getRawAuthority().equalsIgnoreCase(other.getRawAuthority());
    }

    /** Returns whether a header may follow a redirect to another server. Any other header may hold a credential. */
    static boolean isForAnyServer(String header) {
        return header.matches("(?i)accept.*|content-.*|user-agent");
    }

    /** Returns the request that follows a redirect. Credentials go only to the server that they were given for. */
    OutgoingRequest redirected(int status, String location) {
        URI target = (uri.getRawPath().isEmpty() ? uri.resolve("/") : uri)
                .resolve(uri(location.startsWith("?") ? uri.getRawPath() + location : location));
        boolean sameServer = goesToServerOf(target);
        boolean becomesGet =
                (status == 303 && !method.equals(HttpMethod.HEAD)) || (status < 303 && method.equals(HttpMethod.POST));
        HttpHeaders kept = new HttpHeaders();
        headers.forEach((name, values) -> {
            if ((sameServer || isForAnyServer(name)) && !(becomesGet && name.matches("(?i)content-.*"))) {
                kept.addAll(name, values);
            }
        });
        return new OutgoingRequest(
                becomesGet ? HttpMethod.GET : method,
                target,
                kept,
                becomesGet ? null : body,
                sameServer ? credentials : null,
                true,
                statusOnly,
                timeout);
    }
}

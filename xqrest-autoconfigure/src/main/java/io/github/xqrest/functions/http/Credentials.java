package io.github.xqrest.functions.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.functions.Digests;
import java.net.URI;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;

/** A user and password, for Basic or Digest authentication. */
public record Credentials(String user, String password, Scheme scheme) {
    private static final Pattern PARAMETER =
            Pattern.compile("([\\w-]+)\\s*=\\s*(?:\"((?:[^\"\\\\]|\\\\.){0,1000})\"|([^\\s,]*))");

    public enum Scheme {
        PREEMPTIVE_BASIC,
        BASIC,
        DIGEST,
        /** Uses Digest if the server offers it, and otherwise Basic. */
        DIGEST_OR_BASIC
    }

    @Override
    public String toString() {
        return user;
    }

    @Nullable
    String preemptiveAuthorization() {
        return scheme == Scheme.PREEMPTIVE_BASIC ? basic() : null;
    }

    private String basic() {
        return "Basic " + HttpHeaders.encodeBasicAuth(user, password, UTF_8);
    }

    /** Returns the Authorization header that answers the challenges of a 401 response, or null if none can be answered. */
    @Nullable
    String answer(List<String> challenges, HttpMethod method, URI uri) {
        List<String> digests = challenges.stream()
                .filter(challenge -> challenge.matches("(?is)(.*,\\s*)?Digest\\s.*"))
                .toList();
        if (scheme != Scheme.DIGEST && (scheme != Scheme.DIGEST_OR_BASIC || digests.isEmpty())) {
            return scheme == Scheme.PREEMPTIVE_BASIC ? null : basic();
        }
        return digests.stream()
                .map(challenge -> digest(challenge.replaceFirst("(?is)^(.*?,\\s*)??Digest\\s", ""), method, uri))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** Answers a Digest challenge as in RFC 7616. Returns null if the challenge has no nonce, or an unsupported algorithm or qop. */
    private @Nullable String digest(String challenge, HttpMethod method, URI uri) {
        Map<String, String> given = new HashMap<>();
        PARAMETER
                .matcher(challenge)
                .results()
                .forEach(found -> given.putIfAbsent(
                        found.group(1).toLowerCase(Locale.ROOT),
                        requireNonNullElse(found.group(2), found.group(3)).replaceAll("\\\\(.)", "$1")));
        String algorithm = given.getOrDefault("algorithm", "MD5");
        String qop = given.get("qop");
        String nonce = given.get("nonce");
        if (nonce == null
                || !algorithm.matches("(?i)(MD5|SHA-256)(-sess)?")
                || (qop != null && !qop.matches("(.*,)?\\s*auth\\s*(,.*)?"))) {
            return null;
        }
        Function<String, String> hash = text ->
                HexFormat.of().formatHex(Digests.of(algorithm.replaceFirst("(?i)-sess", ""), text.getBytes(UTF_8)));
        String realm = given.getOrDefault("realm", "");
        String cnonce = UUID.randomUUID().toString();
        String target =
                uri.getRawPath().replaceFirst("^$", "/") + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery());
        String secret = hash.apply(user + ":" + realm + ":" + password);
        secret = algorithm.matches("(?i).*-sess") ? hash.apply(secret + ":" + nonce + ":" + cnonce) : secret;
        String response = hash.apply(secret + ":" + nonce + (qop == null ? ":" : ":00000001:" + cnonce + ":auth:")
                + hash.apply(method + ":" + target));
        return "Digest username=%s, realm=%s, nonce=%s, uri=%s, algorithm=%s, response=%s"
                        .formatted(
                                quoted(user), quoted(realm), quoted(nonce), quoted(target), algorithm, quoted(response))
                + (qop == null ? "" : ", qop=auth, nc=00000001, cnonce=" + quoted(cnonce))
                + (given.containsKey("opaque") ? ", opaque=" + quoted(given.get("opaque")) : "");
    }

    private static String quoted(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
}

package io.github.xqrest.exchange;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Encodings;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.PathContainer;
import org.springframework.http.server.RequestPath;

/**
 * The request's path below the base path.
 *
 * @param segments decoded and without matrix parameters, as Spring and Spring Security see them; a trailing slash adds an empty segment
 * @param raw still percent-encoded
 * @param servletPrefix the context path and servlet path
 */
public record RoutePath(List<String> segments, String raw, String servletPrefix) {
    private static final Pattern DOTS = Pattern.compile("(^|[/\\\\])\\.\\.?($|[/\\\\])");

    /** Returns null if the request lies outside the base path. */
    public static @Nullable RoutePath of(RequestPath path, String basePath) {
        PathContainer within = path.pathWithinApplication();
        List<String> segments = new ArrayList<>();
        for (PathContainer.Element element : within.elements()) {
            if (element instanceof PathContainer.PathSegment segment && !segments.isEmpty()) {
                segments.set(segments.size() - 1, segment.valueToMatch());
            } else {
                segments.add("");
            }
        }
        String prefix =
                path.value().substring(0, path.value().length() - within.value().length());
        if (basePath.isEmpty()) {
            return new RoutePath(segments, within.value(), prefix);
        }
        List<String> base = List.of(basePath.substring(1).split("/"));
        if (segments.size() < base.size() || !segments.subList(0, base.size()).equals(base)) {
            return null;
        }
        return new RoutePath(
                segments.subList(base.size(), segments.size()),
                within.subPath(2 * base.size()).value(),
                prefix);
    }

    /** Returns the decoded path. An encoded slash stays encoded, so that it cannot pass for a separator. */
    public String decoded() {
        StringBuilder path = new StringBuilder();
        segments.forEach(segment -> path.append('/').append(segment.replace("/", "%2F")));
        return path.toString();
    }

    /** Returns the decoded path, with the given character in place of each encoded slash. */
    public String decoded(char encodedSlash) {
        return segments.stream()
                .map(segment -> "/" + segment.replace('/', encodedSlash))
                .collect(joining());
    }

    /** Refuses {@code .} and {@code ..} segments in any spelling, because a guard and a file system would see different paths. */
    public void requireCanonical() {
        for (String segment : segments) {
            if (segment.indexOf('.') >= 0 && DOTS.matcher(segment).find()) {
                throw HttpError.badRequest("The path has a . or .. segment.");
            }
        }
    }

    /** Undoes percent-encoding in a piece of a path. Text that is not validly encoded stays as it is. */
    public static String decode(String encoded) {
        return HttpError.orBadRequest(() -> Encodings.legal(Encodings.unescaped(encoded)));
    }

    /** Returns the same path with the trailing slash added or taken away. */
    public RoutePath toggleTrailingSlash() {
        if (raw.endsWith("/")) {
            return new RoutePath(
                    segments.subList(0, segments.size() - 1), raw.substring(0, raw.length() - 1), servletPrefix);
        }
        return new RoutePath(Stream.concat(segments.stream(), Stream.of("")).toList(), raw + "/", servletPrefix);
    }
}

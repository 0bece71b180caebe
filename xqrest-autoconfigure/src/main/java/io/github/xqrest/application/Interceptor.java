package io.github.xqrest.application;

import io.github.xqrest.engine.Origin;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.RoutePath;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/**
 * Code that runs at one of four points around a route's target.
 *
 * @param order lower values run first; equal values run in declared order
 * @param paths the path patterns that it applies to; empty for every XQuery route
 * @param action the code to run; at the two request points (as a guard) it can end the request by {@link Reply#end}
 */
public record Interceptor(
        Point point,
        int order,
        List<String> paths,
        Predicate<String> covers,
        String name,
        Origin origin,
        Consumer<Exchange> action) {
    public enum Point {
        BEFORE_REQUEST,
        AFTER_REQUEST,
        BEFORE_RESPONSE,
        AFTER_RESPONSE;

        public static @Nullable Point named(String label) {
            return Arrays.stream(values())
                    .filter(point -> point.label().equals(label))
                    .findFirst()
                    .orElse(null);
        }

        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }

        public boolean isGuard() {
            return this == BEFORE_REQUEST || this == AFTER_REQUEST;
        }
    }

    /** Throws IllegalArgumentException if a path is no Spring path pattern. */
    public static Interceptor of(
            Point point, int order, List<String> paths, String name, Origin origin, Consumer<Exchange> action) {
        // Some notations ignore letter case, so a guard has to as well.
        return new Interceptor(
                point, order, List.copyOf(paths), covering(paths, !point.isGuard()), name, origin, action);
    }

    public static Predicate<String> covering(List<String> paths, boolean caseSensitive) {
        PathPatternParser parser = new PathPatternParser();
        parser.setCaseSensitive(caseSensitive);
        List<PathPattern> patterns = paths.stream()
                .flatMap(path -> Stream.of(path, RoutePath.decode(path)))
                .distinct()
                .map(path -> parser.parse(normalizeSlashes("/" + path)))
                .toList();
        return path -> {
            PathContainer parsed = PathContainer.parsePath(
                    normalizeSlashes(path).replace("%", "%25").replace(";", "%3B"));
            return patterns.stream().anyMatch(pattern -> pattern.matches(parsed));
        };
    }

    public static String normalizeSlashes(String path) {
        String single = path.contains("//") ? path.replaceAll("/+", "/") : path;
        return single.length() > 1 && single.endsWith("/") ? single.substring(0, single.length() - 1) : single;
    }
}

package io.github.xqrest.routing;

import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.MediaRange;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A route that is chosen by path, method and media types.
 *
 * @param path null for a route that takes any path that nothing else serves
 * @param methods empty for all
 */
public record Route(
        @Nullable PathTemplate path,
        Set<String> methods,
        List<MediaRange> consumes,
        List<MediaRange> produces,
        Destination destination,
        Target target,
        Endpoint endpoint) {
    /** Returns whether no request could tell the two routes apart. */
    boolean duplicates(Route other) {
        return (methods.isEmpty() ? other.methods.isEmpty() : !Collections.disjoint(methods, other.methods))
                && essences(consumes).equals(essences(other.consumes))
                && essences(produces).equals(essences(other.produces))
                && parameters(produces).equals(parameters(other.produces));
    }

    private static Set<String> essences(List<MediaRange> ranges) {
        return ranges.isEmpty()
                ? Set.of(MediaRange.ALL.essence())
                : ranges.stream().map(MediaRange::essence).collect(Collectors.toSet());
    }

    private static Set<Map<String, String>> parameters(List<MediaRange> ranges) {
        return ranges.stream()
                .map(MediaRange::parameters)
                .filter(parameters -> !parameters.isEmpty())
                .collect(Collectors.toSet());
    }

    /** Creates a route of which only the path is known, and which answers 404. */
    public static Route unserved(PathTemplate path, Endpoint endpoint) {
        return new Route(
                path,
                Set.of(),
                List.of(),
                List.of(),
                new Destination(endpoint.path(), endpoint.origin().path(), "", ""),
                Route::refuse,
                endpoint);
    }

    private static void refuse(Exchange exchange, Map<String, String> variables) {
        throw HttpError.codeNotLoaded(404, null);
    }

    Route unserved() {
        return new Route(path, methods, consumes, produces, destination, Route::refuse, endpoint);
    }
}

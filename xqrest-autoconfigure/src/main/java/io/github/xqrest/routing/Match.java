package io.github.xqrest.routing;

import io.github.xqrest.exchange.Destination;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/**
 * The outcome of routing.
 *
 * @param negotiated the type that Accept and {@code produces} agreed on
 * @param variesByAccept whether another Accept header could have given another answer
 */
public record Match(
        Destination destination,
        Target target,
        Map<String, String> variables,
        @Nullable MediaType negotiated,
        boolean variesByAccept) {
    /** Creates a match for a target that runs no module, such as a redirect or a static file. */
    public Match(String template, Target target) {
        this(new Destination(template, "", "", ""), target);
    }

    public Match(Destination destination, Target target) {
        this(destination, target, Map.of(), null, false);
    }
}

package io.github.xqrest.routing;

import io.github.xqrest.exchange.Exchange;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a route runs. It writes the exchange's reply and sends nothing. */
public interface Target {
    void run(Exchange exchange, Map<String, String> pathVariables);

    /** Throws if the caller may not reach this target. Runs before XQuery interceptors, and before the body is read. */
    default void authorize(Exchange exchange) {}

    /** Returns the time limit for the whole request, or null if the configured one applies. */
    default @Nullable Duration timeout() {
        return null;
    }
}

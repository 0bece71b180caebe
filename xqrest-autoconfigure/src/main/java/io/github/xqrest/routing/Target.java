package io.github.xqrest.routing;

import io.github.xqrest.exchange.Exchange;
import java.util.Map;

/** What a route runs. It writes the exchange's reply and sends nothing. */
public interface Target {
    void run(Exchange exchange, Map<String, String> pathVariables);

    /** Throws if the caller may not reach this target. Runs before XQuery interceptors, and before the body is read. */
    default void authorize(Exchange exchange) {}
}

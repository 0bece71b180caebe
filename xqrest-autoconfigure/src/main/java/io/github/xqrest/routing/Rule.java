package io.github.xqrest.routing;

import io.github.xqrest.exchange.Exchange;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A route that decides for itself whether it matches. Rules are tried in order, after the routes with templates. */
public interface Rule {
    /** Returns null to pass the request on. A rule may run XQuery, but the writes of that code are rolled back. */
    @Nullable
    Match match(Exchange exchange);

    List<Endpoint> endpoints();
}

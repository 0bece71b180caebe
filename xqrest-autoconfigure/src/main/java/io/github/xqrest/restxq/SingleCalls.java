package io.github.xqrest.restxq;

import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.limits.StoppedException;
import io.github.xqrest.exchange.Exchange;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;

/** Tracks the running calls of {@code %rest:single} functions. A client's new call stops its previous call. */
final class SingleCalls {
    private final Map<List<String>, Deadline> running = new ConcurrentHashMap<>();

    GroundedValue call(String key, Exchange exchange, Supplier<GroundedValue> function) {
        List<String> client = List.of(exchange.request().getSession().getId(), key);
        Deadline deadline = exchange.work().deadline();
        Deadline older = running.put(client, deadline);
        if (older != null && older != deadline) {
            older.stop(StoppedException.Reason.SUPERSEDED);
        }
        try {
            return function.get();
        } finally {
            running.remove(client, deadline);
        }
    }
}

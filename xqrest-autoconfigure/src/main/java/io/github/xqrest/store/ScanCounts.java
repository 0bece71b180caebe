package io.github.xqrest.store;

import io.github.xqrest.engine.Diagnostics;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;

/** Counts the documents that have been parsed because no index narrowed their collection, by the template of their route. */
public final class ScanCounts {
    private final Map<String, LongAdder> byRoute =
            new ConcurrentHashMap<>(Map.of(Diagnostics.NO_ROUTE, new LongAdder()));
    private final List<BiConsumer<String, LongAdder>> listeners = new CopyOnWriteArrayList<>();

    public void count(String route) {
        LongAdder counter = byRoute.get(route);
        if (counter == null) {
            LongAdder first = byRoute.computeIfAbsent(route, key -> new LongAdder());
            listeners.forEach(listener -> listener.accept(route, first));
            counter = first;
        }
        counter.increment();
    }

    public long total() {
        return byRoute.values().stream().mapToLong(LongAdder::sum).sum();
    }

    /** Hands over the counter of each route, now and when a route first scans. A counter may come more than once. */
    public void subscribe(BiConsumer<String, LongAdder> listener) {
        listeners.add(listener);
        byRoute.forEach(listener);
    }
}

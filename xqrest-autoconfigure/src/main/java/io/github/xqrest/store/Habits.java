package io.github.xqrest.store;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Knows the routes that have lately needed no more than one read. Only those are worth trying without a snapshot. */
final class Habits {
    /** With fewer, a route that sometimes reads on would often pay for a check. */
    private static final int RUNS_IN_A_ROW = 8;

    private static final int MOST_ROUTES = 10_000;

    private final Map<Object, AtomicInteger> streaks = new ConcurrentHashMap<>();

    boolean readsOnce(Object route) {
        AtomicInteger streak = streaks.get(route);
        return streak != null && streak.get() >= RUNS_IN_A_ROW;
    }

    void note(Object route, boolean readOnce) {
        if (!readOnce) {
            streaks.remove(route);
        } else if (!readsOnce(route)) {
            if (streaks.size() >= MOST_ROUTES) {
                streaks.clear();
            }
            streaks.computeIfAbsent(route, key -> new AtomicInteger()).incrementAndGet();
        }
    }
}

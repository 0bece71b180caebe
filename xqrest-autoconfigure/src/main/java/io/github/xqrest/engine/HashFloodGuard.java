package io.github.xqrest.engine;

import java.util.HashMap;
import java.util.Map;

/** Guards against hash flooding. Saxon's tables take quadratic time over names that were made to share one hash code. */
public final class HashFloodGuard {
    /** Fewer names than this cannot do harm, and are not worth the count. */
    public static final int HARMLESS = 64;

    private final Map<Integer, Integer> counts = new HashMap<>();

    /** @param name a name that has not been added before */
    public void add(String name) {
        if (counts.merge(name.hashCode(), 1, Integer::sum) > HARMLESS) {
            throw QueryException.of("xqrest:limit", "Too many names have the same hash code.");
        }
    }
}

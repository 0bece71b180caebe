package io.github.xqrest.support;

import java.util.Set;
import java.util.stream.Stream;

/** Tells a test when requests have come to wait in the store, by the stacks of this JVM's threads. */
public final class Waiters {
    private static final Set<String> WAITS = Set.of("awaitTurn", "awaitOnce");

    private Waiters() {}

    /** Returns when at least so many threads wait. */
    public static void await(int count) {
        Patience.await().until(() -> count() >= count);
    }

    /** Returns how many threads wait for a lock or a permit. */
    public static long count() {
        return Thread.getAllStackTraces().values().stream()
                .filter(stack -> Stream.of(stack)
                        .anyMatch(frame -> frame.getClassName().startsWith("io.github.xqrest.store.isolation.")
                                && WAITS.contains(frame.getMethodName())))
                .count();
    }
}

package io.github.xqrest.engine.resources;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Lets holders of one key take turns. Unlike a lock, a turn may be ended by any thread. */
public final class Turns<K> {
    private final Map<K, CountDownLatch> taken = new ConcurrentHashMap<>();

    /** Returns what ends the turn, or null if it did not come in time. */
    public @Nullable Runnable take(K key, Duration timeout) {
        CountDownLatch ended = new CountDownLatch(1);
        long deadline = System.nanoTime() + timeout.toNanos();
        try {
            for (CountDownLatch other = taken.putIfAbsent(key, ended);
                    other != null;
                    other = taken.putIfAbsent(key, ended)) {
                if (!other.await(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                    return null;
                }
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            return null;
        }
        return () -> {
            taken.remove(key);
            ended.countDown();
        };
    }
}

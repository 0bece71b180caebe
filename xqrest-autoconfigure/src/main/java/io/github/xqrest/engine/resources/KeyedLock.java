package io.github.xqrest.engine.resources;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A mutex for each key. It is not reentrant, and any thread may release it. */
public final class KeyedLock<K> {
    private final Map<K, CountDownLatch> held = new ConcurrentHashMap<>();

    /** Returns the action that releases the lock, or null on a timeout or an interrupt. */
    public @Nullable Runnable tryLock(K key, Duration timeout) {
        CountDownLatch ended = new CountDownLatch(1);
        long deadline = System.nanoTime() + timeout.toNanos();
        try {
            for (CountDownLatch other = held.putIfAbsent(key, ended);
                    other != null;
                    other = held.putIfAbsent(key, ended)) {
                if (!other.await(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                    return null;
                }
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            return null;
        }
        return () -> {
            held.remove(key);
            ended.countDown();
        };
    }
}

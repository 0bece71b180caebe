package io.github.xqrest.engine.limits;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.function.SingletonSupplier;

/** Stops the query that has allocated most when the heap is about to fill, before another thread runs out of memory. */
final class HeapGuard {
    private static final Logger log = LoggerFactory.getLogger(HeapGuard.class);
    private static final double FULL = 0.8;

    /** A query is blamed only if the heap has grown by this fraction since the query was first seen. */
    private static final double MIN_GROWTH = 0.04;

    private static final long TIME_TO_UNWIND_NANOS = 1_000_000_000;

    private final long heap = Runtime.getRuntime().maxMemory();
    private final Map<Deadline, Start> starts = new HashMap<>();
    private final Supplier<List<MemoryPoolMXBean>> pools =
            SingletonSupplier.of(() -> ManagementFactory.getMemoryPoolMXBeans().stream()
                    .filter(pool -> pool.getType() == MemoryType.HEAP)
                    .toList());
    private long stoppedAt;

    /** The readings when an evaluation was first seen. {@code used} is the lowest heap usage since then. */
    private record Start(long time, long allocated, long used) {}

    /** Only the watchdog's thread may call this method. */
    void check(Set<Deadline> running, long now) {
        starts.keySet().retainAll(running);
        if (running.isEmpty()) {
            return;
        }
        long suspected = survivors(false);
        running.forEach(
                deadline -> starts.computeIfAbsent(deadline, key -> new Start(now, allocatedBy(key), suspected)));
        noteLevel(suspected);
        if (culprit(suspected, now) == null
                || (now - stoppedAt < TIME_TO_UNWIND_NANOS && running.stream().anyMatch(Deadline::isStopped))) {
            return;
        }
        // The old generation has garbage too, and only a full collection tells how much.
        System.gc();
        long live = survivors(true);
        Deadline culprit = culprit(live, now);
        if (culprit != null) {
            log.warn("A query is stopped, because {} of the heap's {} MB are in use.", live >> 20, heap >> 20);
            culprit.stop(StoppedException.Reason.OUT_OF_MEMORY);
            stoppedAt = System.nanoTime();
        }
        noteLevel(live);
    }

    private void noteLevel(long used) {
        starts.replaceAll(
                (deadline, start) -> used < start.used ? new Start(start.time, start.allocated, used) : start);
    }

    private @Nullable Deadline culprit(long used, long now) {
        return used < FULL * heap
                ? null
                : starts.entrySet().stream()
                        .filter(entry ->
                                !entry.getKey().isStopped() && used - entry.getValue().used > MIN_GROWTH * heap)
                        .map(entry -> Map.entry(entry.getKey(), blame(entry.getKey(), entry.getValue(), now)))
                        .filter(blamed -> blamed.getValue() > MIN_GROWTH * heap)
                        .max(Map.Entry.comparingByValue())
                        .map(Map.Entry::getKey)
                        .orElse(null);
    }

    /** The JVM does not count the allocations of virtual threads. Their running time stands in, at a byte a nanosecond. */
    private static long blame(Deadline deadline, Start start, long now) {
        return start.allocated < 0 ? now - start.time : allocatedBy(deadline) - start.allocated;
    }

    private static long allocatedBy(Deadline deadline) {
        return ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads
                        && threads.isThreadAllocatedMemorySupported()
                ? threads.getThreadAllocatedBytes(deadline.threadId())
                : -1;
    }

    /** @param collected whether to go by the last collection for the old generation too, and not by its present size */
    private long survivors(boolean collected) {
        long used = 0;
        for (MemoryPoolMXBean pool : pools.get()) {
            MemoryUsage usage =
                    pool.isUsageThresholdSupported() && !collected ? pool.getUsage() : pool.getCollectionUsage();
            used += usage == null ? 0 : usage.getUsed();
        }
        return used;
    }
}

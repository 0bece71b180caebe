package io.github.xqrest.engine.limits;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Stops executions that are past their deadline, or that fill the heap. Reading the clock in every loop would be too slow, so a thread does
 * it and raises one flag, which is all that running code looks at.
 */
public final class Watchdog implements AutoCloseable {
    private static final long TICK_MILLIS = 25;

    private final Set<Execution> running = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService timer;
    private final AtomicLong timeouts = new AtomicLong();
    private final HeapGuard heap = new HeapGuard();
    private volatile boolean someMustStop;

    public Watchdog() {
        CustomizableThreadFactory threads = new CustomizableThreadFactory("xqrest-deadline-");
        threads.setDaemon(true);
        timer = Executors.newSingleThreadScheduledExecutor(threads);
        timer.scheduleWithFixedDelay(this::tick, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Whatever it threw would end the schedule, and with it all deadlines. */
    private void tick() {
        try {
            long now = System.nanoTime();
            flagThoseToStop(now);
            heap.check(running, now);
            flagThoseToStop(now);
        } catch (RuntimeException | VirtualMachineError | LinkageError failure) {
            someMustStop = true;
        }
    }

    private void flagThoseToStop(long now) {
        boolean found = false;
        for (Execution execution : running) {
            if (execution.stopIfOverdue(now)) {
                timeouts.incrementAndGet();
            }
            found |= execution.isStopped();
        }
        someMustStop = found;
    }

    /** How many executions have run out of time. */
    public long timeouts() {
        return timeouts.get();
    }

    void watch(Execution execution) {
        running.add(execution);
    }

    void forget(Execution execution) {
        running.remove(execution);
    }

    void check() {
        if (someMustStop) {
            unwindIfStopped();
        }
    }

    public static void unwindIfStopped() {
        Execution execution = Execution.current();
        if (execution != null && execution.isRunning() && execution.isStopped()) {
            throw new Unwind();
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }

    /** An Error, because Saxon wraps any exception once per function call on its way out. */
    @SuppressWarnings("serial")
    static final class Unwind extends Error {
        Unwind() {
            super(null, null, false, false);
        }
    }
}

package io.github.xqrest.engine.limits;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Stops evaluations that are past their deadline, or that fill the heap. Reading the clock in every loop would be too slow, so a timer
 * thread reads it and raises one flag, which is all that running code checks.
 */
public final class Watchdog implements AutoCloseable {
    private static final long TICK_MILLIS = 25;
    private static final int STEPS_BETWEEN_CHECKS = 1024;

    private final Set<Deadline> running = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService timer;
    private final AtomicLong timeouts = new AtomicLong();
    private final HeapGuard heap = new HeapGuard();
    private volatile boolean stopRequested;

    public Watchdog() {
        CustomizableThreadFactory threads = new CustomizableThreadFactory("xqrest-deadline-");
        threads.setDaemon(true);
        timer = Executors.newSingleThreadScheduledExecutor(threads);
        timer.scheduleWithFixedDelay(this::tick, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** This method must not throw, because that would end the schedule, and with it all deadlines. */
    private void tick() {
        try {
            long now = System.nanoTime();
            updateStopFlag(now);
            heap.check(running, now);
            updateStopFlag(now);
        } catch (RuntimeException | VirtualMachineError | LinkageError failure) {
            stopRequested = true;
        }
    }

    private void updateStopFlag(long now) {
        boolean found = false;
        for (Deadline deadline : running) {
            if (deadline.stopIfOverdue(now)) {
                timeouts.incrementAndGet();
            }
            found |= deadline.isStopped();
        }
        stopRequested = found;
    }

    /** Returns how many evaluations have run out of time. */
    public long timeouts() {
        return timeouts.get();
    }

    void watch(Deadline deadline) {
        running.add(deadline);
    }

    void unwatch(Deadline deadline) {
        running.remove(deadline);
    }

    /** Is cheaper than {@link #unwindIfStopped} while no evaluation is to stop. */
    public void check() {
        if (stopRequested) {
            unwindIfStopped();
        }
    }

    public static void unwindIfStopped() {
        Deadline deadline = Deadline.current();
        if (deadline != null && deadline.mustUnwind()) {
            throw new Unwind();
        }
    }

    /** For a loop whose steps are too quick to check each. */
    public static void unwindIfStopped(long step) {
        if (step % STEPS_BETWEEN_CHECKS == STEPS_BETWEEN_CHECKS - 1) {
            unwindIfStopped();
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }

    /** Aborts an evaluation. It is an Error, because Saxon wraps any exception once per function call on the way out. */
    @SuppressWarnings("serial")
    public static final class Unwind extends Error {
        Unwind() {
            super(null, null, false, false);
        }
    }
}

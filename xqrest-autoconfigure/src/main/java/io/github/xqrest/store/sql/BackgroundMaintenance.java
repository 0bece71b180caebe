package io.github.xqrest.store.sql;

import io.github.xqrest.engine.Values;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the store's background jobs in short steps, on one thread that ends when no job has anything to do. */
public final class BackgroundMaintenance implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(BackgroundMaintenance.class);
    private static final Duration BACK_OFF = Duration.ofSeconds(5);
    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(20);

    private final Supplier<@Nullable Platform> platform;
    private final List<Job> jobs = new CopyOnWriteArrayList<>();
    private @Nullable Thread thread;
    private boolean woken;
    private long failedAt = System.nanoTime() - BACK_OFF.toNanos();
    private volatile boolean closed;

    public interface Job {
        /** Returns whether there is more to do. */
        boolean step(Platform platform);
    }

    /** @param platform returns null until the tables are known to exist */
    public BackgroundMaintenance(Supplier<@Nullable Platform> platform) {
        this.platform = platform;
    }

    public void add(Job job) {
        jobs.add(job);
    }

    public synchronized void wake() {
        woken = true;
        Platform database = platform.get();
        if (thread == null && !closed && database != null && System.nanoTime() - failedAt > BACK_OFF.toNanos()) {
            thread = new Thread(() -> work(database), "xqrest-store");
            thread.setDaemon(true);
            thread.start();
        }
    }

    private void work(Platform database) {
        boolean finished = false;
        try {
            while (consumeWakeUp()) {
                for (Job job : jobs) {
                    if (job.step(database)) {
                        wake();
                    }
                }
            }
            finished = true;
        } catch (RuntimeException failure) {
            log.warn(
                    "The store's background work has stopped, and goes on when it is next needed: {}",
                    Values.oneLine(String.valueOf(failure.getMessage())));
            log.debug("The cause", failure);
        } finally {
            if (!finished) {
                endAfterFailure();
            }
        }
    }

    private synchronized boolean consumeWakeUp() {
        boolean more = woken && !closed;
        woken = false;
        if (!more) {
            thread = null;
            notifyAll();
        }
        return more;
    }

    private synchronized void endAfterFailure() {
        failedAt = System.nanoTime();
        thread = null;
        notifyAll();
    }

    /** Pauses a job, but not beyond the application's shutdown. */
    public synchronized void pause(Duration time) {
        await(() -> closed, time);
    }

    /** Waits for the jobs, and returns whether they have nothing left to do. */
    public synchronized boolean awaitIdle(Duration timeout) {
        return await(() -> thread == null, timeout);
    }

    private boolean await(BooleanSupplier condition, Duration timeout) {
        long deadline = System.nanoTime() + timeout.toNanos();
        try {
            while (!condition.getAsBoolean() && deadline - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        }
        return condition.getAsBoolean();
    }

    /** Does not interrupt the thread, because H2 would then close its file. */
    @Override
    public synchronized void close() {
        closed = true;
        notifyAll();
        awaitIdle(SHUTDOWN_TIMEOUT);
    }
}

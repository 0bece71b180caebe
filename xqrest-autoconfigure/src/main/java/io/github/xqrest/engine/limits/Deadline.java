package io.github.xqrest.engine.limits;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The time that the XQuery of one unit of work may use, over all its calls, and the means to stop that XQuery. Saxon passes nothing through
 * its evaluation, so the deadline is bound to the thread, together with the unit of work that owns it.
 */
public final class Deadline {
    /** The setting that gives the time limit, unless a route or a job declares its own. */
    public static final String PROPERTY = "xqrest.limits.timeout";

    public static final String ANNOTATION = "%xqrest:timeout";

    /** Databases take a time limit in milliseconds, as an int. */
    public static final Duration LONGEST = Duration.ofDays(20);

    private static final ThreadLocal<@Nullable Deadline> CURRENT = new ThreadLocal<>();

    private final Watchdog watchdog;
    private Duration timeout;
    private String setting = PROPERTY;
    private final int hash = ThreadLocalRandom.current().nextInt();
    private long nanosLeft;
    private volatile long endsAt;
    private volatile StoppedException.@Nullable Reason stopped;
    private @Nullable Object owner;
    private volatile boolean running;
    private boolean guarded;
    private volatile long threadId;
    private volatile @Nullable Long partEndsAt;
    private volatile boolean partOverdue;

    public Deadline(Watchdog watchdog, Duration timeout) {
        this.watchdog = watchdog;
        this.timeout = timeout;
        this.nanosLeft = timeout.toNanos();
    }

    public static @Nullable Deadline current() {
        return CURRENT.get();
    }

    /** Undoes a binding to the thread. */
    public interface Binding extends AutoCloseable {
        @Override
        void close();
    }

    /** Binds this deadline, and the unit of work that owns it, to the thread. */
    public Binding bind(Object unitOfWork) {
        Deadline outer = CURRENT.get();
        CURRENT.set(this);
        owner = unitOfWork;
        return () -> CURRENT.set(outer);
    }

    public @Nullable Object owner() {
        return owner;
    }

    /** Replaces the time limit by that of a route or a job. The time that has been used still counts. */
    public synchronized void declare(Duration limit, String source) {
        long more = limit.minus(timeout).toNanos();
        nanosLeft += more;
        endsAt = endsAt + more;
        timeout = limit;
        setting = source;
    }

    /** Returns the property or annotation that has set the limit. */
    public String setting() {
        return setting;
    }

    public Duration timeLeft() {
        return Duration.ofNanos(running ? endsAt - System.nanoTime() : nanosLeft);
    }

    public Duration timeUsed() {
        return timeout.minus(timeLeft());
    }

    /** May be called from any thread. */
    public void stop(StoppedException.Reason reason) {
        if (stopped == null) {
            stopped = reason;
        }
    }

    /** Runs an evaluation on the clock. Nested evaluations share the deadline of the outermost. */
    public <T> T timed(Supplier<T> evaluation) {
        if (running) {
            return evaluation.get();
        }
        throwIfStopped();
        threadId = Thread.currentThread().getId();
        endsAt = System.nanoTime() + nanosLeft;
        running = true;
        watchdog.watch(this);
        try {
            return evaluation.get();
        } catch (Watchdog.Unwind unwind) {
            throw new StoppedException(requireNonNull(stopped), setting);
        } finally {
            if (!guarded) {
                watchdog.unwatch(this);
            }
            nanosLeft = endsAt - System.nanoTime();
            running = false;
        }
    }

    /** Does work for which the clock stands still but the memory limit holds, such as serializing a result that is read lazily. */
    public <T extends @Nullable Object> T guarded(Supplier<T> step) {
        if (running || guarded) {
            return step.get();
        }
        guarded = true;
        threadId = Thread.currentThread().getId();
        watchdog.watch(this);
        try {
            return step.get();
        } catch (Watchdog.Unwind unwind) {
            throw new StoppedException(requireNonNull(stopped), setting);
        } finally {
            watchdog.unwatch(this);
            guarded = false;
        }
    }

    boolean mustUnwind() {
        return running ? isStopped() : guarded && stopped == StoppedException.Reason.OUT_OF_MEMORY;
    }

    /** Does something that is not the query's work, such as waiting for the client, with the clock stopped. */
    public <T> T paused(Supplier<T> waiting) {
        if (!running) {
            return waiting.get();
        }
        watchdog.unwatch(this);
        long start = System.nanoTime();
        try {
            return waiting.get();
        } finally {
            postpone(System.nanoTime() - start);
            watchdog.watch(this);
        }
    }

    private synchronized void postpone(long nanos) {
        Long part = partEndsAt;
        endsAt = endsAt + nanos;
        partEndsAt = part == null ? null : (Long) (part + nanos);
    }

    /** Runs a part of the current evaluation under a shorter limit. Returns null if the part exceeds that limit. */
    public <T> @Nullable T limited(Duration limit, Supplier<T> part) {
        Long outer = partEndsAt;
        long own = System.nanoTime() + Math.min(limit.toNanos(), timeout.toNanos());
        partEndsAt = outer != null && outer - own < 0 ? outer : (Long) own;
        try {
            return part.get();
        } catch (Watchdog.Unwind unwind) {
            if (stopped != null || System.nanoTime() - own < 0) {
                throw unwind;
            }
            return null;
        } finally {
            endPart(outer);
        }
    }

    private synchronized void endPart(@Nullable Long outerEnd) {
        partEndsAt = outerEnd;
        partOverdue = false;
    }

    private void throwIfStopped() {
        StoppedException.Reason reason = stopped;
        if (reason != null) {
            throw new StoppedException(reason, setting);
        }
    }

    public boolean isRunning() {
        return running;
    }

    long threadId() {
        return threadId;
    }

    /** Whether the whole evaluation has been stopped, and not only a part with a limit of its own. */
    public boolean hasStoppedForGood() {
        return stopped != null;
    }

    boolean isStopped() {
        return stopped != null || partOverdue;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    /** The watchdog keeps deadlines in a set, and the first identity hash of an object is a slow call into the JVM. */
    @Override
    public int hashCode() {
        return hash;
    }

    /** Returns whether this call has stopped the evaluation. */
    synchronized boolean stopIfOverdue(long now) {
        Long part = partEndsAt;
        partOverdue = part != null && now - part > 0;
        boolean overdue = running && stopped == null && now - endsAt > 0;
        if (overdue) {
            stop(StoppedException.Reason.TIMED_OUT);
        }
        return overdue;
    }
}

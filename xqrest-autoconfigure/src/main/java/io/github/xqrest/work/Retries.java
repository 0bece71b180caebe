package io.github.xqrest.work;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.limits.Deadline;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The retry policy of one unit of work. Code that meets a conflict calls {@link #conflict}. A retry is possible while a caller catches
 * {@link Restart}, nothing has happened that a rollback cannot undo, and the lock timeout has not run out.
 */
public final class Retries {
    /** Lock waits end a little before the deadline, so that the client is told of the lock and not of a timeout. */
    private static final int LOCK_TIMEOUT_PERCENT = 90;

    private final Deadline deadline;
    private final Map<Class<?>, Object> shared = new HashMap<>();
    private @Nullable Long lockDeadline;
    private boolean restartCaught;
    private boolean notRetryable;

    Retries(Deadline deadline) {
        this.deadline = deadline;
    }

    /** Sets whether a caller catches {@link Restart} and repeats everything since {@link #markRetryPoint}. Returns the old value. */
    boolean setRestartCaught(boolean caught) {
        boolean before = restartCaught;
        restartCaught = caught;
        return before;
    }

    /** Makes this the point from which a retry starts. Earlier side effects will not be repeated, so they no longer prevent one. */
    public void markRetryPoint() {
        notRetryable = false;
    }

    /** Forgets the earlier attempts, because they have committed. */
    void reset() {
        shared.clear();
        lockDeadline = null;
        notRetryable = false;
    }

    public void markNotRetryable() {
        notRetryable = true;
    }

    public boolean isRetryable() {
        return restartCaught && !notRetryable;
    }

    void startClock() {
        if (lockDeadline == null) {
            lockDeadline = System.nanoTime() + deadline.timeLeft().toNanos() / 100 * LOCK_TIMEOUT_PERCENT;
        }
    }

    /** Returns how much longer the unit of work may wait for locks and retries, over all its attempts. */
    public Duration lockTimeout() {
        startClock();
        return Duration.ofNanos(Math.max(0, requireNonNull(lockDeadline) - System.nanoTime()));
    }

    /** Throws {@link Restart} if a retry is possible. Otherwise returns the failure, for the caller to throw. */
    public <T extends RuntimeException> T conflict(T failure) {
        if (isRetryable() && !lockTimeout().isZero()) {
            throw new Restart(failure);
        }
        return failure;
    }

    /** Returns the one instance of a type that all attempts share, and creates it at the first call. */
    public <T> T acrossAttempts(Class<T> type, Supplier<T> create) {

        return type.cast(shared.computeIfAbsent(type, key -> create.get()));
    }
}

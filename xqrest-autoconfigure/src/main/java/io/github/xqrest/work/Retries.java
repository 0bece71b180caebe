package io.github.xqrest.work;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.limits.Deadline;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Decides whether a conflict is settled by running the work again, and keeps what one attempt leaves for the next. */
public final class Retries {
    /** Waiting ends a little before the deadline, so that the answer names the lock and not the time. */
    private static final int SHARE_FOR_WAITING_PERCENT = 90;

    private final Deadline deadline;
    private @Nullable Map<Class<?>, Object> kept;
    private @Nullable Long lockDeadline;
    private boolean supervised;
    private boolean ruledOut;

    Retries(Deadline deadline) {
        this.deadline = deadline;
    }

    /** Says whether a caller is ready to catch {@link Restart} and to repeat all since {@link #beginAnew}. Returns the earlier setting. */
    boolean setSupervised(boolean ready) {
        boolean before = supervised;
        supervised = ready;
        return before;
    }

    /** What has happened so far will not be repeated, so it rules nothing out. */
    public void beginAnew() {
        ruledOut = false;
    }

    public void ruleOut() {
        ruledOut = true;
    }

    public boolean isRetryable() {
        return supervised && !ruledOut;
    }

    void startClock() {
        if (lockDeadline == null) {
            lockDeadline = System.nanoTime() + deadline.timeLeft().toNanos() / 100 * SHARE_FOR_WAITING_PERCENT;
        }
    }

    /** How much longer conflicts may hold the work up, over all its attempts. */
    public Duration lockTimeout() {
        startClock();
        return Duration.ofNanos(Math.max(0, requireNonNull(lockDeadline) - System.nanoTime()));
    }

    /** Unwinds for another attempt if there can be one; otherwise returns the failure, for the caller to throw. */
    public <T extends RuntimeException> T conflict(T failure) {
        if (isRetryable() && !lockTimeout().isZero()) {
            throw new Restart(failure);
        }
        return failure;
    }

    public <T> T kept(Class<T> type, Supplier<T> create) {
        if (kept == null) {
            kept = new HashMap<>();
        }
        return type.cast(kept.computeIfAbsent(type, key -> create.get()));
    }
}

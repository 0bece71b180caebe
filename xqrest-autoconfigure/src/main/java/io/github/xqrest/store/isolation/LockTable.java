package io.github.xqrest.store.isolation;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A lock manager within this process. It grants locks first come, first served, and finds deadlocks in the waits-for graph. */
final class LockTable {
    /** The threshold is high, because these locks cost only memory. */
    private static final int CAPACITY = 20_000;

    private static final long DEADLOCK_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final ReentrantLock guard = new ReentrantLock();
    private final Condition changed = guard.newCondition();
    private final Map<Lock, Claims> claims = new HashMap<>();

    private static final class Claims {
        final Map<Holder, Lock.Mode> granted = new HashMap<>(4);
        final Map<Holder, Lock.Mode> waiting = new LinkedHashMap<>(4);
    }

    LockHolder newHolder() {
        return new Holder();
    }

    boolean isIdle() {
        guard.lock();
        try {
            return claims.isEmpty();
        } finally {
            guard.unlock();
        }
    }

    private final class Holder implements LockHolder {
        private final Set<Lock> held = new HashSet<>();
        private @Nullable Claims awaited;
        private Waiter role = Waiter.RETRYABLE;

        @Override
        public boolean take(SortedMap<Lock, Lock.Mode> locks, Duration timeout, Waiter waiter) {
            guard.lock();
            try {
                role = waiter;
                for (Map.Entry<Lock, Lock.Mode> wanted : locks.entrySet()) {
                    if (!take(wanted.getKey(), wanted.getValue(), timeout)) {
                        return false;
                    }
                }
                return true;
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
                return false;
            } finally {
                guard.unlock();
            }
        }

        private boolean take(Lock lock, Lock.Mode mode, Duration timeout) throws InterruptedException {
            Claims others = claims.computeIfAbsent(lock, key -> new Claims());
            others.waiting.put(this, others.granted.getOrDefault(this, mode).with(mode));
            awaited = others;
            long deadline = System.nanoTime() + timeout.toNanos();
            try {
                while (!blockers().isEmpty()) {
                    long left = deadline - System.nanoTime();
                    if (left <= 0 || (role == Waiter.WRITER && waitsFor(this, new HashSet<>()))) {
                        changed.signalAll();
                        return false;
                    }
                    changed.awaitNanos(Math.min(left, DEADLOCK_CHECK_NANOS));
                }
                others.granted.merge(this, mode, Lock.Mode::with);
                held.add(lock);
                return true;
            } finally {
                awaited = null;
                others.waiting.remove(this);
                dropIfUnused(lock, others);
            }
        }

        /** Returns whom this holder waits for. An upgrade skips the queue, because the waiters may be waiting for this holder. */
        private List<Holder> blockers() {
            Claims others = requireNonNull(awaited);
            Lock.Mode wanted = requireNonNull(others.waiting.get(this));
            List<Holder> blockers = new ArrayList<>(0);
            others.granted.forEach((other, mode) -> {
                if (other != this && mode.conflictsWith(wanted)) {
                    blockers.add(other);
                }
            });
            if (!others.granted.containsKey(this)) {
                for (Map.Entry<Holder, Lock.Mode> earlier : others.waiting.entrySet()) {
                    if (earlier.getKey() == this) {
                        break;
                    }
                    if (earlier.getValue().conflictsWith(wanted)) {
                        blockers.add(earlier.getKey());
                    }
                }
            }
            return blockers;
        }

        private boolean waitsFor(Holder target, Set<Holder> seen) {
            return awaited != null
                    && role != Waiter.RETRYABLE
                    && seen.add(this)
                    && blockers().stream().anyMatch(other -> other == target || other.waitsFor(target, seen));
        }

        @Override
        public int capacity() {
            return CAPACITY;
        }

        @Override
        public void release() {
            guard.lock();
            try {
                for (Lock lock : held) {
                    Claims others = requireNonNull(claims.get(lock));
                    others.granted.remove(this);
                    dropIfUnused(lock, others);
                }
                held.clear();
                changed.signalAll();
            } finally {
                guard.unlock();
            }
        }

        private void dropIfUnused(Lock lock, Claims others) {
            if (others.granted.isEmpty() && others.waiting.isEmpty()) {
                claims.remove(lock);
            }
        }
    }
}

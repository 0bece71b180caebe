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
    private static final int ESCALATION_THRESHOLD = 20_000;

    private static final long DEADLOCK_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final ReentrantLock latch = new ReentrantLock();
    private final Condition changed = latch.newCondition();
    private final Map<Lock, LockQueue> queues = new HashMap<>();

    private static final class LockQueue {
        final Map<Holder, Lock.Mode> granted = new HashMap<>(4);
        final Map<Holder, Lock.Mode> waiting = new LinkedHashMap<>(4);
    }

    LockHolder newHolder() {
        return new Holder();
    }

    boolean isIdle() {
        latch.lock();
        try {
            return queues.isEmpty();
        } finally {
            latch.unlock();
        }
    }

    private final class Holder implements LockHolder {
        private final Set<Lock> held = new HashSet<>();
        private @Nullable LockQueue awaited;
        private Waiter role = Waiter.RETRYABLE;

        @Override
        public boolean acquire(SortedMap<Lock, Lock.Mode> locks, Duration timeout, Waiter waiter) {
            latch.lock();
            try {
                role = waiter;
                for (Map.Entry<Lock, Lock.Mode> wanted : locks.entrySet()) {
                    if (!acquire(wanted.getKey(), wanted.getValue(), timeout)) {
                        return false;
                    }
                }
                return true;
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
                return false;
            } finally {
                latch.unlock();
            }
        }

        private boolean acquire(Lock lock, Lock.Mode mode, Duration timeout) throws InterruptedException {
            LockQueue queue = queues.computeIfAbsent(lock, key -> new LockQueue());
            queue.waiting.put(this, queue.granted.getOrDefault(this, mode).with(mode));
            awaited = queue;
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
                queue.granted.merge(this, mode, Lock.Mode::with);
                held.add(lock);
                return true;
            } finally {
                awaited = null;
                queue.waiting.remove(this);
                dropIfUnused(lock, queue);
            }
        }

        /** Returns whom this holder waits for. An upgrade skips the queue, because the waiters may be waiting for this holder. */
        private List<Holder> blockers() {
            LockQueue queue = requireNonNull(awaited);
            Lock.Mode wanted = requireNonNull(queue.waiting.get(this));
            List<Holder> blockers = new ArrayList<>(0);
            queue.granted.forEach((other, mode) -> {
                if (other != this && mode.conflictsWith(wanted)) {
                    blockers.add(other);
                }
            });
            if (!queue.granted.containsKey(this)) {
                for (Map.Entry<Holder, Lock.Mode> earlier : queue.waiting.entrySet()) {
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
        public int escalationThreshold() {
            return ESCALATION_THRESHOLD;
        }

        @Override
        public void release() {
            latch.lock();
            try {
                for (Lock lock : held) {
                    LockQueue queue = requireNonNull(queues.get(lock));
                    queue.granted.remove(this);
                    dropIfUnused(lock, queue);
                }
                held.clear();
                changed.signalAll();
            } finally {
                latch.unlock();
            }
        }

        private void dropIfUnused(Lock lock, LockQueue queue) {
            if (queue.granted.isEmpty() && queue.waiting.isEmpty()) {
                queues.remove(lock);
            }
        }
    }
}

package io.github.xqrest.store.isolation;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.limits.Watchdog;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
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
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A lock manager within this process. It grants locks first come, first served. Waiters that have a connection search the waits-for graph:
 * they find deadlocks, and push aside the transactions that have read nothing yet if those are part of one.
 */
final class LockTable {
    /** The threshold is high, because these locks cost only memory. */
    private static final int ESCALATION_THRESHOLD = 20_000;

    private static final long DEADLOCK_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final long STALL_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final ReentrantLock latch = new ReentrantLock();
    private final Map<Lock, LockQueue> queues = new HashMap<>();

    private enum Outcome {
        GRANTED,
        TIMED_OUT,
        DEADLOCK,
        /** Another waiter has released this holder's locks. */
        EVICTED,
        /** The lock is reserved for a transaction without a connection, and the pool gives none. */
        STALLED
    }

    private record Refusal(Lock lock, Outcome reason) {}

    /** @param before null if the holder did not have the lock */
    private record Grant(Lock lock, Lock.@Nullable Mode before) {}

    private static final class LockQueue {
        final Map<Holder, Lock.Mode> granted = new HashMap<>(4);
        final Map<Holder, Lock.Mode> waiting = new LinkedHashMap<>(4);

        /** Wakes only the waiters that can go on, because hundreds may be waiting. */
        void wake() {
            Lock.Mode ahead = null;
            for (Map.Entry<Holder, Lock.Mode> next : waiting.entrySet()) {
                Holder waiter = next.getKey();
                Lock.Mode wanted = next.getValue();
                if (waiter.role != LockHolder.Waiter.QUEUED || ahead == null || !ahead.conflictsWith(wanted)) {
                    waiter.turn.signal();
                }
                ahead = ahead == null ? wanted : ahead.with(wanted);
            }
        }
    }

    Holder newHolder() {
        return new Holder();
    }

    boolean isIdle() {
        return latched(queues::isEmpty);
    }

    /** Whether a holder on one thread waits for a holder on the other, directly or behind further waiters. */
    boolean waitsFor(Thread waiter, Thread owner) {
        return latched(() -> queues.values().stream()
                .flatMap(queue -> queue.waiting.keySet().stream())
                .filter(holder -> holder.thread == waiter)
                .flatMap(holder -> holder.reachable(any -> true).stream())
                .anyMatch(holder -> holder.thread == owner));
    }

    private <T extends @Nullable Object> T latched(Supplier<T> step) {
        latch.lock();
        try {
            return step.get();
        } finally {
            latch.unlock();
        }
    }

    final class Holder implements LockHolder {
        private final Thread thread = Thread.currentThread();
        private final Condition turn = latch.newCondition();
        private final List<Grant> grants = new ArrayList<>();
        private @Nullable LockQueue awaited;
        private Waiter role = Waiter.RETRYABLE;
        private BooleanSupplier poolStalled = () -> false;
        private boolean hasConnection = true;
        private boolean passesQueued;
        private boolean evicted;

        /** The time since which the holder has had a reservation and no connection, or null. */
        private @Nullable Long reservedAt;

        @Override
        public boolean reserve(SortedMap<Lock, Lock.Mode> locks, Duration timeout, BooleanSupplier isPoolStalled) {
            return latched(() -> {
                poolStalled = isPoolStalled;
                hasConnection = false;
                Outcome outcome = queueUp(locks, timeout);
                reservedAt = System.nanoTime();
                return outcome != Outcome.TIMED_OUT;
            });
        }

        @Override
        public boolean confirm(SortedMap<Lock, Lock.Mode> locks, Duration timeout) {
            return latched(() -> {
                hasConnection = true;
                reservedAt = null;
                return queueUp(locks, timeout) == Outcome.GRANTED;
            });
        }

        /** Ends with all of the locks, or with none. */
        private Outcome queueUp(SortedMap<Lock, Lock.Mode> locks, Duration timeout) {
            long deadline = System.nanoTime() + timeout.toNanos();
            Refusal refusal;
            do {
                evicted = false;
                refusal = acquireAll(locks, deadline, Waiter.QUEUED);
            } while (refusal != null && refusal.reason == Outcome.EVICTED);
            if (refusal == null) {
                return Outcome.GRANTED;
            }
            undoTo(0);
            return refusal.reason;
        }

        @Override
        public @Nullable Lock acquire(SortedMap<Lock, Lock.Mode> locks, Duration timeout, Waiter waiter) {
            Refusal refusal = latched(() -> acquireAll(locks, System.nanoTime() + timeout.toNanos(), waiter));
            return refusal == null ? null : refusal.lock;
        }

        /** Like {@link #acquire}, but takes the locks beside their holders when the time is up. Only a deadlock refuses one. */
        @Nullable
        Lock acquireOrSeize(SortedMap<Lock, Lock.Mode> locks, Duration patience, Waiter waiter) {
            return latched(() -> {
                Refusal refusal = acquireAll(locks, System.nanoTime() + patience.toNanos(), waiter);
                if (refusal != null && refusal.reason == Outcome.DEADLOCK) {
                    return refusal.lock;
                }
                if (refusal != null) {
                    locks.tailMap(refusal.lock).forEach(this::grant);
                }
                return null;
            });
        }

        private @Nullable Refusal acquireAll(SortedMap<Lock, Lock.Mode> locks, long deadline, Waiter waiter) {
            role = waiter;
            for (Map.Entry<Lock, Lock.Mode> wanted : locks.entrySet()) {
                Outcome outcome = acquire(wanted.getKey(), wanted.getValue(), deadline);
                if (outcome != Outcome.GRANTED) {
                    return new Refusal(wanted.getKey(), outcome);
                }
            }
            return null;
        }

        private Outcome acquire(Lock lock, Lock.Mode mode, long deadline) {
            LockQueue queue = queues.computeIfAbsent(lock, key -> new LockQueue());
            Lock.Mode own = queue.granted.get(this);
            if (own != null && own.covers(mode)) {
                return Outcome.GRANTED;
            }
            queue.waiting.put(this, own == null ? mode : own.with(mode));
            awaited = queue;
            passesQueued = false;
            try {
                Outcome outcome = awaitTurn(deadline);
                if (outcome == Outcome.GRANTED) {
                    grant(lock, mode);
                }
                return outcome;
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
                return Outcome.TIMED_OUT;
            } finally {
                awaited = null;
                queue.waiting.remove(this);
                afterChange(lock, queue);
            }
        }

        private Outcome awaitTurn(long deadline) throws InterruptedException {
            for (List<Holder> blockers = blockers(); !blockers.isEmpty() && !evicted; blockers = blockers()) {
                long now = System.nanoTime();
                if (deadline - now <= 0) {
                    return Outcome.TIMED_OUT;
                }
                if (isNested()) {
                    pushAsideQueued();
                }
                if (!hasConnection) {
                    Watchdog.unwindIfStopped();
                    if (blockers.stream().anyMatch(other -> other.reservedAt != null) && poolStalled.getAsBoolean()) {
                        return Outcome.STALLED;
                    }
                } else if (isVictimOfDeadlock(now)) {
                    return Outcome.DEADLOCK;
                }
                if (!blockers().isEmpty()) {
                    turn.awaitNanos(Math.min(deadline - now, hasConnection ? DEADLOCK_CHECK_NANOS : STALL_CHECK_NANOS));
                }
            }
            return evicted ? Outcome.EVICTED : Outcome.GRANTED;
        }

        /** Breaks the cycles that cost nobody any work, and returns whether this holder has to give up in order to break another. */
        private boolean isVictimOfDeadlock(long now) {
            Set<Holder> awaitedHolders = reachable(other -> other.role != Waiter.RETRYABLE);
            awaitedHolders.stream()
                    .filter(other -> other.isConnectingFor(DEADLOCK_CHECK_NANOS, now))
                    .forEach(Holder::evict);
            if (role == Waiter.QUEUED || !awaitedHolders.contains(this)) {
                return false;
            }
            pushAsideQueued();
            return role == Waiter.WRITER
                    && reachable(other -> other.role == Waiter.READER || other.role == Waiter.WRITER)
                            .contains(this);
        }

        /** Whether this thread has suspended another transaction with locks. The queue may be waiting for that one, and so for this. */
        private boolean isNested() {
            LockQueue everyone = queues.get(Lock.STORE);
            return everyone != null
                    && everyone.granted.keySet().stream().anyMatch(other -> other != this && other.thread == thread);
        }

        private void pushAsideQueued() {
            passesQueued = true;
            blockers().stream()
                    .filter(other -> other.role == Waiter.QUEUED && other.awaited != null)
                    .forEach(Holder::evict);
        }

        private boolean isConnectingFor(long nanos, long now) {
            return reservedAt != null && now - reservedAt > nanos;
        }

        private void evict() {
            undoTo(0);
            evicted = true;
            turn.signal();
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
                    if (earlier.getValue().conflictsWith(wanted)
                            && !(passesQueued && earlier.getKey().role == Waiter.QUEUED)) {
                        blockers.add(earlier.getKey());
                    }
                }
            }
            return blockers;
        }

        /** Returns whom this holder waits for, directly or through the waiters that pass a test. */
        private Set<Holder> reachable(Predicate<Holder> through) {
            Set<Holder> found = new HashSet<>();
            Deque<Holder> next = new ArrayDeque<>(List.of(this));
            while (!next.isEmpty()) {
                for (Holder other : next.pop().blockers()) {
                    if (found.add(other) && other.awaited != null && through.test(other)) {
                        next.push(other);
                    }
                }
            }
            return found;
        }

        private void grant(Lock lock, Lock.Mode mode) {
            LockQueue queue = queues.computeIfAbsent(lock, key -> new LockQueue());
            grants.add(new Grant(lock, queue.granted.get(this)));
            queue.granted.merge(this, mode, Lock.Mode::with);
        }

        @Override
        public int escalationThreshold() {
            return ESCALATION_THRESHOLD;
        }

        int countGrants() {
            return latched(grants::size);
        }

        /** Keeps only the first locks that were granted. */
        void releaseAfter(int count) {
            latch.lock();
            try {
                undoTo(count);
            } finally {
                latch.unlock();
            }
        }

        @Override
        public void release() {
            releaseAfter(0);
        }

        private void undoTo(int count) {
            while (grants.size() > count) {
                Grant last = grants.remove(grants.size() - 1);
                LockQueue queue = requireNonNull(queues.get(last.lock));
                queue.granted.compute(this, (holder, mode) -> last.before);
                afterChange(last.lock, queue);
            }
        }

        private void afterChange(Lock lock, LockQueue queue) {
            if (queue.granted.isEmpty() && queue.waiting.isEmpty()) {
                queues.remove(lock);
            } else {
                queue.wake();
            }
        }
    }
}

package io.github.xqrest.store;

import io.github.xqrest.engine.Library;
import io.github.xqrest.store.locks.Lock;
import io.github.xqrest.store.locks.LockHolder;
import io.github.xqrest.store.locks.LockPlan;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Consumer;

/** The locks of one transaction: takes them, and decides how long to wait before the work starts again instead. */
final class Locking {
    /** Below PostgreSQL's deadlock_timeout, so that work that can be repeated gives way before any is picked to fail. */
    private static final Duration LONGEST_YIELDING_WAIT = Duration.ofMillis(400);

    private final UnitOfWork work;
    private final LockHolder holder;
    private final LockPlan plan;
    private final Learnt learnt;
    private final long began = System.nanoTime();

    /** What earlier attempts of the same work needed. */
    private static final class Learnt {
        private Map<Lock, Lock.Mode> locks = Map.of();
    }

    /** How many locks had been planned, and how many the holder had noted, at a savepoint. */
    record Mark(int planned, int held) {
        static final Mark START = new Mark(0, 0);
    }

    Locking(UnitOfWork work, LockHolder holder) {
        this.work = work;
        this.holder = holder;
        this.plan = new LockPlan(holder.capacity());
        this.learnt = work.retries().kept(Learnt.class, Learnt::new);
    }

    Mark mark() {
        return new Mark(plan.mark(), holder.mark());
    }

    /** Locks that have been taken since are asked for again when they are next needed. */
    void rollBackTo(Mark mark) {
        plan.rollBackTo(mark.planned);
        holder.rollBackTo(mark.held);
    }

    /** Takes at the start, in one order, what the last attempt met a conflict over. */
    void takeLearnt() {
        plan.addAll(learnt.locks);
        takeMissing(LONGEST_YIELDING_WAIT);
    }

    void read(Query scope) {
        planReading(scope);
        takeMissing();
    }

    /**
     * Two readers that both go on to write wait for each other, and one has to start again. Where that may not be
     * possible, a writer reads alone.
     */
    void planReading(Query scope) {
        plan(scope, work.expects(Library.Kind.UPDATE) && !work.isLikelyRetryable());
    }

    private void plan(Query scope, boolean exclusive) {
        if (scope instanceof Query.HasUri document) {
            plan.readDocument(document.uri(), exclusive);
        } else if (scope instanceof Query.InDirectory folder) {
            plan.readFolder(folder.prefix(), exclusive);
        } else if (scope instanceof Query.InCollection collection) {
            plan.readCollection(collection.name(), exclusive);
        } else if (!isBounded(scope)) {
            plan.readAll(exclusive);
        } else if (scope instanceof Query.Or any) {
            any.parts().forEach(part -> plan(part, exclusive));
        } else if (scope instanceof Query.And all) {
            plan(all.parts().stream().filter(Locking::isBounded).findFirst().orElseThrow(), exclusive);
        }
    }

    /** Whether its matches lie in places that it names. */
    private static boolean isBounded(Query query) {
        if (query instanceof Query.And all) {
            return all.parts().stream().anyMatch(Locking::isBounded);
        }
        return query instanceof Query.Or any
                ? any.parts().stream().allMatch(Locking::isBounded)
                : query instanceof Query.HasUri
                        || query instanceof Query.InDirectory
                        || query instanceof Query.InCollection;
    }

    void write(Consumer<LockPlan> changes) {
        changes.accept(plan);
        takeMissing();
    }

    /** To wait longer than the work has taken so far would cost more than to do it again. */
    void takeMissing() {
        takeMissing(min(Duration.ofNanos(System.nanoTime() - began), LONGEST_YIELDING_WAIT));
    }

    private void takeMissing(Duration ifRepeatable) {
        SortedMap<Lock, Lock.Mode> missing = plan.takeMissing();
        if (missing.isEmpty()) {
            return;
        }
        boolean yields = work.retries().isRetryable();
        Duration timeout = work.retries().lockTimeout();
        LockHolder.Waiter waiter = yields
                ? LockHolder.Waiter.RETRYABLE
                : work.expects(Library.Kind.UPDATE) ? LockHolder.Waiter.WRITER : LockHolder.Waiter.READER;
        if (!holder.take(missing, yields ? min(ifRepeatable, timeout) : timeout, waiter)) {
            learn(missing.keySet());
            throw work.retries().conflict(StoreException.notGranted());
        }
    }

    /** Has the next attempt take all that this one has, and what was contested so that it can write there too. */
    void learn(Set<Lock> contested) {
        Map<Lock, Lock.Mode> locks = new HashMap<>(plan.planned());
        if (work.expects(Library.Kind.UPDATE)) {
            contested.stream()
                    .filter(lock -> lock.kind().compareTo(Lock.Kind.FOLDER) >= 0 && locks.get(lock) == Lock.Mode.SHARED)
                    .forEach(lock -> locks.put(lock, Lock.Mode.EXCLUSIVE));
        }
        learnt.locks = locks;
    }

    void learnAll() {
        learn(plan.planned().keySet());
    }

    private static Duration min(Duration one, Duration other) {
        return one.compareTo(other) < 0 ? one : other;
    }
}

package io.github.xqrest.store.isolation;

import io.github.xqrest.engine.Library;
import io.github.xqrest.store.Query;
import io.github.xqrest.transaction.SpringTransaction;
import io.github.xqrest.transaction.SqlTransaction;
import io.github.xqrest.work.DatabaseException;
import io.github.xqrest.work.UnitOfWork;
import java.sql.Connection;
import java.sql.Savepoint;
import java.time.Duration;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Strict two-phase locking at READ COMMITTED: locks what is read and written, and holds the locks until the transaction ends. A retryable
 * unit of work waits only briefly for a lock. Its next attempt first acquires, in order, all the locks that it needed.
 */
final class LockingWriter implements ConcurrencyControl {
    /** Is below PostgreSQL's deadlock_timeout, so that a retryable transaction gives way before the server picks a victim. */
    private static final Duration MAX_RETRYABLE_WAIT = Duration.ofMillis(400);

    private final UnitOfWork work;
    private final StoreDatabase database;
    private final SqlTransaction sql;
    private final HeldLocks held;
    private final LockHolder holder;
    private final LockPlan plan;
    private final PreviousAttempt previous;
    private final long began = System.nanoTime();
    private final Map<Object, Mark> marks = new IdentityHashMap<>(0);
    private boolean started;

    /** The locks that the previous attempt of the unit of work needed. */
    private static final class PreviousAttempt {
        private Map<Lock, Lock.Mode> locks = Map.of();
    }

    /**
     * How many locks had been planned at a savepoint.
     *
     * @param own the savepoint on the store's connection, if the application has set its savepoint on another
     */
    private record Mark(int planned, @Nullable Savepoint own) {}

    /** @param beforeCommit runs the writes that the store has deferred */
    LockingWriter(StoreDatabase database, UnitOfWork work, Runnable beforeCommit) {
        this.database = database;
        this.work = work;
        this.sql = SqlTransaction.of(work, database.source(), database.policy(), SpringTransaction.Purpose.STATEMENTS);
        // A holder of locks must not have to wait for a connection that those who wait for the locks have taken.
        sql.connect();
        sql.beforeCommit(beforeCommit);
        this.held = HeldLocks.of(sql, database);
        this.holder = held.holder();
        this.plan = new LockPlan(holder.escalationThreshold());
        this.previous = work.retries().acrossAttempts(PreviousAttempt.class, PreviousAttempt::new);
    }

    @Override
    public <T extends @Nullable Object> T execute(Supplier<T> statements) {
        if (!started) {
            started = true;
            plan.addAll(previous.locks);
            acquirePending(MAX_RETRYABLE_WAIT);
        }
        return statements.get();
    }

    @Override
    public boolean isOpen() {
        return sql.isOpen();
    }

    void noteWrite() {
        sql.noteDocumentsWritten();
    }

    /** Whether a bean's savepoints are on another DataSource. In a caller's transaction, FollowingTransaction mirrors them instead. */
    private boolean mirrorsSavepoints() {
        return sql.isNew() && sql.isOneOfSeveral();
    }

    void savepoint(Object savepoint) {
        Savepoint own =
                mirrorsSavepoints() ? database.jdbc().execute((Connection store) -> store.setSavepoint()) : null;
        marks.put(savepoint, new Mark(plan.mark(), own));
        held.savepoint(savepoint);
    }

    /** PostgreSQL frees the locks that were taken since the savepoint, so they are asked for again when they are next needed. */
    void savepointRollback(Object savepoint) {
        Mark mark = marks.getOrDefault(savepoint, new Mark(0, null));
        plan.rollBackTo(mark.planned);
        held.savepointRollback(savepoint);
        if (mirrorsSavepoints()) {
            database.jdbc().execute((Connection store) -> {
                if (mark.own == null) {
                    store.rollback();
                } else {
                    store.rollback(mark.own);
                }
                return store;
            });
        }
    }

    /** Locks the read set of a snapshot, and returns whether each read still gives the same result. */
    boolean lockAndValidate(ReadSet reads) {
        reads.scopes().forEach(this::planReading);
        acquirePending();
        return reads.validate();
    }

    @Override
    public <T> T read(Query scope, Supplier<T> statement, Function<T, Object> digest) {
        planReading(scope);
        acquirePending();
        return statement.get();
    }

    /**
     * Two transactions that both upgrade a shared lock deadlock, and one has to retry. So a writer that may be unable to retry locks its
     * reads exclusively, like {@code SELECT FOR UPDATE}.
     */
    private void planReading(Query scope) {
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
            all.parts().stream().filter(LockingWriter::isBounded).limit(1).forEach(part -> plan(part, exclusive));
        }
    }

    /** Whether all matches of the query lie in documents, folders or collections that the query names. */
    private static boolean isBounded(Query query) {
        if (query instanceof Query.And all) {
            return all.parts().stream().anyMatch(LockingWriter::isBounded);
        }
        return query instanceof Query.Or any
                ? any.parts().stream().allMatch(LockingWriter::isBounded)
                : query instanceof Query.HasUri
                        || query instanceof Query.InDirectory
                        || query instanceof Query.InCollection;
    }

    void lock(Consumer<LockPlan> changes) {
        if (!sql.isNew()) {
            held.checkIsolationLevel();
        } else if (sql.hasDefaultIsolation() && database.poolLevelDiffers()) {
            // The transaction was begun before it was known to write. The next attempt runs at READ COMMITTED.
            throw staleRead();
        }
        changes.accept(plan);
        acquirePending();
    }

    /** Limits a retryable wait to the age of the transaction, because a retry costs less than a longer wait. */
    private void acquirePending() {
        acquirePending(Duration.ofNanos(Math.min(System.nanoTime() - began, MAX_RETRYABLE_WAIT.toNanos())));
    }

    private void acquirePending(Duration ifRetryable) {
        SortedMap<Lock, Lock.Mode> pending = plan.drainPending();
        if (pending.isEmpty()) {
            return;
        }
        boolean retryable = work.retries().isRetryable();
        Duration timeout = work.retries().lockTimeout();
        LockHolder.Waiter waiter = retryable
                ? LockHolder.Waiter.RETRYABLE
                : work.expects(Library.Kind.UPDATE) ? LockHolder.Waiter.WRITER : LockHolder.Waiter.READER;
        if (!holder.acquire(pending, retryable && ifRetryable.compareTo(timeout) < 0 ? ifRetryable : timeout, waiter)) {
            saveForRetry(pending.keySet());
            throw work.retries().conflict(DatabaseException.lockNotGranted());
        }
    }

    /** Saves the planned locks for the next attempt. A writer will take the contested locks exclusively, to avoid an upgrade. */
    private void saveForRetry(Set<Lock> contested) {
        Map<Lock, Lock.Mode> locks = new HashMap<>(plan.planned());
        if (work.expects(Library.Kind.UPDATE)) {
            contested.stream()
                    .filter(lock -> lock.kind().compareTo(Lock.Kind.FOLDER) >= 0 && locks.get(lock) == Lock.Mode.SHARED)
                    .forEach(lock -> locks.put(lock, Lock.Mode.EXCLUSIVE));
        }
        previous.locks = locks;
    }

    /** Unwinds for a retry if one is possible, and otherwise returns the failure to throw. */
    RuntimeException staleRead() {
        saveForRetry(plan.planned().keySet());
        return work.retries().conflict(DatabaseException.staleRead());
    }
}

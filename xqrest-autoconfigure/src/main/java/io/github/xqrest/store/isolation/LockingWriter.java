package io.github.xqrest.store.isolation;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Library;
import io.github.xqrest.store.Query;
import io.github.xqrest.transaction.SpringTransaction;
import io.github.xqrest.transaction.SqlTransaction;
import io.github.xqrest.work.DatabaseException;
import io.github.xqrest.work.UnitOfWork;
import java.sql.Connection;
import java.sql.Savepoint;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Strict two-phase locking at READ COMMITTED: locks what is read and written, and holds the locks until the transaction ends. It waits for
 * its first locks before it takes a connection. A retryable unit of work waits only briefly for any later lock. Its next attempt counts all
 * the locks that it needed among its first, so it waits for its turn while it is in nobody's way.
 */
final class LockingWriter implements ConcurrencyControl {
    /** Is below PostgreSQL's deadlock_timeout, so that a retryable transaction gives way before the server picks a victim. */
    private static final Duration MAX_RETRYABLE_WAIT = Duration.ofMillis(400);

    private final UnitOfWork work;
    private final StoreDatabase database;
    private final Runnable beforeCommit;
    private final Runnable afterCompletion;
    private final HeldLocks held;
    private final LockHolder holder;
    private final LockPlan plan;
    private final PreviousAttempt previous;
    private final long began = System.nanoTime();
    private final Map<Object, Mark> marks = new IdentityHashMap<>(0);
    private @Nullable SqlTransaction sql;
    private boolean started;
    private boolean writes;

    /** What the earlier attempts of the unit of work have learned. */
    private static final class PreviousAttempt {
        private final Set<Lock> refused = new HashSet<>(0);
        private Map<Lock, Lock.Mode> locks = Map.of();
        private Duration patience = MAX_RETRYABLE_WAIT;
        private boolean hasQueuedInVain;
    }

    /**
     * How many locks had been planned at a savepoint.
     *
     * @param own the savepoint on the store's connection, if the application has set its savepoint on another
     */
    private record Mark(int planned, @Nullable Savepoint own) {}

    /** @param beforeCommit runs the writes that the store has deferred */
    LockingWriter(StoreDatabase database, UnitOfWork work, Runnable beforeCommit, Runnable afterCompletion) {
        this.database = database;
        this.work = work;
        this.beforeCommit = beforeCommit;
        this.afterCompletion = afterCompletion;
        this.sql = database.source().isInTransaction() ? joinOrBegin() : null;
        this.held = sql == null || sql.isNew() ? HeldLocks.own(database) : HeldLocks.ofCaller(database);
        this.holder = held.holder();
        this.plan = new LockPlan(holder.escalationThreshold(), locks -> !started || holder.makeRoom(locks));
        this.previous = previousAttemptOf(work);
    }

    private SqlTransaction joinOrBegin() {
        return SqlTransaction.of(work, database.source(), database.policy(), SpringTransaction.Purpose.STATEMENTS);
    }

    private static PreviousAttempt previousAttemptOf(UnitOfWork work) {
        return work.retries().acrossAttempts(PreviousAttempt.class, PreviousAttempt::new);
    }

    /** Whether an earlier attempt of the unit of work was refused a lock. */
    static boolean isRetry(UnitOfWork work) {
        return !previousAttemptOf(work).locks.isEmpty();
    }

    @Override
    public <T extends @Nullable Object> T execute(Supplier<T> statements) {
        return statements.get();
    }

    @Override
    public boolean hasStarted() {
        return started;
    }

    @Override
    public boolean isOpen() {
        return sql == null || sql.isOpen();
    }

    void noteWrite() {
        writes = true;
        if (started) {
            requireNonNull(sql).noteDocumentsWritten();
        }
    }

    /** Whether a bean's savepoints are on another DataSource. In a caller's transaction, FollowingTransaction mirrors them instead. */
    private boolean mirrorsSavepoints() {
        return sql != null && sql.isNew() && sql.isOneOfSeveral();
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
        acquire(() -> reads.scopes().forEach(this::planReading));
        return reads.validate();
    }

    @Override
    public <T> T read(Query scope, Supplier<T> statement, Function<T, Object> digest) {
        acquire(() -> planReading(scope));
        return statement.get();
    }

    /**
     * Two transactions that both upgrade a shared lock deadlock, and one has to retry. So a writer that may be unable to retry locks its
     * reads exclusively, like {@code SELECT FOR UPDATE}.
     */
    private void planReading(Query scope) {
        plan.shareStore();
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
        if (sql != null && !sql.isNew()) {
            held.checkIsolationLevel();
        } else if (sql != null && sql.hasDefaultIsolation() && database.poolLevelDiffers()) {
            // The transaction was begun before it was known to write. The next attempt runs at READ COMMITTED.
            throw staleRead();
        }
        acquire(() -> changes.accept(plan));
    }

    /** Acquires the locks that the previous attempt needed, and begins the transaction. */
    void start() {
        acquire(() -> {});
    }

    private void acquire(Runnable planning) {
        if (started) {
            planning.run();
            // A retry costs less than a wait that is longer than the transaction has run.
            acquire(
                    plan.drainPending(),
                    Duration.ofNanos(Math.min(System.nanoTime() - began, MAX_RETRYABLE_WAIT.toNanos())));
            return;
        }
        try {
            plan.addAll(previous.locks);
            planning.run();
            acquireFirst(plan.drainPending());
        } finally {
            if (!started && (sql == null || sql.isNew())) {
                holder.release();
            }
        }
    }

    private void acquireFirst(SortedMap<Lock, Lock.Mode> planned) {
        SortedMap<Lock, Lock.Mode> locks;
        // A transaction that has run the application's SQL may hold row locks, which the lock manager cannot see.
        if (sql == null || (sql.isNew() && !sql.hasUsedConnection())) {
            locks = queueAndBegin(planned);
        } else {
            begin();
            locks = plan.fits() ? planned : plan.planAgain();
        }
        acquire(locks, previous.locks.isEmpty() ? Duration.ZERO : MAX_RETRYABLE_WAIT);
    }

    /** Waits for its turn without a connection. Returns the locks to take, which are coarser than planned if room is short. */
    private SortedMap<Lock, Lock.Mode> queueAndBegin(SortedMap<Lock, Lock.Mode> planned) {
        if (!holder.reserve(planned, patience(), database.pool()::isStalled)) {
            throw refused(planned, null);
        }
        begin();
        SortedMap<Lock, Lock.Mode> locks = planned;
        // Only now does the transaction need room in the lock manager. Those that merely queue must not use that up.
        if (!plan.fits()) {
            holder.release();
            locks = plan.planAgain();
        }
        if (!holder.confirm(locks, patience())) {
            throw refused(locks, null);
        }
        if (work.retries().isRetryable()) {
            acquireRefusedBefore(locks);
        }
        return locks;
    }

    /** Another instance may hold the locks that were refused before. They come first, so that no others are held meanwhile. */
    private void acquireRefusedBefore(SortedMap<Lock, Lock.Mode> locks) {
        SortedMap<Lock, Lock.Mode> contested = new TreeMap<>(locks);
        contested.keySet().retainAll(previous.refused);
        // The holder may have a nested transaction that waits behind this one, so there must be time to ask again.
        Duration timeout = previous.hasQueuedInVain ? patience() : patience().dividedBy(4);
        Lock refused = contested.isEmpty() ? null : holder.acquire(contested, timeout, LockHolder.Waiter.QUEUED);
        if (refused != null) {
            previous.hasQueuedInVain = true;
            throw refused(locks, refused);
        }
    }

    private void begin() {
        SqlTransaction transaction = joinOrBegin();
        sql = transaction;
        transaction.connect();
        transaction.beforeCommit(beforeCommit);
        if (transaction.isNew()) {
            // Spring's synchronizations may by now be those of a transaction that a bean has begun on another
            // DataSource.
            transaction.afterCompletion(holder::release);
        }
        transaction.afterCompletion(afterCompletion);
        started = true;
        if (writes) {
            transaction.noteDocumentsWritten();
        }
    }

    /** Returns how long to wait in the queue. A unit of work that holds files or rows elsewhere lets go of them at growing intervals. */
    private Duration patience() {
        Duration timeout = work.retries().lockTimeout();
        boolean holdsOthers = !work.files().lockedFiles().isEmpty()
                || work.participants(SqlTransaction.class).stream()
                        .anyMatch(other -> other != sql && other.hasUsedConnection());
        return holdsOthers && work.retries().isRetryable()
                ? Collections.min(List.of(previous.patience, timeout))
                : timeout;
    }

    private void acquire(SortedMap<Lock, Lock.Mode> locks, Duration ifRetryable) {
        if (locks.isEmpty()) {
            return;
        }
        boolean retryable = work.retries().isRetryable();
        Duration timeout = work.retries().lockTimeout();
        LockHolder.Waiter waiter = retryable
                ? LockHolder.Waiter.RETRYABLE
                : work.expects(Library.Kind.UPDATE) ? LockHolder.Waiter.WRITER : LockHolder.Waiter.READER;
        Lock refused =
                holder.acquire(locks, retryable && ifRetryable.compareTo(timeout) < 0 ? ifRetryable : timeout, waiter);
        if (refused != null) {
            throw refused(locks, refused);
        }
    }

    /** Unwinds for a retry if one is possible, and otherwise returns the failure to throw. */
    private RuntimeException refused(SortedMap<Lock, Lock.Mode> wanted, @Nullable Lock refused) {
        saveForRetry(wanted.keySet());
        if (refused != null) {
            previous.refused.add(refused);
        }
        previous.patience = Collections.min(
                List.of(previous.patience.multipliedBy(2), work.retries().lockTimeout()));
        return work.retries().conflict(DatabaseException.lockNotGranted());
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

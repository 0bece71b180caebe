package io.github.xqrest.store.isolation;

import java.time.Duration;
import java.util.SortedMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The locks of one transaction in a lock manager: {@link LockTable} on H2, or {@link PostgresLocks} on PostgreSQL. A transaction that has
 * done nothing yet calls {@link #reserve}, takes its connection, and calls {@link #confirm}. Every transaction then calls {@link #acquire}
 * for each lock that it needs, the confirmed ones included.
 */
interface LockHolder {
    /** Decides how a transaction waits, and which transaction is the victim of a deadlock. */
    enum Waiter {
        /** Has read nothing yet, so it can wait for its turn, and can give up its locks whenever they are in the way. */
        QUEUED,
        /** Times out soon and retries, so a cycle of waits through it resolves itself. */
        RETRYABLE,
        /** Keeps waiting, because a writer must not make a reader fail. */
        READER,
        /** Is the victim. */
        WRITER
    }

    /**
     * Waits for the first locks without a connection, and returns false if the time has run out. The reservation lapses if the
     * connection is slow to come, because those who wait for the locks may be the ones who have taken all connections.
     *
     * @param isPoolStalled if it says so, the wait ends without the locks, so that the caller learns of an outage from the pool
     */
    boolean reserve(SortedMap<Lock, Lock.Mode> locks, Duration timeout, BooleanSupplier isPoolStalled);

    /** Waits again for the reserved locks if the reservation has lapsed. Returns false if the time has run out. */
    boolean confirm(SortedMap<Lock, Lock.Mode> locks, Duration timeout);

    /** Acquires the locks in order. Returns null, or else the lock that was not granted, after which the transaction has to roll back. */
    @Nullable
    Lock acquire(SortedMap<Lock, Lock.Mode> locks, Duration timeout, Waiter waiter);

    /** Returns the number of locks within one top folder at which they escalate. */
    int escalationThreshold();

    /** Whether the lock manager has room for this many locks of the transaction. If so, it keeps that room until {@link #release}. */
    default boolean makeRoom(int locks) {
        return true;
    }

    /** Returns a mark of the locks that are held now, for {@link #rollBackTo}. The mark 0 stands for no locks. */
    default int mark() {
        return 0;
    }

    /** Called when the transaction is rolled back to a savepoint. The database may free the locks taken since the mark. */
    default void rollBackTo(int mark) {}

    /** Called when the transaction has ended, or has failed to begin. */
    void release();
}

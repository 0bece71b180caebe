package io.github.xqrest.store.isolation;

import java.time.Duration;
import java.util.SortedMap;

/** The locks of one transaction in a lock manager: {@link LockTable} on H2, or {@link AdvisoryLocks} on PostgreSQL. */
interface LockHolder {
    /** Decides which transaction is the victim of a deadlock. */
    enum Waiter {
        /** Times out soon and retries, so a cycle of waits through it resolves itself. */
        RETRYABLE,
        /** Keeps waiting, because a writer must not make a reader fail. */
        READER,
        /** Is the victim. */
        WRITER
    }

    /** Acquires the locks in order, waiting up to the timeout for each. If the result is false, the transaction has to roll back. */
    boolean acquire(SortedMap<Lock, Lock.Mode> locks, Duration timeout, Waiter waiter);

    /** Returns the number of locks within one top folder at which they escalate. */
    int escalationThreshold();

    /** Returns a mark of the locks that are held now, for {@link #rollBackTo}. */
    default int mark() {
        return 0;
    }

    /** Called when the transaction is rolled back to a savepoint. The database may free the locks taken since the mark. */
    default void rollBackTo(int mark) {}

    /** Called when the transaction has ended. */
    void release();
}

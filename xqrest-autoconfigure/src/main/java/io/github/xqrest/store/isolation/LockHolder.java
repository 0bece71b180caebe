package io.github.xqrest.store.isolation;

import java.time.Duration;
import java.util.SortedMap;

/** One transaction's side of the means by which a database locks. */
interface LockHolder {
    /** What a transaction does when it waits in a circle. */
    enum Waiter {
        /** Gives up soon anyway, and starts again, so a circle through it is no deadlock. */
        RETRYABLE,
        /** Goes on waiting: a writer must not make it fail. */
        READER,
        /** Fails. */
        WRITER
    }

    /**
     * Takes the locks in order. Returns false if one was not granted, and then the transaction has to be rolled back.
     *
     * @param timeout how long to wait for each
     */
    boolean take(SortedMap<Lock, Lock.Mode> locks, Duration timeout, Waiter waiter);

    /** How many locks within one top folder are too many. */
    int capacity();

    /** Stands for the locks that it has now. */
    default int mark() {
        return 0;
    }

    /** Called when the transaction is rolled back to a savepoint. The database may free the locks taken since the mark. */
    default void rollBackTo(int mark) {}

    /** Called when the transaction has ended. */
    void release();
}

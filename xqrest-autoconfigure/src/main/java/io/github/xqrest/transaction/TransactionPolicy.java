package io.github.xqrest.transaction;

import io.github.xqrest.work.UnitOfWork;
import org.springframework.transaction.TransactionDefinition;

/** What the document store requires of every transaction on its DataSource, even if the application's SQL begins it. */
public interface TransactionPolicy {
    TransactionPolicy DEFAULT = new TransactionPolicy() {};

    /** Called before a transaction begins. Returns one of the isolation levels of {@link TransactionDefinition}. */
    default int isolationFor(UnitOfWork work) {
        return TransactionDefinition.ISOLATION_DEFAULT;
    }

    /** Returns the level for a transaction that may write documents, and so has to see what other transactions commit. */
    default int isolationForWriting() {
        return TransactionDefinition.ISOLATION_DEFAULT;
    }

    /** Called before the application's SQL or Java begins a transaction, on any DataSource. */
    default void beforeTransaction(UnitOfWork work) {}

    /** Returns what a new transaction has to acquire before it takes a connection. */
    default ConnectionPermit permitFor(UnitOfWork work) {
        return ConnectionPermit.NOT_NEEDED;
    }

    /** Called before a commit, while the transaction's connection is bound to the thread. Returns a check to run after the commit. */
    default Runnable beforeCommit() {
        return () -> {};
    }

    /** Called after a commit, before the client learns of it. */
    default void afterCommit() {}
}

package io.github.xqrest.transaction;

import io.github.xqrest.work.UnitOfWork;
import org.springframework.transaction.TransactionDefinition;

/** What the document store asks of every transaction on its DataSource, also of one that the application's SQL begins. */
public interface TransactionPolicy {
    TransactionPolicy DEFAULT = new TransactionPolicy() {};

    /** Called before a transaction begins. Returns one of the isolation levels of {@link TransactionDefinition}. */
    default int isolationFor(UnitOfWork work) {
        return TransactionDefinition.ISOLATION_DEFAULT;
    }

    /** Returns the level for a transaction that has to see each commit of others, because it may come to write documents. */
    default int isolationForWriting() {
        return TransactionDefinition.ISOLATION_DEFAULT;
    }

    /** Called after a commit, before the client learns of it. */
    default void afterCommit() {}
}

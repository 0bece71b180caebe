package io.github.xqrest.transaction;

import io.github.xqrest.work.Participant;

/** A participant that has to follow what the application's Java does to the transaction. */
public interface TransactionParticipant extends Participant {
    /** Called before a bean method runs. */
    default void beforeJava() {}

    /** Called when the application has set a savepoint, as {@code PROPAGATION_NESTED} does. */
    void savepoint(Object savepoint);

    /** Called before the rollback to a savepoint. An unknown savepoint was set before the participant started. */
    void savepointRollback(Object savepoint);
}

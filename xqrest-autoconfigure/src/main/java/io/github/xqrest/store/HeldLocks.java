package io.github.xqrest.store;

import io.github.xqrest.store.locks.LockHolder;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Releases locks when a transaction ends, before the application's listeners run, for those may want the same ones. */
record HeldLocks(Database database, LockHolder holder) implements TransactionSynchronization {
    /** Those of a transaction that someone else has begun. They last as long as it does, and any further work in it has them too. */
    static LockHolder ofRunningTransaction(Database database) {
        for (TransactionSynchronization registered : TransactionSynchronizationManager.getSynchronizations()) {
            if (registered instanceof HeldLocks known && known.database == database) {
                return known.holder;
            }
        }
        HeldLocks locks = new HeldLocks(database, database.newLockHolder());
        TransactionSynchronizationManager.registerSynchronization(locks);
        return locks.holder;
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE + 1;
    }

    @Override
    public void afterCommit() {
        database.afterCommit();
        holder.release();
    }

    @Override
    public void afterCompletion(int outcome) {
        holder.release();
    }
}

package io.github.xqrest.store.isolation;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import java.sql.Connection;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Ties locks to a Spring transaction. Releases them at its end, before the application's listeners run and may need them. */
final class HeldLocks implements TransactionSynchronization {
    private final StoreDatabase database;
    private final LockHolder holder;
    private final Map<Object, Integer> marks = new IdentityHashMap<>(0);
    private boolean levelChecked;

    private HeldLocks(StoreDatabase database, LockHolder holder) {
        this.database = database;
        this.holder = holder;
    }

    /** Returns the locks for a transaction that the unit of work owns. The caller has to release them at its end. */
    static HeldLocks own(StoreDatabase database) {
        return new HeldLocks(database, database.locks().newHolder(database.platform()));
    }

    /** Returns the locks of the caller's transaction, which all units of work in that transaction share. */
    static HeldLocks ofCaller(StoreDatabase database) {
        return registered(database).orElseGet(() -> {
            HeldLocks locks = own(database);
            TransactionSynchronizationManager.registerSynchronization(locks);
            return locks;
        });
    }

    static boolean areHeldByCaller(StoreDatabase database) {
        return registered(database).isPresent();
    }

    private static Optional<HeldLocks> registered(StoreDatabase database) {
        return TransactionSynchronizationManager.getSynchronizations().stream()
                .filter(HeldLocks.class::isInstance)
                .map(HeldLocks.class::cast)
                .filter(known -> known.database.source().equals(database.source()))
                .findFirst();
    }

    LockHolder holder() {
        return holder;
    }

    /**
     * Called before each write in a caller's transaction. Above READ COMMITTED, the transaction would not see what was committed while it
     * waited for a lock, and so would base its writes on stale reads.
     */
    void checkIsolationLevel() {
        if (!levelChecked
                && requireNonNull(database.lookups().execute(Connection::getTransactionIsolation))
                        > Connection.TRANSACTION_READ_COMMITTED) {
            throw QueryException.of(
                    "xqrest:isolation",
                    "The store cannot be written to in a transaction at REPEATABLE_READ or SERIALIZABLE. Use READ_COMMITTED: the store's own locks isolate it.");
        }
        levelChecked = true;
    }

    @Override
    public void savepoint(Object savepoint) {
        marks.put(savepoint, holder.mark());
    }

    @Override
    public void savepointRollback(Object savepoint) {
        holder.rollBackTo(marks.getOrDefault(savepoint, 0));
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE + 1;
    }

    @Override
    public void afterCommit() {
        database.policy().afterCommit();
        holder.release();
    }

    @Override
    public void afterCompletion(int outcome) {
        holder.release();
    }
}

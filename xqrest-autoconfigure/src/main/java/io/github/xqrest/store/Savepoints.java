package io.github.xqrest.store;

import io.github.xqrest.work.UnitOfWork;
import java.sql.Connection;
import java.sql.Savepoint;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Takes what a {@link Transaction} remembers back to a savepoint, when the application's Java rolls back to it, as
 * {@code PROPAGATION_NESTED} does. The database then undoes the writes since, and PostgreSQL frees the locks taken since.
 */
final class Savepoints {
    private static final Mark START = new Mark(Documents.Mark.START, Locking.Mark.START, false, null);

    private final Transaction transaction;
    private final UnitOfWork work;
    private final Map<Object, Mark> marks = new IdentityHashMap<>(0);
    private boolean rollbackOnly;

    /** @param own the savepoint on the store's connection, if the application's is on another */
    private record Mark(
            Documents.Mark documents,
            Locking.Mark locks,
            boolean rollbackOnly,
            @Nullable Savepoint own) {}

    /** Tells the transaction that is running on this thread. All listeners of one database are equal, so Spring keeps one. */
    private record Listener(Database database) implements TransactionSynchronization {
        @Override
        public void savepoint(Object savepoint) {
            ifRunning(running -> running.set(savepoint));
        }

        @Override
        public void savepointRollback(Object savepoint) {
            ifRunning(running -> running.rollBackTo(savepoint));
        }

        private void ifRunning(Consumer<Savepoints> step) {
            UnitOfWork work = database.runningWork();
            Transaction running = work == null ? null : work.begun(Transaction.class);
            if (running != null) {
                step.accept(running.savepoints());
            }
        }
    }

    Savepoints(Transaction transaction, UnitOfWork work) {
        this.transaction = transaction;
        this.work = work;
    }

    /** Watches the Spring transaction that has just been begun or joined. */
    static void listen(Database database) {
        if (TransactionSynchronizationManager.isSynchronizationActive()) {
            TransactionSynchronizationManager.registerSynchronization(new Listener(database));
        }
    }

    /** The transaction cannot commit, unless it is rolled back to a savepoint from before. */
    void markRollbackOnly() {
        rollbackOnly = true;
    }

    boolean isRollbackOnly() {
        return rollbackOnly;
    }

    /** In a caller's transaction, {@link FollowingTransaction} sees to the store's connection. */
    private boolean hasOwnConnection() {
        return work.begun(SeparateTransaction.class) != null && transaction.isNew();
    }

    private void set(Object savepoint) {
        Documents documents = transaction.documentsIfUsed();
        Locking locking = transaction.lockingIfUsed();
        marks.put(
                savepoint,
                new Mark(
                        documents == null ? START.documents : documents.mark(),
                        locking == null ? START.locks : locking.mark(),
                        rollbackOnly,
                        hasOwnConnection()
                                ? transaction.jdbc().execute((Connection store) -> store.setSavepoint())
                                : null));
    }

    /** A savepoint that is not known was set before the store was first used. */
    private void rollBackTo(Object savepoint) {
        Mark mark = marks.getOrDefault(savepoint, START);
        Documents documents = transaction.documentsIfUsed();
        Locking locking = transaction.lockingIfUsed();
        if (documents != null) {
            documents.rollBackTo(mark.documents);
        }
        if (locking != null) {
            locking.rollBackTo(mark.locks);
        }
        rollbackOnly = mark.rollbackOnly;
        if (hasOwnConnection()) {
            transaction.guarded(() -> transaction.jdbc().execute((Connection store) -> {
                if (mark.own == null) {
                    store.rollback();
                } else {
                    store.rollback(mark.own);
                }
                return store;
            }));
        }
    }
}

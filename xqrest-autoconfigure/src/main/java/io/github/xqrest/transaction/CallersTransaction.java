package io.github.xqrest.transaction;

import io.github.xqrest.work.UnitOfWork;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Fits work that Java code starts into the Spring transaction that this code is in. */
final class CallersTransaction {
    private final ManagedDataSource store;
    private final TransactionPolicy policy;
    private final PlatformTransactionManager transactions;

    /** Spring leaves a transaction bound while it calls those who wait for its commit, and does not say that it is over. */
    private static final class Commit implements TransactionSynchronization {
        private boolean done;

        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE;
        }

        @Override
        public void afterCommit() {
            done = true;
        }
    }

    CallersTransaction(ManagedDataSource application, ManagedDataSource store, TransactionPolicy policy) {
        this.store = store;
        this.policy = policy;
        this.transactions = application.manager();
        if (transactions instanceof ConfigurableTransactionManager manager) {
            manager.addListener(new Watcher());
        }
    }

    private static final class Watcher implements TransactionExecutionListener {
        @Override
        public void afterBegin(TransactionExecution transaction, @Nullable Throwable failure) {
            if (failure == null && TransactionSynchronizationManager.isSynchronizationActive()) {
                TransactionSynchronizationManager.registerSynchronization(new Commit());
            }
        }
    }

    <T> T around(UnitOfWork work, Supplier<T> whole) {
        if (!TransactionSynchronizationManager.isActualTransactionActive()) {
            work.setApartFromCaller();
            return whole.get();
        }
        if (isOver()) {
            return apart(whole);
        }
        work.readOnly(TransactionSynchronizationManager.isCurrentTransactionReadOnly());
        if (!store.isInTransaction()) {
            FollowingTransaction.bind(store, policy::isolationForWriting);
        }
        return whole.get();
    }

    private static boolean isOver() {
        return !TransactionSynchronizationManager.isSynchronizationActive()
                || TransactionSynchronizationManager.getSynchronizations().stream()
                        .anyMatch(one -> one instanceof Commit commit && commit.done);
    }

    /** Nothing would commit what joined a transaction that is over. */
    private <T> T apart(Supplier<T> whole) {
        TransactionTemplate outside = new TransactionTemplate(transactions);
        outside.setPropagationBehavior(TransactionDefinition.PROPAGATION_NOT_SUPPORTED);
        try {
            return Objects.requireNonNull(outside.execute(none -> whole.get()));
        } finally {
            // After completion Spring resumes the connection and not this, which the next call has to see too.
            TransactionSynchronizationManager.setActualTransactionActive(true);
        }
    }
}

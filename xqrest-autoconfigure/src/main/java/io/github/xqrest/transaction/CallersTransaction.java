package io.github.xqrest.transaction;

import io.github.xqrest.work.UnitOfWork;
import java.util.Objects;
import java.util.function.Consumer;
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

/** Runs a unit of work that Java code has started in the Spring transaction of that code. */
final class CallersTransaction {
    private final ManagedDataSource store;
    private final TransactionPolicy policy;
    private final PlatformTransactionManager transactions;

    /** Records the commit. Spring leaves a transaction bound during its after-commit callbacks, and does not say that it is over. */
    private static final class CommitFlag implements TransactionSynchronization {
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

    private record Later(Consumer<Boolean> step) implements TransactionSynchronization {
        @Override
        public void afterCompletion(int outcome) {
            step.accept(outcome == STATUS_COMMITTED);
        }
    }

    CallersTransaction(ManagedDataSource application, ManagedDataSource store, TransactionPolicy policy) {
        this.store = store;
        this.policy = policy;
        this.transactions = application.manager();
        if (transactions instanceof ConfigurableTransactionManager manager) {
            manager.addListener(new BeginListener());
        }
    }

    private static final class BeginListener implements TransactionExecutionListener {
        @Override
        public void afterBegin(TransactionExecution transaction, @Nullable Throwable failure) {
            if (failure == null && TransactionSynchronizationManager.isSynchronizationActive()) {
                TransactionSynchronizationManager.registerSynchronization(new CommitFlag());
            }
        }
    }

    <T> T around(UnitOfWork work, Supplier<T> whole) {
        if (!TransactionSynchronizationManager.isActualTransactionActive()) {
            work.setApartFromCaller();
            return whole.get();
        }
        if (isOver()) {
            return outsideTransaction(whole);
        }
        if (TransactionSynchronizationManager.isCurrentTransactionReadOnly()) {
            work.setInReadOnlyTransaction();
        }
        work.completion().follow(step -> TransactionSynchronizationManager.registerSynchronization(new Later(step)));
        if (!store.isInTransaction()) {
            FollowingTransaction.bind(store, policy::isolationForWriting);
        }
        return whole.get();
    }

    private static boolean isOver() {
        return !TransactionSynchronizationManager.isSynchronizationActive()
                || TransactionSynchronizationManager.getSynchronizations().stream()
                        .anyMatch(one -> one instanceof CommitFlag commit && commit.done);
    }

    /** Suspends a transaction that is over, because nothing would commit the work that joined it. */
    private <T> T outsideTransaction(Supplier<T> whole) {
        TransactionTemplate outside = new TransactionTemplate(transactions);
        outside.setPropagationBehavior(TransactionDefinition.PROPAGATION_NOT_SUPPORTED);
        try {
            return Objects.requireNonNull(outside.execute(none -> whole.get()));
        } finally {
            // After completion Spring restores the connection but not this flag, which the next call needs.
            TransactionSynchronizationManager.setActualTransactionActive(true);
        }
    }
}

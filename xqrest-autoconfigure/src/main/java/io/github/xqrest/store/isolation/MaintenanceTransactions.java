package io.github.xqrest.store.isolation;

import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.transaction.ManagedDataSource;
import java.time.Duration;
import java.util.function.Consumer;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** Runs each step of background maintenance as a transaction of its own, under the same locks that requests take. */
public final class MaintenanceTransactions {
    private final LockManager locks;
    private final TransactionTemplate transactions;

    /** Uses plain JDBC transactions. The application's manager may be JPA's, which in some settings cannot set an isolation level. */
    public MaintenanceTransactions(LockManager locks, ManagedDataSource source) {
        this.locks = locks;
        this.transactions = new TransactionTemplate(
                source.isJta() ? source.manager() : new JdbcTransactionManager(source.dataSource()));
        if (!source.isJta()) {
            transactions.setIsolationLevel(TransactionDefinition.ISOLATION_READ_COMMITTED);
        }
    }

    public interface Step {
        /** Returns false if a lock was not granted, which undoes the step. */
        boolean run(Locks locks);
    }

    /** The locks of one step. A step gives way to requests, as a retryable request does. */
    public static final class Locks {
        private final LockHolder holder;
        private final LockPlan plan;

        private Locks(LockHolder holder) {
            this.holder = holder;
            this.plan = new LockPlan(holder.escalationThreshold(), holder::makeRoom);
        }

        public int capacity() {
            return holder.escalationThreshold();
        }

        public boolean take(Duration timeout, Consumer<LockPlan> wanted) {
            wanted.accept(plan);
            return holder.acquire(plan.drainPending(), timeout, LockHolder.Waiter.RETRYABLE) == null;
        }
    }

    /** Returns whether the step has committed. */
    public boolean attempt(Platform platform, Step step) {
        LockHolder holder = locks.newHolder(platform);
        try {
            return Boolean.TRUE.equals(transactions.execute(status -> {
                boolean done = step.run(new Locks(holder));
                if (!done) {
                    status.setRollbackOnly();
                }
                return done;
            }));
        } finally {
            holder.release();
        }
    }
}

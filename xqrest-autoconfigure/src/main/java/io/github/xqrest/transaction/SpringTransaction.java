package io.github.xqrest.transaction;

import io.github.xqrest.work.UnitOfWork;
import java.sql.Connection;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.support.JdbcUtils;
import org.springframework.transaction.InvalidIsolationLevelException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.ResourceHolderSupport;
import org.springframework.transaction.support.ResourceTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * A Spring transaction that a unit of work has begun or joined. {@link SqlTransaction} and the store's snapshots are built on it. Instances
 * nest on their thread, and must end there in reverse order.
 */
public final class SpringTransaction {
    private static final Logger log = LoggerFactory.getLogger(SpringTransaction.class);
    private static final ThreadLocal<@Nullable SpringTransaction> INNERMOST = new ThreadLocal<>();

    private final ManagedDataSource source;
    private final UnitOfWork work;
    private final @Nullable SpringTransaction outer = INNERMOST.get();
    /** The steps that restore the thread's resources when this transaction ends. */
    private final Deque<Runnable> cleanUps = new ArrayDeque<>(2);

    private final TransactionStatus status;
    private final @Nullable Object connection;
    private boolean ended;

    public enum Purpose {
        /** Only xqrest's own queries run in it. */
        SNAPSHOT,
        STATEMENTS,
        /** A bean is about to run, which may never use the database. The connection is taken only at the first statement. */
        JAVA
    }

    /** @param isolation one of the levels of {@link TransactionDefinition} */
    public SpringTransaction(
            ManagedDataSource source, UnitOfWork work, int isolation, Purpose purpose, ConnectionPermit permit) {
        this.source = source;
        this.work = work;
        cleanUps.push(permit::release);
        boolean begun = false;
        try {
            boolean lazy = purpose == Purpose.JAVA
                    && ((isolation == TransactionDefinition.ISOLATION_DEFAULT && bindLazyConnection(permit))
                            || source.target() instanceof LazyConnectionDataSourceProxy);
            if (!lazy) {
                permit.acquire();
            }
            long seconds = Math.max(0, work.deadline().timeLeft().toSeconds()) + 1;
            DefaultTransactionDefinition definition = new DefaultTransactionDefinition();
            definition.setName("xqrest");
            definition.setTimeout((int) Math.min(Integer.MAX_VALUE / 1000, seconds));
            protectOpenSession(definition, purpose);
            this.status = begin(definition, isolation);
            begun = true;
            if (!lazy) {
                permit.connected();
            }
        } catch (RuntimeException failure) {
            throw SqlErrors.translate(failure);
        } finally {
            if (!begun) {
                cleanUps.forEach(Runnable::run);
            }
        }
        this.connection = source.boundConnection();
        INNERMOST.set(this);
        cleanUps.push(() -> INNERMOST.set(find(SpringTransaction::isOpen)));
    }

    /** Spring sets no level if Hibernate gives its connection back after each transaction. The pool then restores the level set here. */
    private TransactionStatus begin(DefaultTransactionDefinition definition, int isolation) {
        definition.setIsolationLevel(isolation);
        try {
            return source.manager().getTransaction(definition);
        } catch (InvalidIsolationLevelException unsupported) {
            definition.setIsolationLevel(TransactionDefinition.ISOLATION_DEFAULT);
        }
        TransactionStatus begun = source.manager().getTransaction(definition);
        try {
            new JdbcTemplate(source.dataSource()).execute((Connection own) -> {
                own.setTransactionIsolation(isolation);
                return own;
            });
            return begun;
        } catch (RuntimeException failure) {
            source.manager().rollback(begun);
            throw failure;
        }
    }

    /**
     * Under open-in-view a JPA session is open outside any transaction. A commit would save the changes to its entities, and a rollback
     * would drop them. So a snapshot is read-only, and a call from Java gets a session of its own. A route shares the session, as the
     * service of a controller would.
     */
    private void protectOpenSession(DefaultTransactionDefinition definition, Purpose purpose) {
        Object factory =
                source.manager() instanceof ResourceTransactionManager local ? local.getResourceFactory() : null;
        if (factory != null
                && TransactionSynchronizationManager.getResource(factory) instanceof ResourceHolderSupport session
                && !session.isSynchronizedWithTransaction()) {
            definition.setReadOnly(purpose == Purpose.SNAPSHOT);
            if (purpose != Purpose.SNAPSHOT && work.isApartFromCaller()) {
                TransactionSynchronizationManager.unbindResource(factory);
                cleanUps.push(() -> TransactionSynchronizationManager.bindResource(factory, session));
            }
        }
    }

    /** Binds a lazy connection to the thread, for Spring's JDBC manager to use. Returns false for other managers, which take their own. */
    private boolean bindLazyConnection(ConnectionPermit permit) {
        if (!(source.manager() instanceof DataSourceTransactionManager) || source.boundConnection() != null) {
            return false;
        }
        Connection lazy = LazyConnections.to(source.target(), permit);
        TransactionSynchronizationManager.bindResource(source.target(), new ConnectionHolder(lazy));
        cleanUps.push(() -> {
            TransactionSynchronizationManager.unbindResourceIfPossible(source.target());
            JdbcUtils.closeConnection(lazy);
        });
        return true;
    }

    /** Returns false while the transaction has only a lazy connection, on which nothing has run. */
    boolean hasUsedConnection() {
        return !(connection instanceof ConnectionHolder holder)
                || isSuspended()
                || !LazyConnections.isUnused(holder.getConnection());
    }

    private static @Nullable SpringTransaction find(Predicate<SpringTransaction> wanted) {
        SpringTransaction found = INNERMOST.get();
        while (found != null && !(found.isOpen() && wanted.test(found))) {
            found = found.outer;
        }
        return found;
    }

    /** Returns the unit of work of the innermost transaction on this thread, unless the application has suspended that transaction. */
    static @Nullable UnitOfWork runningWork(Predicate<ManagedDataSource> onSource) {
        SpringTransaction innermost = find(transaction -> onSource.test(transaction.source));
        return innermost == null || innermost.isSuspended() ? null : innermost.work;
    }

    /** Whether the application has suspended a transaction of the unit of work, as {@code REQUIRES_NEW} does. */
    static boolean hasSuspended(UnitOfWork work) {
        return find(transaction -> transaction.work == work && transaction.isSuspended()) != null;
    }

    /** JTA binds its connection only at first use, so a transaction that began without one never counts as suspended. */
    private boolean isSuspended() {
        return connection != null && connection != source.boundConnection();
    }

    public boolean isOpen() {
        return !ended;
    }

    /** Returns false if other code has begun the transaction, and so will end it. */
    boolean isNew() {
        return status.isNewTransaction();
    }

    boolean isRollbackOnly() {
        return status.isRollbackOnly();
    }

    void flush() {
        status.flush();
    }

    public void commit() {
        ended = true;
        try {
            source.manager().commit(status);
        } catch (DataAccessException | TransactionException failure) {
            throw SqlErrors.translate(failure);
        } finally {
            cleanUps.forEach(Runnable::run);
        }
    }

    /** Does nothing if the transaction has ended. */
    public void rollBack() {
        if (ended) {
            return;
        }
        ended = true;
        try {
            source.manager().rollback(status);
        } catch (DataAccessException | TransactionException connectionLost) {
            // The database drops an unfinished transaction by itself, and the first failure is the one to report.
            log.debug("The rollback failed", connectionLost);
        } finally {
            cleanUps.forEach(Runnable::run);
        }
    }
}

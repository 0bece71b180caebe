package io.github.xqrest.store;

import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.ResourceHolderSupport;
import org.springframework.transaction.support.ResourceTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** One transaction of a Spring manager, or our part in one that was running. */
final class SpringTransaction {
    private static final Logger log = LoggerFactory.getLogger(SpringTransaction.class);

    private final PlatformTransactionManager manager;
    private final DataSource dataSource;
    private final TransactionStatus status;
    private final @Nullable Object connection;
    private Runnable resumeSession = () -> {};
    private boolean ended;

    /**
     * What to do with a JPA session that is open outside any transaction, as under open-in-view. A commit would save its entities'
     * changes, and a rollback would drop them.
     */
    enum OpenSession {
        /** The transaction uses it, as that of a controller's service would. */
        SHARE,
        /** The transaction uses its connection, and is read-only so that nothing is saved. */
        READ,
        /** The transaction has a session of its own. */
        SUSPEND;

        static OpenSession of(UnitOfWork work) {
            return work.isApartFromCaller() ? SUSPEND : SHARE;
        }
    }

    SpringTransaction(
            PlatformTransactionManager manager,
            DataSource dataSource,
            Duration timeout,
            int isolation,
            OpenSession use) {
        DefaultTransactionDefinition definition = new DefaultTransactionDefinition();
        definition.setName("xqrest");
        definition.setTimeout((int) Math.min(Integer.MAX_VALUE / 1000, Math.max(0, timeout.toSeconds()) + 1));
        definition.setIsolationLevel(isolation);
        this.manager = manager;
        this.dataSource = dataSource;
        Object factory = manager instanceof ResourceTransactionManager local ? local.getResourceFactory() : null;
        if (factory != null
                && TransactionSynchronizationManager.getResource(factory) instanceof ResourceHolderSupport session
                && !session.isSynchronizedWithTransaction()) {
            definition.setReadOnly(use == OpenSession.READ);
            if (use == OpenSession.SUSPEND) {
                TransactionSynchronizationManager.unbindResource(factory);
                resumeSession = () -> TransactionSynchronizationManager.bindResource(factory, session);
            }
        }
        try {
            this.status = manager.getTransaction(definition);
        } catch (RuntimeException failure) {
            resumeSession.run();
            throw StoreException.translate(failure);
        }
        this.connection = boundConnection(dataSource);
    }

    static @Nullable Object boundConnection(DataSource dataSource) {
        return TransactionSynchronizationManager.getResource(Database.keyOf(dataSource));
    }

    boolean isOpen() {
        return !ended;
    }

    boolean isNew() {
        return status.isNewTransaction();
    }

    /** False while a transaction that has been begun since has put it aside. JTA binds its connection at first use. */
    boolean isCurrent() {
        return !ended && (connection == null || connection == boundConnection(dataSource));
    }

    boolean isRollbackOnly() {
        return status.isRollbackOnly();
    }

    void flush() {
        status.flush();
    }

    void commit() {
        ended = true;
        try {
            manager.commit(status);
        } finally {
            resumeSession.run();
        }
    }

    /** Does nothing if it has ended. */
    void rollBack() {
        if (ended) {
            return;
        }
        ended = true;
        try {
            manager.rollback(status);
        } catch (DataAccessException | TransactionException connectionLost) {
            // The database drops an unfinished transaction by itself, and the first failure is the one to report.
            log.debug("The rollback failed", connectionLost);
        } finally {
            resumeSession.run();
        }
    }
}

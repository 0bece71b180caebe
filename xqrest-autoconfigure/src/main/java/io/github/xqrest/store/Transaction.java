package io.github.xqrest.store;

import io.github.xqrest.engine.xml.Xml;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.TransactionStatus;

/** One request's work on the database. */
public final class Transaction {
    private static final Logger log = LoggerFactory.getLogger(Transaction.class);

    private final PlatformTransactionManager manager;
    private final TransactionStatus status;
    private final JdbcTemplate jdbc;
    private final Xml xml;
    private final Function<Transaction, Documents> opener;
    private @Nullable Documents documents;
    private @Nullable RuntimeException doom;
    private boolean inDoubt;
    private final Map<String, Runnable> claims = new HashMap<>();

    Transaction(
            PlatformTransactionManager manager,
            TransactionStatus status,
            JdbcTemplate jdbc,
            Xml xml,
            Function<Transaction, Documents> opener) {
        this.manager = manager;
        this.status = status;
        this.jdbc = jdbc;
        this.xml = xml;
        this.opener = opener;
    }

    public Documents documents() {
        if (documents == null) {
            documents = guarded(() -> opener.apply(this));
        }
        return documents;
    }

    public Statements statements() {
        return new Statements(jdbc, xml);
    }

    JdbcTemplate jdbc() {
        return jdbc;
    }

    Xml xml() {
        return xml;
    }

    /** Runs the store's statements. If one fails, a write may be half done, so nothing may commit, whoever catches it. */
    <T extends @Nullable Object> T guarded(Supplier<T> work) {
        try {
            return work.get();
        } catch (DataAccessException | TransactionException | StoreException failure) {
            doom = StoreException.translate(failure);
            throw doom;
        }
    }

    /** Runs the application's Java. On PostgreSQL its SQL may abort the transaction unseen, which then "commits" nothing. */
    public <T> T runJava(Supplier<T> work) {
        inDoubt = true;
        try {
            return work.get();
        } catch (RuntimeException failure) {
            RuntimeException translated = StoreException.translate(failure);
            throw translated instanceof StoreException store
                            && store.getStatusCode().is5xxServerError()
                    ? translated
                    : failure;
        }
    }

    void claim(String uri, Platform platform) {
        claims.computeIfAbsent(uri, platform::claim);
    }

    private void releaseClaims() {
        claims.values().forEach(Runnable::run);
        claims.clear();
    }

    public void commit() {
        RuntimeException refusal = doom != null
                ? doom
                : status.isRollbackOnly() || (inDoubt && isAborted())
                        ? new StoreException(
                                500,
                                "Nothing was stored: the transaction was marked rollback-only by an exception that was then caught.",
                                null)
                        : null;
        if (refusal != null) {
            rollBack();
            throw refusal;
        }
        try {
            manager.commit(status);
        } catch (DataAccessException | TransactionException failure) {
            throw StoreException.translate(failure);
        } finally {
            releaseClaims();
        }
    }

    private boolean isAborted() {
        try {
            jdbc.execute("SELECT 1");
            return false;
        } catch (DataAccessException failure) {
            return failure.getCause() instanceof SQLException sql && "25P02".equals(sql.getSQLState());
        }
    }

    public void rollBack() {
        try {
            manager.rollback(status);
        } catch (DataAccessException | TransactionException connectionLost) {
            // The database drops an unfinished transaction by itself, and the first failure is the one to report.
            log.debug("The rollback failed", connectionLost);
        } finally {
            releaseClaims();
        }
    }
}

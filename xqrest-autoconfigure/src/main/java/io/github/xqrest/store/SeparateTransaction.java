package io.github.xqrest.store;

import io.github.xqrest.work.Work;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** A transaction on the application's DataSource, where the store has another. */
public final class SeparateTransaction implements Work.Participant, SqlTransaction {

    private static final Logger log = LoggerFactory.getLogger(SeparateTransaction.class);

    private final Source source;
    private final Work work;
    private final TransactionStatus status;
    private final @Nullable Object connection;
    private @Nullable RuntimeException doom;
    private boolean inDoubt;
    private boolean updated;

    public record Source(JdbcTemplate jdbc, PlatformTransactionManager transactions) {
        @Nullable
        Object boundConnection() {
            return TransactionSynchronizationManager.getResource(
                    Database.keyOf(Objects.requireNonNull(jdbc.getDataSource())));
        }
    }

    SeparateTransaction(Source source, Work work) {
        this.source = source;
        this.work = work;
        try {
            this.status = source.transactions.getTransaction(
                    Database.definition(work.execution().timeLeft()));
        } catch (TransactionException failure) {
            throw StoreException.translate(failure);
        }
        this.connection = source.boundConnection();
        if (!status.isNewTransaction()) {
            work.leaveTransaction();
        }
    }

    @Override
    public Statements statements() {
        return new Statements(source.jdbc, work.engine().xml(), victim -> {
            doom = StoreException.translate(victim);
            return work.attempts().conflict(doom);
        });
    }

    @Override
    public int update(String sql, Map<String, GroundedValue> parameters) {
        updated = true;
        int rows = statements().update(sql, parameters);
        work.countWrite();
        return rows;
    }

    /** False while a transaction that has been begun since has put it aside. */
    boolean isCurrent() {
        return connection == source.boundConnection();
    }

    @Override
    public <T> T runJava(Supplier<T> code) {
        inDoubt = true;
        return StoreException.translatingJava(code);
    }

    @Override
    public void expectationsGrew() {
        // It has the application's own isolation, whatever the work does.
    }

    /** Not every database can be asked, so all counts but a query. */
    @Override
    public boolean hasWritten() {
        return inDoubt || updated;
    }

    @Override
    public void prepare() {
        if (doom == null && (status.isRollbackOnly() || (inDoubt && StoreException.isAborted(source.jdbc)))) {
            doom = StoreException.rollbackOnly();
        }
        if (doom != null) {
            throw doom;
        }
        try {
            status.flush();
        } catch (RuntimeException failure) {
            throw StoreException.translate(failure);
        }
    }

    @Override
    public void commit() {
        try {
            prepare();
            source.transactions.commit(status);
        } catch (DataAccessException | TransactionException failure) {
            throw StoreException.translate(failure);
        } finally {
            rollBack();
        }
    }

    @Override
    public void rollBack() {
        try {
            if (!status.isCompleted()) {
                source.transactions.rollback(status);
            }
        } catch (DataAccessException | TransactionException connectionLost) {
            log.debug("The rollback failed", connectionLost);
        }
    }
}

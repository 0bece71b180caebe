package io.github.xqrest.store;

import io.github.xqrest.work.UnitOfWork;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionException;

/** A transaction on the application's DataSource, where the store has another. */
public final class SeparateTransaction implements UnitOfWork.Participant, SqlTransaction {

    private final Source source;
    private final UnitOfWork work;
    private final SpringTransaction spring;
    private @Nullable RuntimeException rollbackCause;
    private boolean inDoubt;
    private boolean updated;

    public record Source(JdbcTemplate jdbc, PlatformTransactionManager transactions) {}

    SeparateTransaction(Source source, UnitOfWork work) {
        this.source = source;
        this.work = work;
        this.spring = new SpringTransaction(
                source.transactions,
                Objects.requireNonNull(source.jdbc.getDataSource()),
                work.execution().timeLeft(),
                TransactionDefinition.ISOLATION_DEFAULT,
                SpringTransaction.OpenSession.of(work));
        if (!spring.isNew()) {
            work.markNotRetryable();
        }
    }

    @Override
    public Statements statements() {
        return new Statements(source.jdbc, work.engine().xml(), victim -> {
            rollbackCause = StoreException.translate(victim);
            return work.retries().conflict(rollbackCause);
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
        return spring.isCurrent();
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
        if (rollbackCause == null && (spring.isRollbackOnly() || (inDoubt && StoreException.isAborted(source.jdbc)))) {
            rollbackCause = StoreException.rollbackOnly();
        }
        if (rollbackCause != null) {
            throw rollbackCause;
        }
        try {
            spring.flush();
        } catch (RuntimeException failure) {
            throw StoreException.translate(failure);
        }
    }

    @Override
    public void commit() {
        try {
            prepare();
            spring.commit();
        } catch (DataAccessException | TransactionException failure) {
            throw StoreException.translate(failure);
        } finally {
            rollBack();
        }
    }

    @Override
    public void rollBack() {
        spring.rollBack();
    }
}

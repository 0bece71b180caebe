package io.github.xqrest.store.sql;

import io.github.xqrest.store.locks.AdvisoryLocks;
import io.github.xqrest.store.locks.LockHolder;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;

/** PostgreSQL, with its advisory locks. */
public final class PostgresPlatform implements Platform {
    @Override
    public String script() {
        return "io/github/xqrest/store/schema-postgresql.sql";
    }

    @Override
    public boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc) {
        return Sql.of("? ON CONFLICT DO NOTHING", insert).update(jdbc) == 1;
    }

    /** Through JDBC, setting the level and setting it back would take three round trips. */
    @Override
    public TransactionStatus beginSnapshot(
            PlatformTransactionManager manager, DefaultTransactionDefinition definition, JdbcTemplate jdbc) {
        TransactionStatus status = manager.getTransaction(definition);
        try {
            jdbc.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ");
            return status;
        } catch (RuntimeException failure) {
            try {
                manager.rollback(status);
            } catch (TransactionException connectionLost) {
                failure.addSuppressed(connectionLost);
            }
            throw failure;
        }
    }

    @Override
    public LockHolder newLockHolder(JdbcTemplate jdbc) {
        return new AdvisoryLocks(jdbc);
    }

    @Override
    public String transactionId() {
        return "txid_current_if_assigned()";
    }

    /** The columns have the collation "C". */
    @Override
    public Sql byCodePoints(Sql text) {
        return text;
    }

    @Override
    public Sql isAmong(String column, List<String> values) {
        return Sql.of(column + " = ANY(?)", (Object) values.toArray(String[]::new));
    }

    @Override
    public int smallContent() {
        return 0;
    }
}

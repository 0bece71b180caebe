package io.github.xqrest.store.sql;

import io.github.xqrest.store.locks.AdvisoryLocks;
import io.github.xqrest.store.locks.LockHolder;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.TransactionDefinition;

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
    public int snapshotLevel() {
        return TransactionDefinition.ISOLATION_DEFAULT;
    }

    @Override
    public <T extends @Nullable Object> T beginningSnapshot(StoreJdbc jdbc, Supplier<T> statements) {
        return jdbc.startingWith("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ", statements);
    }

    @Override
    public LockHolder newLockHolder(JdbcTemplate jdbc) {
        return new AdvisoryLocks(jdbc);
    }

    /**
     * A plan that was made while a table was small reads all of it, also to check a foreign key. The server drops it when
     * it next analyzes the table, but that sees no rows of a transaction that is still running.
     */
    @Override
    public void replan(JdbcTemplate jdbc) {
        jdbc.execute("DISCARD PLANS");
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
    public Sql asDecimal(Sql text) {
        return Sql.of("CAST(? AS NUMERIC)", text);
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

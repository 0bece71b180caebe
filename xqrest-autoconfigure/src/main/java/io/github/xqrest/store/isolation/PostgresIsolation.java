package io.github.xqrest.store.isolation;

import io.github.xqrest.store.sql.StoreJdbc;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionDefinition;

/** Snapshots on PostgreSQL. */
final class PostgresIsolation implements IsolationDialect {
    /** The level is set in SQL instead. Through JDBC, setting and resetting it would take three round trips. */
    @Override
    public int snapshotLevel() {
        return TransactionDefinition.ISOLATION_DEFAULT;
    }

    @Override
    public <T extends @Nullable Object> T beginSnapshot(StoreJdbc jdbc, Supplier<T> statements) {
        return jdbc.withLeadingStatement("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ", statements);
    }
}

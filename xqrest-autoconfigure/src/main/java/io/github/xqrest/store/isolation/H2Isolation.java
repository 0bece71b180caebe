package io.github.xqrest.store.isolation;

import io.github.xqrest.store.sql.StoreJdbc;
import java.sql.Connection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.TransactionDefinition;

/** Snapshots on H2, and locks that are kept in this process. */
final class H2Isolation implements IsolationDialect {
    /** Static, because applications in one JVM share an H2 file. */
    private static final Map<String, LockTable> LOCKS = new ConcurrentHashMap<>();

    private final LockTable locks;

    H2Isolation(String url) {
        this.locks = LOCKS.computeIfAbsent(url, key -> new LockTable());
    }

    /** For a transaction that only reads, this level is a snapshot of all tables. */
    @Override
    public int snapshotLevel() {
        return TransactionDefinition.ISOLATION_SERIALIZABLE;
    }

    /**
     * A connection repeats its last result for a statement until a table is marked as changed, and a commit marks its tables
     * after it has shown their rows. A snapshot that begins in between would mix two states. The end of a snapshot drops all
     * results, so while someone may be committing, an empty one goes first.
     */
    @Override
    public <T extends @Nullable Object> T beginningSnapshot(StoreJdbc jdbc, Supplier<T> statements) {
        if (!locks.isIdle()) {
            jdbc.execute((Connection connection) -> {
                connection.commit();
                return connection;
            });
        }
        return statements.get();
    }

    /** Spring's clean-up commits once more, and at this level H2 would take a snapshot of all tables for that too. */
    @Override
    public void endSnapshot(JdbcTemplate jdbc) {
        jdbc.execute((Connection connection) -> {
            connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
            return connection;
        });
    }

    /**
     * Writers of one document must never meet in H2's row lock: when its file is written during a rollback, that
     * rollback can undo another transaction's committed change to the row (seen in 2.3 and 2.5).
     */
    @Override
    public LockHolder newLockHolder(JdbcTemplate jdbc) {
        return locks.newHolder();
    }
}

package io.github.xqrest.store.isolation;

import io.github.xqrest.store.sql.H2Platform;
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
    /** The lock table of each store. They are static, because applications in one JVM can share an H2 file. */
    private static final Map<H2Platform, LockTable> LOCKS = new ConcurrentHashMap<>();

    private final LockTable locks;

    H2Isolation(H2Platform platform) {
        this.locks = locksOf(platform);
    }

    static LockTable locksOf(H2Platform platform) {
        return LOCKS.computeIfAbsent(platform, key -> new LockTable());
    }

    /** For a transaction that only reads, this level is a snapshot of all tables. */
    @Override
    public int snapshotLevel() {
        return TransactionDefinition.ISOLATION_SERIALIZABLE;
    }

    /**
     * An H2 connection caches the last result of a statement until a table is marked as changed. A commit makes its rows visible before it
     * marks their tables, so a snapshot that begins in between would mix two states. The end of a snapshot clears the cache, so an empty
     * snapshot goes first while another transaction may be committing.
     */
    @Override
    public <T extends @Nullable Object> T beginSnapshot(StoreJdbc jdbc, Supplier<T> statements) {
        if (!locks.isIdle()) {
            jdbc.execute((Connection connection) -> {
                connection.commit();
                return connection;
            });
        }
        return statements.get();
    }

    /** Lowers the level early. Spring's clean-up commits once more, for which H2 would take another snapshot of all tables. */
    @Override
    public void endSnapshot(JdbcTemplate jdbc) {
        jdbc.execute((Connection connection) -> {
            connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
            return connection;
        });
    }
}

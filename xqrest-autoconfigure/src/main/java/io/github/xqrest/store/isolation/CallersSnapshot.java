package io.github.xqrest.store.isolation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.store.Query;
import io.github.xqrest.store.sql.PostgresPlatform;
import io.github.xqrest.transaction.FollowingTransaction;
import io.github.xqrest.transaction.ManagedDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Snapshot reads for the units of work in a caller's read-only transaction. They all see one committed state, until that transaction ends.
 * A transaction at READ COMMITTED cannot become a snapshot once it has run a statement, so the snapshot has a connection of its own.
 */
final class CallersSnapshot implements ConcurrencyControl, TransactionSynchronization {
    private static final Logger log = LoggerFactory.getLogger(CallersSnapshot.class);

    private final StoreDatabase database;
    private final DataSource key;

    /** The snapshot's connection, or null if the caller's transaction is a snapshot itself. */
    private final @Nullable Connection connection;

    private final @Nullable ConnectionHolder holder;
    private @Nullable Integer levelToRestore;
    private boolean autoCommit;
    private boolean started;
    private boolean ended;

    private CallersSnapshot(StoreDatabase database, @Nullable Connection connection) {
        this.database = database;
        this.key = ManagedDataSource.targetOf(database.source().dataSource());
        this.connection = connection;
        this.holder = connection == null ? null : new ConnectionHolder(connection);
    }

    /** Returns null if the reads have to take locks after all, because the pool has no connection to spare. */
    static @Nullable CallersSnapshot of(StoreDatabase database) {
        for (TransactionSynchronization registered : TransactionSynchronizationManager.getSynchronizations()) {
            if (registered instanceof CallersSnapshot known
                    && known.database.source().equals(database.source())) {
                return known;
            }
        }
        if (HeldLocks.areHeldByCaller(database)) {
            return null;
        }
        boolean isSnapshot = database.platform() instanceof PostgresPlatform
                && !FollowingTransaction.isRunningOn(database.source())
                && requireNonNullElse(TransactionSynchronizationManager.getCurrentTransactionIsolationLevel(), 0)
                        >= TransactionDefinition.ISOLATION_REPEATABLE_READ;
        Connection spare = isSnapshot ? null : database.pool().spareConnection();
        if (!isSnapshot && spare == null) {
            return null;
        }
        CallersSnapshot snapshot = new CallersSnapshot(database, spare);
        TransactionSynchronizationManager.registerSynchronization(snapshot);
        return snapshot;
    }

    @Override
    public boolean hasStarted() {
        return started;
    }

    @Override
    public boolean isOpen() {
        return !ended;
    }

    /** Binds the snapshot's connection in place of the caller's while the statements run. */
    @Override
    public <T extends @Nullable Object> T execute(Supplier<T> statements) {
        if (holder == null) {
            started = true;
            return statements.get();
        }
        Object callers = TransactionSynchronizationManager.unbindResourceIfPossible(key);
        TransactionSynchronizationManager.bindResource(key, holder);
        try {
            return started ? statements.get() : begin(statements);
        } finally {
            TransactionSynchronizationManager.unbindResource(key);
            if (callers != null) {
                TransactionSynchronizationManager.bindResource(key, callers);
            }
        }
    }

    private <T extends @Nullable Object> T begin(Supplier<T> statements) {
        IsolationDialect dialect = IsolationDialect.of(database.platform());
        // The holder would give up its connection when the last statement has released it.
        requireNonNull(holder).requested();
        started = true;
        database.lookups().execute((Connection own) -> {
            if (dialect.snapshotLevel() != TransactionDefinition.ISOLATION_DEFAULT) {
                levelToRestore = own.getTransactionIsolation();
                own.setTransactionIsolation(dialect.snapshotLevel());
            }
            autoCommit = own.getAutoCommit();
            own.setAutoCommit(false);
            return own;
        });
        return dialect.beginSnapshot(database.lookups(), statements);
    }

    @Override
    public <T> T read(Query scope, Supplier<T> statement, Function<T, Object> digest) {
        return statement.get();
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE + 1;
    }

    /** The application's listeners run next, and may need the connection. */
    @Override
    public void afterCommit() {
        afterCompletion(STATUS_COMMITTED);
    }

    @Override
    public void afterCompletion(int outcome) {
        boolean wasOpen = !ended;
        ended = true;
        if (connection == null || !wasOpen) {
            return;
        }
        try (connection) {
            if (started) {
                connection.commit();
                connection.setAutoCommit(autoCommit);
            }
            if (levelToRestore != null) {
                connection.setTransactionIsolation(levelToRestore);
            }
        } catch (SQLException connectionLost) {
            log.debug("The snapshot could not be ended", connectionLost);
        }
    }
}

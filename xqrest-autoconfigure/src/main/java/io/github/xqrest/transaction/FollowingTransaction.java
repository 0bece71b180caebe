package io.github.xqrest.transaction;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.IntSupplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.jdbc.datasource.ConnectionHandle;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.support.JdbcUtils;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * A transaction on the store's own DataSource, synchronized with the caller's transaction on the application's DataSource (best-effort
 * one-phase commit). A transaction manager cannot begin it, because that would suspend the synchronizations of the caller's transaction.
 */
public final class FollowingTransaction implements TransactionSynchronization, ConnectionHandle {
    private final IntSupplier isolation;
    private final DataSource source;
    private final ConnectionHolder holder = new ConnectionHolder(this) {
        @Override
        protected boolean isTransactionActive() {
            return true;
        }
    };
    private final Map<Object, Savepoint> savepoints = new IdentityHashMap<>();
    private @Nullable Connection connection;
    private boolean ended;

    private interface ConnectionAction {
        void on(Connection connection) throws SQLException;
    }

    private FollowingTransaction(DataSource source, IntSupplier isolation) {
        this.source = source;
        this.isolation = isolation;
    }

    /** @param isolation is called when the store is first used */
    static void bind(ManagedDataSource store, IntSupplier isolation) {
        FollowingTransaction following = new FollowingTransaction(store.target(), isolation);
        following.resume();
        TransactionSynchronizationManager.registerSynchronization(following);
    }

    /** Whether the DataSource takes part in the caller's transaction only by following it, and so has its own isolation level. */
    public static boolean isRunningOn(ManagedDataSource store) {
        return store.boundConnection() instanceof ConnectionHolder bound
                && bound.getConnectionHandle() instanceof FollowingTransaction;
    }

    /** Takes the connection when the store is first used. The pool resets the settings that are made here. */
    @Override
    public Connection getConnection() {
        if (connection == null) {
            int level = isolation.getAsInt();
            try {
                connection = source.getConnection();
            } catch (SQLException down) {
                throw new CannotGetJdbcConnectionException("The store's database cannot be reached.", down);
            }
            ifConnected(open -> {
                if (level != TransactionDefinition.ISOLATION_DEFAULT) {
                    open.setTransactionIsolation(level);
                }
                open.setAutoCommit(false);
            });
        }
        return connection;
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }

    @Override
    public void suspend() {
        if (!ended) {
            TransactionSynchronizationManager.unbindResource(source);
        }
    }

    @Override
    public void resume() {
        if (!ended) {
            TransactionSynchronizationManager.bindResource(source, holder);
        }
    }

    private void end() {
        suspend();
        ended = true;
    }

    @Override
    public void savepoint(Object theirs) {
        ifConnected(open -> savepoints.put(theirs, open.setSavepoint()));
    }

    /** An unknown savepoint was set before the store was first used, so everything is rolled back. */
    @Override
    public void savepointRollback(Object theirs) {
        Savepoint ours = savepoints.remove(theirs);
        ifConnected(ours == null ? Connection::rollback : open -> open.rollback(ours));
        holder.resetRollbackOnly();
    }

    @Override
    public void beforeCommit(boolean readOnly) {
        if (holder.isRollbackOnly()) {
            throw new UnexpectedRollbackException(
                    "A call of XQuery has failed after it had written, so the transaction is rolled back.");
        }
    }

    /** Commits after the application's transaction, which is the more likely to fail. */
    @Override
    public void afterCommit() {
        end();
        // A listener of the application's may have called XQuery since the last check.
        beforeCommit(false);
        ifConnected(Connection::commit);
    }

    @Override
    public void afterCompletion(int outcome) {
        end();
        try {
            ifConnected(Connection::rollback);
        } finally {
            JdbcUtils.closeConnection(connection);
        }
    }

    private void ifConnected(ConnectionAction action) {
        try {
            if (connection != null) {
                action.on(connection);
            }
        } catch (SQLException failure) {
            throw new TransactionSystemException("The store's transaction has failed.", failure);
        }
    }
}

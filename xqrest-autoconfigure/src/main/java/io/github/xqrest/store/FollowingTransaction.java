package io.github.xqrest.store;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.jdbc.datasource.ConnectionHandle;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.support.JdbcUtils;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * A transaction on the store's own DataSource that ends as the application's does. A manager cannot begin it, for it
 * would take over the synchronizations of the application's.
 */
final class FollowingTransaction implements TransactionSynchronization, ConnectionHandle {
    private final Database database;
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

    private interface Step {
        void on(Connection connection) throws SQLException;
    }

    private FollowingTransaction(Database database) {
        this.database = database;
        this.source = Database.keyOf(Objects.requireNonNull(database.jdbc().getDataSource()));
    }

    static void bind(Database database) {
        FollowingTransaction following = new FollowingTransaction(database);
        following.resume();
        TransactionSynchronizationManager.registerSynchronization(following);
    }

    /** Only a call that uses the store gets this far. The pool resets what is set here. */
    @Override
    public Connection getConnection() {
        if (connection == null) {
            try {
                connection = source.getConnection();
            } catch (SQLException down) {
                throw new CannotGetJdbcConnectionException("The store's database cannot be reached.", down);
            }
            attempt(open -> {
                if (database.hidesCommits()) {
                    open.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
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
        attempt(open -> savepoints.put(theirs, open.setSavepoint()));
    }

    /** One that is not known was set before the store was first used. */
    @Override
    public void savepointRollback(Object theirs) {
        Savepoint ours = savepoints.remove(theirs);
        attempt(ours == null ? Connection::rollback : open -> open.rollback(ours));
        holder.resetRollbackOnly();
    }

    @Override
    public void beforeCommit(boolean readOnly) {
        if (holder.isRollbackOnly()) {
            throw new UnexpectedRollbackException(
                    "A call of XQuery has failed after it had written, so the transaction is rolled back.");
        }
    }

    /** Second, because the application's is the more likely to fail. */
    @Override
    public void afterCommit() {
        end();
        // A listener of the application's may have called XQuery since the last check.
        beforeCommit(false);
        attempt(Connection::commit);
    }

    @Override
    public void afterCompletion(int outcome) {
        end();
        try {
            attempt(Connection::rollback);
        } finally {
            JdbcUtils.closeConnection(connection);
        }
    }

    private void attempt(Step step) {
        try {
            if (connection != null) {
                step.on(connection);
            }
        } catch (SQLException failure) {
            throw new TransactionSystemException("The store's transaction has failed.", failure);
        }
    }
}

package io.github.xqrest.transaction;

import io.github.xqrest.work.DatabaseException;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.jdbc.datasource.ConnectionProxy;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;

/** Connections that are taken from the pool only when their first statement runs. */
final class LazyConnections {
    private LazyConnections() {}

    static Connection to(DataSource pool, ConnectionPermit permit) {
        LazyConnectionDataSourceProxy lazy = new LazyConnectionDataSourceProxy(new DelegatingDataSource(pool) {
            /** Wraps the SQLException, which would not be recognized as an outage if a statement threw it. */
            @Override
            public Connection getConnection() {
                permit.acquire();
                try {
                    return pool.getConnection();
                } catch (SQLException down) {
                    throw new CannotGetJdbcConnectionException("The database cannot be reached.", down);
                } finally {
                    permit.connected();
                }
            }
        });
        // The proxy would otherwise take a connection in order to learn these.
        lazy.setDefaultAutoCommit(true);
        lazy.setDefaultTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
        try {
            return lazy.getConnection();
        } catch (SQLException down) {
            throw DatabaseException.unavailable(down);
        }
    }

    /** Whether no statement has run yet. Spring's proxy, which an application's lazy DataSource has too, tells this only by its text. */
    static boolean isUnused(Connection connection) {
        return connection instanceof ConnectionProxy && connection.toString().startsWith("Lazy Connection proxy");
    }
}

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

    static Connection to(DataSource pool) {
        LazyConnectionDataSourceProxy lazy = new LazyConnectionDataSourceProxy(new DelegatingDataSource(pool) {
            /** Thrown from within a statement, an SQLException would not be recognized as an outage. */
            @Override
            public Connection getConnection() {
                try {
                    return pool.getConnection();
                } catch (SQLException down) {
                    throw new CannotGetJdbcConnectionException("The database cannot be reached.", down);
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

    /** Spring's proxy tells this only by its text. The application's own lazy DataSource has the same kind of proxy. */
    static boolean isUnused(Connection connection) {
        return connection instanceof ConnectionProxy && connection.toString().startsWith("Lazy Connection proxy");
    }
}

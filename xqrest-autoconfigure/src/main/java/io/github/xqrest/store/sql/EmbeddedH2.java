package io.github.xqrest.store.sql;

import io.github.xqrest.work.DatabaseException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * Keeps the store's settings on an H2 file for as long as the application runs. H2 closes the file after a failed write, and when the pool
 * has closed its last idle connection. It forgets the settings then.
 */
public final class EmbeddedH2 implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(EmbeddedH2.class);

    private final Runnable evictConnections;
    private volatile @Nullable H2File file;
    private volatile boolean writeFailed;
    private boolean closed;

    /** @param evictConnections makes the pool give up its connections, whose failure it does not notice */
    public EmbeddedH2(Runnable evictConnections) {
        this.evictConnections = evictConnections;
    }

    /** @param mayCommit whether the connection is outside a transaction */
    synchronized void adopt(Connection connection, boolean mayCommit) throws SQLException {
        if (mayCommit) {
            // By default H2 acknowledges a commit up to half a second before it writes it.
            try (Statement statement = connection.createStatement()) {
                statement.execute("SET WRITE_DELAY 0");
            }
        }
        H2File old = file;
        try {
            if (!closed && (old == null || !old.isOpen())) {
                H2File maintained = H2File.maintain(connection, this::afterFailure);
                file = maintained != null ? maintained : old;
            }
        } catch (SQLException | ReflectiveOperationException | LinkageError otherH2) {
            if (old != null && otherH2 instanceof SQLException down) {
                throw down;
            }
            log.warn(
                    "With this H2 or connection pool, the database file grows under many writes, a kill can lose the last ones, and a failed write needs a restart: {}",
                    otherH2.toString());
        }
    }

    private void afterFailure() {
        writeFailed = true;
        evictConnections.run();
    }

    /** Opens the file again if H2 has closed it. Within a transaction, it applies the settings to the file of that connection. */
    public void reopenIfClosed(JdbcTemplate jdbc) {
        H2File old = file;
        if (old != null && !old.isOpen()) {
            old.letGo();
            jdbc.execute((Connection connection) -> {
                adopt(connection, false);
                return connection;
            });
        }
    }

    /** Throws while the file cannot be written. That is tried only after a failure, because the file may open on a full disk. */
    public void checkWritable(Runnable write) {
        if (writeFailed) {
            write.run();
            writeFailed = false;
        }
    }

    /** Returns a check to run after the commit. H2 can acknowledge a commit to a file that has just failed, and then lose it. */
    public Runnable beforeCommit(JdbcTemplate jdbc) {
        reopenIfClosed(jdbc);
        H2File committing = file;
        return () -> {
            if (committing != null && committing.hasFailed()) {
                throw DatabaseException.unknownOutcome(null);
            }
        };
    }

    public void afterCommit() {
        H2File maintained = file;
        try {
            if (maintained != null) {
                maintained.updateHeader();
            }
        } catch (RuntimeException failure) {
            throw DatabaseException.unknownOutcome(failure);
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        H2File maintained = file;
        file = null;
        if (maintained != null) {
            maintained.close();
        }
    }
}

package io.github.xqrest.transaction;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.util.CollectionUtils;

/**
 * Names a transaction on PostgreSQL, so that another connection can learn its outcome if the answer to the commit is lost.
 *
 * @param serverStart tells the server from a standby that has taken its place
 * @param issued by the server's clock
 */
record CommitReceipt(long id, OffsetDateTime serverStart, OffsetDateTime issued) {
    private static final Logger log = LoggerFactory.getLogger(CommitReceipt.class);
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final long MILLIS_BETWEEN_TRIES = 100;

    /** After a crash, which resets the statistics, or after a failover, the number may belong to another transaction. */
    private static final String STATUS = """
            SELECT txid_status(?), COALESCE((SELECT stats_reset < ? FROM pg_stat_bgwriter), true)
              AND (pg_postmaster_start_time() = ? OR pg_postmaster_start_time() > ?)""";

    /** If the COMMIT has not reached the server, its side of the connection would wait for it, and keep its locks. */
    private static final String END_IF_WAITING = """
            SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE CAST(backend_xid AS text) = CAST(? % 4294967296 AS text) AND state = 'idle in transaction' AND xact_start <= ?""";

    enum Outcome {
        COMMITTED,
        ROLLED_BACK,
        UNKNOWN
    }

    /** Returns null if the transaction has written nothing. */
    static @Nullable CommitReceipt of(JdbcTemplate jdbc) {
        return CollectionUtils.firstElement(jdbc.query(
                "SELECT txid_current_if_assigned(), pg_postmaster_start_time(), clock_timestamp() WHERE txid_current_if_assigned() IS NOT NULL",
                (row, number) -> new CommitReceipt(
                        row.getLong(1),
                        row.getObject(2, OffsetDateTime.class),
                        row.getObject(3, OffsetDateTime.class))));
    }

    /** Asks for a few seconds, because the pool's other connections may be broken too, and the commit may still be running. */
    Outcome outcome(DataSource pool) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        do {
            try (Connection other = pool.getConnection()) {
                Outcome known = ask(new JdbcTemplate(new SingleConnectionDataSource(other, true)));
                if (known != null) {
                    return known;
                }
            } catch (SQLException | DataAccessException unreachable) {
                log.debug("The outcome of a commit could not be asked for", unreachable);
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(MILLIS_BETWEEN_TRIES));
        } while (deadline - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted());
        return Outcome.UNKNOWN;
    }

    /** Returns null while the transaction is running. */
    private @Nullable Outcome ask(JdbcTemplate jdbc) {
        record Status(@Nullable String text, boolean isOurs) {}
        jdbc.setQueryTimeout((int) PATIENCE.toSeconds());
        Status status = jdbc.query(
                        STATUS,
                        (row, number) -> new Status(row.getString(1), row.getBoolean(2)),
                        id,
                        issued,
                        serverStart,
                        issued)
                .get(0);
        if ("aborted".equals(status.text)) {
            return Outcome.ROLLED_BACK;
        }
        if (!status.isOurs || "committed".equals(status.text)) {
            return status.isOurs ? Outcome.COMMITTED : Outcome.UNKNOWN;
        }
        jdbc.queryForList(END_IF_WAITING, id, issued);
        return null;
    }
}

package io.github.xqrest.transaction;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.springframework.jdbc.core.JdbcTemplate;

/** The kind of database behind a DataSource, and what it can tell about the running transaction. */
enum DatabaseProduct {
    H2,
    POSTGRESQL,
    OTHER;

    private static final String IN_FAILED_TRANSACTION = "25P02";

    static DatabaseProduct of(JdbcTemplate jdbc) {
        return requireNonNull(jdbc.execute(
                (Connection connection) -> switch (connection.getMetaData().getDatabaseProductName()) {
                    case "H2" -> H2;
                    case "PostgreSQL" -> POSTGRESQL;
                    default -> OTHER;
                }));
    }

    /** @param ifUnknown the answer for a database that cannot be asked */
    boolean hasUncommittedChanges(JdbcTemplate jdbc, boolean ifUnknown) {
        return switch (this) {
            case H2 -> jdbc.queryForObject("SELECT TRANSACTION_ID()", String.class) != null;
            case POSTGRESQL -> jdbc.queryForObject("SELECT txid_current_if_assigned()", String.class) != null;
            case OTHER -> ifUnknown;
        };
    }

    /** Whether a failed statement has aborted the transaction, as it does on PostgreSQL. A commit then silently rolls back. */
    boolean isAborted(JdbcTemplate jdbc) {
        return this == POSTGRESQL
                && Boolean.TRUE.equals(jdbc.execute((Connection connection) -> {
                    try (Statement statement = connection.createStatement()) {
                        statement.execute("SELECT 1");
                        return false;
                    } catch (SQLException failure) {
                        return IN_FAILED_TRANSACTION.equals(failure.getSQLState());
                    }
                }));
    }
}

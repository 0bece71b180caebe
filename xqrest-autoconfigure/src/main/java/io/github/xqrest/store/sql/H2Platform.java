package io.github.xqrest.store.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.store.locks.LockHolder;
import io.github.xqrest.store.locks.LockTable;
import java.sql.Connection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.TransactionDefinition;

/** H2, with locks that are kept in this process. */
public final class H2Platform implements Platform {

    /** Static, because applications in one JVM share an H2 file. */
    private static final Map<String, LockTable> LOCKS = new ConcurrentHashMap<>();

    private final LockTable locks;

    public H2Platform(String url) {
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

    @Override
    public String transactionId() {
        return "TRANSACTION_ID()";
    }

    /** H2 compares UTF-16 units. */
    @Override
    public Sql byCodePoints(Sql text) {
        return Sql.of("STRINGTOUTF8(?)", text);
    }

    @Override
    public Sql asDecimal(Sql text) {
        return Sql.of("CAST(? AS DECFLOAT)", text);
    }

    /** H2 goes through an array, or a subquery on one, for each row. Only of constants does it make a set. */
    @Override
    public Sql isAmong(String column, List<String> values) {
        return values.size() <= Sql.MOST_NUMBERS
                ? Sql.of(column + " = ANY(?)", (Object) values.toArray(String[]::new))
                : Sql.of(values.stream()
                        .map(value -> "UTF8TOSTRING(X'" + HexFormat.of().formatHex(value.getBytes(UTF_8)) + "')")
                        .collect(joining(", ", column + " IN (", ")")));
    }

    /** Hides it from the planner, which might go through its index once for each document. */
    @Override
    public Sql forFewRows(Sql condition) {
        return Sql.of("COALESCE(?, FALSE)", condition);
    }

    @Override
    public String script() {
        return "io/github/xqrest/store/schema-h2.sql";
    }

    @Override
    public boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc) {
        try {
            return insert.update(jdbc) == 1;
        } catch (DuplicateKeyException taken) {
            return false;
        }
    }

    /** Even to read a BLOB, H2 writes to its file. */
    @Override
    public int smallContent() {
        return 32 * 1024;
    }
}

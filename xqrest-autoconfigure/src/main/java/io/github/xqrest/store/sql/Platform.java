package io.github.xqrest.store.sql;

import io.github.xqrest.store.locks.LockHolder;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** What differs between the databases. */
public sealed interface Platform permits H2Platform, PostgresPlatform {
    String script();

    /** Runs an INSERT, and returns false, with the transaction intact, if the key is taken. */
    boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc);

    /** What to ask Spring for, for a transaction in which every statement is to see the same committed state. */
    int snapshotLevel();

    /** Runs the first statements of such a transaction. */
    default <T extends @Nullable Object> T beginningSnapshot(StoreJdbc jdbc, Supplier<T> statements) {
        return statements.get();
    }

    /** Is called before a snapshot is committed, if the pool's own level is READ COMMITTED. */
    default void endSnapshot(JdbcTemplate jdbc) {}

    LockHolder newLockHolder(JdbcTemplate jdbc);

    /** Has the connection plan its statements anew, for the size that the tables have now. */
    default void replan(JdbcTemplate jdbc) {}

    /** An expression that is null until the transaction has changed something. */
    String transactionId();

    /** Text, in a form that compares by code points. */
    Sql byCodePoints(Sql text);

    /** The number that a text stands for, with all its digits. */
    Sql asDecimal(Sql text);

    /** A condition that takes any number of values. */
    Sql isAmong(String column, List<String> values);

    /** A condition on rows that another one picks better, such as those of one document. */
    default Sql forFewRows(Sql condition) {
        return condition;
    }

    /** Content up to this size is kept in {@code xqrest_content}; 0 if there is no such table. */
    int smallContent();
}

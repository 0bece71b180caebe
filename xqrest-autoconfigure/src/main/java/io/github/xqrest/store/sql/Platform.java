package io.github.xqrest.store.sql;

import io.github.xqrest.store.locks.LockHolder;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;

/** What differs between the databases. */
public sealed interface Platform permits H2Platform, PostgresPlatform {
    String script();

    /** Runs an INSERT, and returns false, with the transaction intact, if the key is taken. */
    boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc);

    /** Begins a transaction in which every statement sees the same committed state. */
    TransactionStatus beginSnapshot(
            PlatformTransactionManager manager, DefaultTransactionDefinition definition, JdbcTemplate jdbc);

    /** Is called before a snapshot is committed, if the pool's own level is READ COMMITTED. */
    default void endSnapshot(JdbcTemplate jdbc) {}

    LockHolder newLockHolder(JdbcTemplate jdbc);

    /** An expression that is null until the transaction has changed something. */
    String transactionId();

    /** Text, in a form that compares by code points. */
    Sql byCodePoints(Sql text);

    /** A condition that takes any number of values. */
    Sql isAmong(String column, List<String> values);

    /** Content up to this size is kept in {@code xqrest_content}; 0 if there is no such table. */
    int smallContent();
}

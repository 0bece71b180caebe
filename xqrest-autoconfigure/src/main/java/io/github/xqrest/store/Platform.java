package io.github.xqrest.store;

import io.github.xqrest.store.locks.LockHolder;
import java.util.List;
import java.util.Set;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;

/**
 * What differs between the databases. Their word indexes only narrow a search; the test that decides is the same SQL on
 * both, so both give the same matches.
 */
sealed interface Platform permits H2Platform, PostgresPlatform {
    String script();

    /** Runs an INSERT, and returns false, with the transaction intact, if the key is taken. */
    boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc);

    /** Begins a transaction in which every statement sees the same committed state. */
    TransactionStatus beginSnapshot(
            PlatformTransactionManager manager, DefaultTransactionDefinition definition, JdbcTemplate jdbc);

    LockHolder newLockHolder(JdbcTemplate jdbc);

    /** An expression that is null until the transaction has changed something. */
    String transactionId();

    /** Text, in a form that compares by code points. */
    Sql byCodePoints(Sql text);

    /** A condition that takes any number of values. */
    Sql isAmong(String column, List<String> values);

    void index(long documentId, String words, Set<String> terms, JdbcTemplate jdbc);

    /** A condition on {@code d} and {@code t} that an index can answer and that every match satisfies. */
    Sql narrowing(Query query, JdbcTemplate jdbc);
}

package io.github.xqrest.store;

import java.util.Set;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * What differs between the databases. Their word indexes only narrow a search; the test that decides is the same SQL on
 * both, so both give the same matches.
 */
sealed interface Platform permits H2Platform, PostgresPlatform {
    String script();

    /** Runs an INSERT, and returns false, with the transaction intact, if the key is taken. */
    boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc);

    /** Called before a transaction first writes a document. What it returns is run when that transaction has ended. */
    Runnable claim(String uri);

    void index(long documentId, String words, Set<String> terms, JdbcTemplate jdbc);

    /** A condition on {@code d} and {@code t} that an index can answer and that every match satisfies. */
    Sql narrowing(Query query, JdbcTemplate jdbc);
}

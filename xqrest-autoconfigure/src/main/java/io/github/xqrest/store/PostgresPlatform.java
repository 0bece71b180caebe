package io.github.xqrest.store;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.store.locks.AdvisoryLocks;
import io.github.xqrest.store.locks.LockHolder;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;

/** Uses PostgreSQL's own full-text index, filled with our terms so that no language setting changes the matches. */
final class PostgresPlatform implements Platform {
    @Override
    public String script() {
        return "io/github/xqrest/store/schema-postgresql.sql";
    }

    @Override
    public boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc) {
        return Sql.of("? ON CONFLICT DO NOTHING", insert).update(jdbc) == 1;
    }

    /** Through JDBC, setting the level and setting it back would take three round trips. */
    @Override
    public TransactionStatus beginSnapshot(
            PlatformTransactionManager manager, DefaultTransactionDefinition definition, JdbcTemplate jdbc) {
        TransactionStatus status = manager.getTransaction(definition);
        try {
            jdbc.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ");
            return status;
        } catch (RuntimeException failure) {
            try {
                manager.rollback(status);
            } catch (TransactionException connectionLost) {
                failure.addSuppressed(connectionLost);
            }
            throw failure;
        }
    }

    @Override
    public LockHolder newLockHolder(JdbcTemplate jdbc) {
        return new AdvisoryLocks(jdbc);
    }

    @Override
    public String transactionId() {
        return "txid_current_if_assigned()";
    }

    /** The columns have the collation "C". */
    @Override
    public Sql byCodePoints(Sql text) {
        return text;
    }

    @Override
    public Sql isAmong(String column, List<String> values) {
        return Sql.of(column + " = ANY(?)", (Object) values.toArray(String[]::new));
    }

    @Override
    public void index(long documentId, String words, Set<String> terms, JdbcTemplate jdbc) {
        jdbc.update(
                "INSERT INTO xqrest_text VALUES (?, ?, array_to_tsvector(?)) ON CONFLICT (document_id) DO UPDATE SET words = excluded.words, terms = excluded.terms",
                documentId,
                words,
                terms.toArray(String[]::new));
    }

    @Override
    public Sql narrowing(Query query, JdbcTemplate jdbc) {
        String terms = tsquery(query);
        return terms == null
                ? Sql.TRUE
                : Sql.of(
                        "(t.terms @@ CAST(? AS tsquery) OR t.terms @@ CAST(? AS tsquery))",
                        terms,
                        lexeme(Words.TOO_MANY_TERMS));
    }

    private static @Nullable String tsquery(Query query) {
        if (query instanceof Query.Phrase phrase && !phrase.words().isEmpty()) {
            return phrase.words().stream().map(word -> lexeme(Words.term(word))).collect(joining(" & ", "(", ")"));
        }
        if (query instanceof Query.InField field && field.indexedWords() != null) {
            return tsquery(requireNonNull(field.indexedWords()));
        }
        List<Query> parts =
                query instanceof Query.And all ? all.parts() : query instanceof Query.Or any ? any.parts() : List.of();
        List<String> known = parts.stream()
                .map(PostgresPlatform::tsquery)
                .filter(Objects::nonNull)
                .toList();
        boolean unusable = known.isEmpty() || (query instanceof Query.Or && known.size() < parts.size());
        return unusable ? null : known.stream().collect(joining(query instanceof Query.Or ? " | " : " & ", "(", ")"));
    }

    private static String lexeme(String term) {
        return "'" + term.replace("\\", "\\\\").replace("'", "''") + "'";
    }
}

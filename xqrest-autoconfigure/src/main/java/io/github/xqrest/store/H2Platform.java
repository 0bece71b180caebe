package io.github.xqrest.store;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.store.locks.LockHolder;
import io.github.xqrest.store.locks.LockTable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;

/** H2 has no text index that is part of a transaction, so the terms are rows of a table. */
final class H2Platform implements Platform {
    /** Counting stops here: a list this long is no help in choosing the shortest. */
    private static final int MANY = 500;

    private static final int LONGEST_ARRAY = 50_000;

    /** Static, because applications in one JVM share an H2 file. */
    private static final Map<String, LockTable> LOCKS = new ConcurrentHashMap<>();

    private final LockTable locks;

    private record Candidates(Sql ids, long count) {}

    H2Platform(String url) {
        this.locks = LOCKS.computeIfAbsent(url, key -> new LockTable());
    }

    /** For a transaction that only reads, this level is a snapshot of all tables. */
    @Override
    public TransactionStatus beginSnapshot(
            PlatformTransactionManager manager, DefaultTransactionDefinition definition, JdbcTemplate jdbc) {
        definition.setIsolationLevel(DefaultTransactionDefinition.ISOLATION_SERIALIZABLE);
        return manager.getTransaction(definition);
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

    /** With ANY, H2 would go through the array for each row. */
    @Override
    public Sql isAmong(String column, List<String> values) {
        List<Sql> arrays = new ArrayList<>();
        for (int from = 0; from < values.size(); from += LONGEST_ARRAY) {
            List<String> part = values.subList(from, Math.min(values.size(), from + LONGEST_ARRAY));
            arrays.add(Sql.of("SELECT * FROM UNNEST(CAST(? AS VARCHAR ARRAY))", (Object) part.toArray(String[]::new)));
        }
        return arrays.isEmpty() ? Sql.FALSE : Sql.of(column + " IN ?", Sql.join(" UNION ALL ", arrays, Sql.FALSE));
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

    @Override
    public void index(long documentId, String words, Set<String> terms, JdbcTemplate jdbc) {
        jdbc.update("MERGE INTO xqrest_text KEY (document_id) VALUES (?, ?)", documentId, words);
        // An edit mostly keeps its words, so only the difference is written.
        Set<String> before = new HashSet<>(Sql.of("SELECT term FROM xqrest_term WHERE document_id = ?", documentId)
                .strings(jdbc));
        batch("DELETE FROM xqrest_term WHERE term = ? AND document_id = ?", before, terms, documentId, jdbc);
        batch("INSERT INTO xqrest_term VALUES (?, ?)", terms, before, documentId, jdbc);
    }

    private static void batch(String sql, Set<String> terms, Set<String> except, long documentId, JdbcTemplate jdbc) {
        List<Object[]> rows = terms.stream()
                .filter(term -> !except.contains(term))
                .map(term -> new Object[] {term, documentId})
                .toList();
        if (!rows.isEmpty()) {
            jdbc.batchUpdate(sql, rows);
        }
    }

    @Override
    public Sql narrowing(Query query, JdbcTemplate jdbc) {
        Candidates candidates = candidates(query, jdbc);
        return candidates == null ? Sql.TRUE : Sql.of("d.id IN (?)", candidates.ids);
    }

    private @Nullable Candidates candidates(Query query, JdbcTemplate jdbc) {
        if (query instanceof Query.Phrase phrase) {
            return fewest(phrase.words().stream()
                    .map(word -> counted(
                            Sql.of(
                                    "SELECT document_id FROM xqrest_term WHERE term IN (?, ?)",
                                    Words.term(word),
                                    Words.TOO_MANY_TERMS),
                            jdbc)));
        }
        if (query instanceof Query.InField field && field.indexedWords() != null) {
            return candidates(requireNonNull(field.indexedWords()), jdbc);
        }
        if (query instanceof Query.And all) {
            return fewest(all.parts().stream().map(part -> candidates(part, jdbc)));
        }
        if (query instanceof Query.Or any
                && !any.parts().isEmpty()
                && any.parts().size() <= MANY) {
            List<Candidates> each = any.parts().stream()
                    .map(part -> candidates(part, jdbc))
                    .filter(Objects::nonNull)
                    .toList();
            return each.size() < any.parts().size()
                    ? null
                    : new Candidates(
                            Sql.join(
                                    " UNION ",
                                    each.stream().map(Candidates::ids).toList(),
                                    Sql.FALSE),
                            each.stream().mapToLong(Candidates::count).sum());
        }
        if (query instanceof Query.InCollection collection) {
            return counted(Sql.of("SELECT document_id FROM xqrest_collection WHERE name = ?", collection.name()), jdbc);
        }
        if (query instanceof Query.InField field) {
            return counted(
                    Sql.of("SELECT document_id FROM xqrest_value v WHERE ?", new Conditions(this).onValue(field)),
                    jdbc);
        }
        return null;
    }

    private static @Nullable Candidates fewest(Stream<@Nullable Candidates> choices) {
        return choices.filter(Objects::nonNull)
                .min(Comparator.comparingLong(Candidates::count))
                .orElse(null);
    }

    private static Candidates counted(Sql ids, JdbcTemplate jdbc) {
        return new Candidates(
                ids,
                Sql.of("? LIMIT " + MANY, ids)
                        .query(jdbc, (row, number) -> number)
                        .size());
    }
}

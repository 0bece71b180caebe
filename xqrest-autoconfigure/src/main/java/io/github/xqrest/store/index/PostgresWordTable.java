package io.github.xqrest.store.index;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.fulltext.IndexedText;
import io.github.xqrest.store.sql.Sql;
import java.util.Map;
import org.springframework.jdbc.core.JdbcTemplate;

/** Uses PostgreSQL's own full-text index, filled with our terms so that no language setting changes the matches. A term's position is its frequency. */
public final class PostgresWordTable implements WordTable {
    /** Each test of the terms reads them all anew, so this has a column of its own. */
    private static final Sql HAS_TOO_MANY_TERMS = Sql.of("t.too_many_terms");

    private final JdbcTemplate jdbc;

    PostgresWordTable(JdbcTemplate jdbc) {
        this.jdbc = jdbc;
    }

    @Override
    public void write(long document, IndexedText text) {
        Map<String, Integer> terms = text.terms();
        jdbc.update(
                "INSERT INTO xqrest_words VALUES (?, ?, ?, ?, CAST(? AS tsvector)) ON CONFLICT (document_id) DO UPDATE SET words = excluded.words, length = excluded.length, too_many_terms = excluded.too_many_terms, terms = excluded.terms",
                document,
                text.all(),
                text.all().length(),
                terms.containsKey(IndexedText.TOO_MANY_TERMS),
                terms.entrySet().stream()
                        .map(term -> lexeme(term.getKey()) + ":" + term.getValue())
                        .collect(joining(" ")));
    }

    @Override
    public String join() {
        return " LEFT JOIN xqrest_words t ON t.document_id = d.id";
    }

    @Override
    public Sql text() {
        return Sql.of("t.words");
    }

    @Override
    public Sql length() {
        return Sql.of("t.length");
    }

    /** To mark one term and keep only that is much faster than to unnest them all. */
    @Override
    public Sql frequency(String term, Sql fromText) {
        return Sql.of(
                "CASE WHEN ? THEN ? ELSE COALESCE((SELECT positions[1] FROM unnest(ts_filter(setweight(t.terms, 'A', ARRAY[CAST(? AS TEXT)]), '{a}'))), 0) END",
                HAS_TOO_MANY_TERMS,
                fromText,
                term);
    }

    public static String lexeme(String term) {
        return "'" + term.replace("\\", "\\\\").replace("'", "''") + "'";
    }

    @Override
    public Sql size(Sql text) {
        return Sql.of("OCTET_LENGTH(?)", text);
    }

    @Override
    public Sql has(String term, Sql inText) {
        return Sql.of("(t.terms @@ CAST(? AS tsquery) OR (? AND ?))", lexeme(term), HAS_TOO_MANY_TERMS, inText);
    }
}

package io.github.xqrest.store.index;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.store.sql.Sql;
import org.springframework.jdbc.core.JdbcTemplate;

/** Uses PostgreSQL's own full-text index, filled with our terms so that no language setting changes the matches. A term's position is its frequency. */
public final class PostgresWordTable implements WordTable {
    @Override
    public void write(long document, IndexedText text, JdbcTemplate jdbc) {
        jdbc.update(
                "INSERT INTO xqrest_words VALUES (?, ?, ?, CAST(? AS tsvector)) ON CONFLICT (document_id) DO UPDATE SET words = excluded.words, length = excluded.length, terms = excluded.terms",
                document,
                text.all(),
                text.all().length(),
                text.terms().entrySet().stream()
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
                hasTooManyTerms(),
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
    public Sql has(String term) {
        return Sql.of("t.terms @@ CAST(? AS tsquery)", lexeme(term));
    }

    @Override
    public Sql hasTooManyTerms() {
        return Sql.of("t.terms @@ CAST('''" + IndexedText.TOO_MANY_TERMS + "''' AS tsquery)");
    }
}

package io.github.xqrest.store.index;

import io.github.xqrest.engine.Values;
import io.github.xqrest.store.sql.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.RowCallbackHandler;

/** H2 has no text index that is part of a transaction, so the terms are rows of a table. */
final class H2WordTable implements WordTable {
    /** The term whose frequency is the length of the text. To get that from the text, H2 would read it all. */
    private static final String LENGTH = "";

    @Override
    public void write(long document, IndexedText text, JdbcTemplate jdbc) {
        jdbc.update("MERGE INTO xqrest_words KEY (document_id) VALUES (?, ?)", document, text.all());
        Map<String, Integer> changed = new TreeMap<>(text.terms());
        changed.put(LENGTH, text.all().length());
        // An edit mostly keeps its words, so only the difference is written.
        List<Object[]> outdated = new ArrayList<>();
        jdbc.query(
                "SELECT term, frequency FROM xqrest_word WHERE document_id = ?",
                (RowCallbackHandler) row -> {
                    if (!changed.remove(row.getString(1), row.getInt(2))) {
                        outdated.add(new Object[] {row.getString(1), document});
                    }
                },
                document);
        Sql.batch("DELETE FROM xqrest_word WHERE term = ? AND document_id = ?", outdated, jdbc);
        Sql.batch(
                "INSERT INTO xqrest_word VALUES (?, ?, ?)",
                Values.each(changed.entrySet(), term -> new Object[] {term.getKey(), document, term.getValue()}),
                jdbc);
    }

    @Override
    public String join() {
        return "";
    }

    @Override
    public Sql text() {
        return Sql.of("(SELECT t.words FROM xqrest_words t WHERE t.document_id = d.id)");
    }

    @Override
    public Sql length() {
        return stored(Sql.of("'" + LENGTH + "'"));
    }

    @Override
    public Sql frequency(String term, Sql fromText) {
        return Sql.of("COALESCE(?, CASE WHEN ? THEN ? ELSE 0 END)", stored(term), hasTooManyTerms(), fromText);
    }

    /** @param term a value, or SQL */
    private static Sql stored(Object term) {
        return Sql.of("(SELECT w.frequency FROM xqrest_word w WHERE w.term = ? AND w.document_id = d.id)", term);
    }

    @Override
    public Sql size(Sql text) {
        return text.equals(text()) ? length() : Sql.of("LENGTH(?)", text);
    }

    @Override
    public Sql has(String term) {
        return Sql.of("? IS NOT NULL", stored(term));
    }

    @Override
    public Sql hasTooManyTerms() {
        return Sql.of("? IS NOT NULL", stored(Sql.of("'" + IndexedText.TOO_MANY_TERMS + "'")));
    }
}

package io.github.xqrest.store.index;

import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.IndexedText;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.sql.Sql;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** H2 has no text index that is part of a transaction, so terms are read from {@link WordSegments} and put into the statement. */
public final class H2WordTable implements WordTable {
    /** Ends the stored text of a document with two readings. */
    private static final String SPLIT = "|" + Words.spaced(List.of(IndexedText.SPLIT_WORDS));

    /** The lists of a term are short enough to go by up to this size, at two or three bytes for each text. */
    private static final int RARE_BYTES = 2048;

    private final WordSegments segments;
    private final JdbcTemplate jdbc;
    private final Map<String, List<ByteBuffer>> packed = new HashMap<>(0);
    private final Map<String, Occurrences> read = new HashMap<>(0);

    /** The only versions that can match, in order; null if any can. */
    private long @Nullable [] possible;

    /** A query for the ids of some documents, and about how many they are. */
    public record Candidates(Sql ids, long count) {}

    H2WordTable(WordSegments segments, JdbcTemplate jdbc) {
        this.segments = segments;
        this.jdbc = jdbc;
    }

    @Override
    public void write(long document, IndexedText text) {
        long version = Sql.of("SELECT NEXT VALUE FOR xqrest_word_versions").number(jdbc);
        jdbc.update(
                "MERGE INTO xqrest_words KEY (document_id) VALUES (?, ?)",
                document,
                text.all() + (text.hasSplitWords() ? SPLIT : ""));
        jdbc.update(
                "MERGE INTO xqrest_word_version KEY (document_id) VALUES (?, ?, ?)",
                document,
                version,
                text.all().length());
        segments.addPending(version, text.all().length());
    }

    /** Is told first of terms that every match has. If one is rare, the long lists of others need not go into the statement. */
    public void require(List<String> terms) {
        terms.stream()
                .filter(term -> bytesOf(term) <= RARE_BYTES)
                .min(Comparator.comparingInt(this::bytesOf))
                .ifPresent(rarest -> possible = of(rarest).versions());
    }

    private List<ByteBuffer> listsOf(String term) {
        return packed.computeIfAbsent(term, key -> segments.listsOf(term, jdbc));
    }

    private int bytesOf(String term) {
        return listsOf(term).stream().mapToInt(ByteBuffer::remaining).sum();
    }

    private Occurrences of(String term) {
        return read.computeIfAbsent(term, key -> Occurrences.in(listsOf(term), possible));
    }

    /** Null if they are so many that a list of them is no help. */
    public @Nullable Candidates having(List<String> anyOfTerms) {
        List<Occurrences> each = Values.each(anyOfTerms, this::of);
        return each.stream().anyMatch(Occurrences::isDense)
                ? null
                : new Candidates(
                        Sql.join(
                                " UNION ",
                                Values.each(
                                        each,
                                        term -> Sql.of(
                                                "SELECT document_id FROM xqrest_word_version w WHERE ?",
                                                term.listed())),
                                Sql.FALSE),
                        each.stream().mapToLong(Occurrences::size).sum());
    }

    @Override
    public String join() {
        return " LEFT JOIN xqrest_word_version w ON w.document_id = d.id";
    }

    @Override
    public Sql text() {
        return Sql.of("(SELECT t.words FROM xqrest_words t WHERE t.document_id = d.id)");
    }

    @Override
    public Sql length() {
        return Sql.of("w.length");
    }

    @Override
    public Sql size(Sql text) {
        return Sql.of("LENGTH(?)", text);
    }

    @Override
    public Sql frequency(String term, Sql fromText) {
        return of(term).frequency();
    }

    @Override
    public Sql has(String term, Sql inText) {
        return of(term).exist();
    }

    /** The text is read only where the rarest word is. */
    @Override
    public Sql hasPhrase(List<String> phrase, Sql inText) {
        Occurrences rarest = Collections.min(
                Values.each(phrase, word -> of(Words.term(word))), Comparator.comparingInt(Occurrences::size));
        return Sql.of("CASE WHEN ? THEN ? ELSE FALSE END", rarest.exist(), inText);
    }
}

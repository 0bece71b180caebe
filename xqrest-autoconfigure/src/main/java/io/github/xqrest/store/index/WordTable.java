package io.github.xqrest.store.index;

import io.github.xqrest.store.sql.H2Platform;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;

/** The words of each document: their text, for phrases, and how often each occurs. Its SQL is about the document {@code d}. */
public sealed interface WordTable permits H2WordTable, PostgresWordTable {
    static WordTable of(Platform platform) {
        return platform instanceof H2Platform ? new H2WordTable() : new PostgresWordTable();
    }

    void write(long document, IndexedText text, JdbcTemplate jdbc);

    /** What the other parts need in the FROM clause. */
    String join();

    Sql text();

    Sql length();

    /** In whichever unit the database need not count. */
    Sql size(Sql text);

    Sql has(String term);

    /** Takes no parameter, for a statement can have only so many. */
    Sql hasTooManyTerms();

    /** @param fromText the same number, for a document with too many terms */
    Sql frequency(String term, Sql fromText);

    default Sql contains(List<String> phrase) {
        if (phrase.isEmpty()) {
            return Sql.FALSE;
        }
        Sql inText = Sql.of("POSITION(CAST(? AS VARCHAR) IN ?) > 0", Words.spaced(phrase), text());
        return isOneTerm(phrase) ? Sql.of("(? OR (? AND ?))", has(phrase.get(0)), hasTooManyTerms(), inText) : inText;
    }

    default Sql relevance(List<List<String>> phrases) {
        List<Sql> weights = phrases.stream()
                .map(phrase -> Sql.of("LN(1 + CAST(? AS DOUBLE PRECISION))", frequency(phrase)))
                .toList();
        return weights.isEmpty()
                ? Sql.of("0")
                : Sql.of(
                        "? / (1 + LN(1 + CAST(? AS DOUBLE PRECISION) / 2000))",
                        Sql.join(" + ", weights, Sql.FALSE),
                        length());
    }

    private static boolean isOneTerm(List<String> phrase) {
        return phrase.size() == 1 && Words.isWholeTerm(phrase.get(0));
    }

    private Sql frequency(List<String> phrase) {
        String spaced = Words.spaced(phrase);
        Sql fromText = Sql.of(
                "LEAST(" + IndexedText.MOST_FREQUENT + ", (? - ?) / ?)",
                size(text()),
                size(Sql.of("REPLACE(?, CAST(? AS VARCHAR), '')", text(), spaced)),
                size(Sql.of("CAST(? AS VARCHAR)", spaced)));
        return isOneTerm(phrase) ? frequency(phrase.get(0), fromText) : fromText;
    }
}

package io.github.xqrest.store.index;

import io.github.xqrest.fulltext.IndexedText;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.sql.Sql;
import java.util.List;
import java.util.Map;

/** The words of each document: their text, for phrases, and how often each occurs. Its SQL is about the document {@code d}, and holds for one statement. */
public sealed interface WordTable permits H2WordTable, PostgresWordTable {

    void write(long document, IndexedText text);

    /** What the other parts need in the FROM clause. */
    String join();

    Sql text();

    Sql length();

    /** In whichever unit the database need not count. */
    Sql size(Sql text);

    /** @param inText the same answer, for a document with too many terms */
    Sql has(String term, Sql inText);

    default Sql hasPhrase(List<String> phrase, Sql inText) {
        return inText;
    }

    /** @param fromText the same number, for a document with too many terms */
    Sql frequency(String term, Sql fromText);

    default Sql contains(List<String> phrase) {
        if (phrase.isEmpty()) {
            return Sql.FALSE;
        }
        Sql inText = Sql.of("POSITION(CAST(? AS VARCHAR) IN ?) > 0", Words.spaced(phrase), text());
        return isOneTerm(phrase) ? has(phrase.get(0), inText) : hasPhrase(phrase, inText);
    }

    default Sql relevance(Map<List<String>, Double> phrases) {
        List<Sql> weights = phrases.entrySet().stream()
                .map(phrase -> Sql.of(
                        "CAST(? AS DOUBLE PRECISION) * LN(1 + CAST(? AS DOUBLE PRECISION))",
                        phrase.getValue(),
                        frequency(phrase.getKey())))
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

package io.github.xqrest.fulltext;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Values;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import net.sf.saxon.om.GroundedValue;
import org.springframework.util.StringUtils;

/**
 * The words of a value as searches see them.
 *
 * @param parts each passage {@linkplain Words#spaced spaced}, with a bar between them
 * @param whole the same by whole words; equal to {@code parts} if no markup runs through a word
 * @param all both readings, without the passages that they share
 */
public record IndexedText(String parts, String whole, String all) {
    /** Stands in for the terms of a document that has too many, and makes that a candidate for every search. */
    public static final String TOO_MANY_TERMS = "*";

    /** The term of a document with two readings. An element in it may have a whole word that the document lacks. */
    public static final String SPLIT_WORDS = "+";

    /** PostgreSQL keeps a frequency as a position, and has none beyond this. */
    public static final int MOST_FREQUENT = 16_383;

    /** Keeps a tsvector under PostgreSQL's limit of 1 MB. */
    private static final int MOST_TERM_BYTES = 800_000;

    private static final int BYTES_BESIDE_A_TERM = 10;

    public static IndexedText of(GroundedValue value) {
        StringJoiner parts = new StringJoiner("|");
        StringJoiner whole = new StringJoiner("|");
        StringBuilder more = new StringBuilder();
        Passage.of(value).filter(passage -> !passage.words().isEmpty()).forEach(passage -> {
            List<String> readings = Values.each(passage.readings(), words -> Words.spaced(Words.folded(words)));
            parts.add(readings.get(0));
            whole.add(readings.get(readings.size() - 1));
            readings.stream().skip(1).forEach(second -> more.append('|').append(second));
        });
        String first = parts.toString();
        return more.isEmpty()
                ? new IndexedText(first, first, first)
                : new IndexedText(first, whole.toString(), first + more);
    }

    public boolean hasSplitWords() {
        return all.length() > parts.length();
    }

    /** How often each term occurs in a text of the form of {@link #all}. */
    public static Map<String, Integer> termsIn(String text) {
        Map<String, Integer> terms = new HashMap<>();
        for (int start = text.indexOf(' '), end; start >= 0; start = text.indexOf(' ', end + 1)) {
            end = text.indexOf(' ', start + 1);
            terms.merge(
                    Words.term(text.substring(start + 1, end)),
                    1,
                    (count, one) -> Math.min(MOST_FREQUENT, count + one));
        }
        return terms;
    }

    /** As many as PostgreSQL can keep. */
    public Map<String, Integer> terms() {
        Map<String, Integer> terms = termsIn(all);
        if (hasSplitWords()) {
            terms.put(SPLIT_WORDS, 1);
        }
        boolean tooMany = terms.keySet().stream()
                        .mapToLong(term -> term.getBytes(UTF_8).length + BYTES_BESIDE_A_TERM)
                        .sum()
                > MOST_TERM_BYTES;
        return tooMany ? Map.of(TOO_MANY_TERMS, 1) : terms;
    }

    public int frequency(List<String> phrase) {
        return phrase.isEmpty()
                ? 0
                : Math.min(MOST_FREQUENT, StringUtils.countOccurrencesOf(all, Words.spaced(phrase)));
    }

    /** Grows with how often the phrases occur, and falls slowly with the length of the text. {@link WordTable#relevance} is the same in SQL. */
    public double relevance(Map<List<String>, Double> phrases) {
        double sum = 0;
        for (Map.Entry<List<String>, Double> phrase : phrases.entrySet()) {
            sum += phrase.getValue() * Math.log(1.0 + frequency(phrase.getKey()));
        }
        return sum / (1 + Math.log(1 + all.length() / 2000.0));
    }
}

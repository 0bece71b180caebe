package io.github.xqrest.fulltext;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One occurrence of a phrase.
 *
 * @param soft whether it runs over a {@linkplain Token.Boundary#SOFT soft boundary} that matters to the phrase
 */
public record Span(Selection.Phrase phrase, Token first, Token last, boolean soft) {

    /**
     * Finds the occurrences of a phrase, in order.
     *
     * @param words the tokens that match each of its words, in order
     */
    public static List<Span> allOf(Selection.Phrase phrase, List<List<Token>> words) {
        List<Span> spans = new ArrayList<>();
        int[] next = new int[words.size()];
        for (Token first : words.isEmpty() ? List.<Token>of() : words.get(0)) {
            for (int i = 1; i < next.length; i++) {
                List<Token> tokens = words.get(i);
                while (next[i] < tokens.size() && tokens.get(next[i]).position() < first.position()) {
                    next[i]++;
                }
            }
            Span span = extended(new Span(phrase, first, first, false), words, next, 1);
            // A word that matches both whole and by a part counts once.
            if (span != null
                    && !(first.isPart()
                            && !spans.isEmpty()
                            && spans.get(spans.size() - 1).first.position() == first.position())) {
                spans.add(span);
            }
        }
        return spans;
    }

    /** Returns the index of the first span that passes a test, which all later spans pass too. */
    public static int firstFrom(List<Span> spans, Predicate<Span> test) {
        int low = 0;
        for (int high = spans.size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (test.test(spans.get(middle))) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    /** Only a word with two readings can be continued in two ways, so the recursion is rare. */
    private static @Nullable Span extended(Span begun, List<List<Token>> words, int[] next, int from) {
        Span span = begun;
        for (int word = from; word < next.length; word++) {
            List<Token> tokens = words.get(word);
            Span longer = null;
            for (int at = next[word];
                    at < tokens.size() && tokens.get(at).position() <= span.last.position() + 1;
                    at++) {
                Span other = span.with(tokens.get(at));
                Span whole = other == null || longer == null ? null : extended(other, words, next, word + 1);
                if (whole != null) {
                    return whole;
                }
                longer = longer == null ? other : longer;
            }
            if (longer == null) {
                return null;
            }
            span = longer;
        }
        return span;
    }

    private @Nullable Span with(Token token) {
        Token.Boundary boundary = phrase.withinPassage() ? token.boundary() : Token.Boundary.NONE;
        return token.follows(last) && boundary != Token.Boundary.HARD
                ? new Span(phrase, first, token, soft || boundary == Token.Boundary.SOFT)
                : null;
    }
}

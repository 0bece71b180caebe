package io.github.xqrest.store.fulltext;

import io.github.xqrest.fulltext.SearchedText;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Span;
import io.github.xqrest.fulltext.TextMatcher;
import io.github.xqrest.fulltext.Token;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The occurrences of a query's words in one document, from which the matcher decides for the document or for any node in it. */
public final class DocumentPostings {
    private final TextMatcher matcher;
    private final boolean adjacent;
    private final IntFunction<List<Token>> source;
    private final Map<Integer, List<Token>> occurrences = new HashMap<>();
    private final Map<Selection, List<Span>> spans = new IdentityHashMap<>(2);
    private @Nullable Cuts cuts;

    /** The node numbers before which a word is cut if an element starts or ends there, and those for a text node. */
    private record Cuts(BitSet ofElements, BitSet ofTexts) {}

    /**
     * @param adjacent whether positions decide a match. Otherwise the postings only narrow down what has to be scanned
     * @param source gives the occurrences of each of the matcher's patterns, and the seams for -1
     */
    DocumentPostings(TextMatcher matcher, boolean adjacent, IntFunction<List<Token>> source) {
        this.adjacent = adjacent;
        this.matcher = matcher;
        this.source = source;
    }

    private List<Token> occurrencesOf(int pattern) {
        return occurrences.computeIfAbsent(pattern, source::apply);
    }

    private List<Span> spansOf(Selection.Phrase phrase) {
        List<Span> known = spans.get(phrase);
        if (known == null) {
            known = matcher.spansOf(phrase, this::occurrencesOf);
            spans.put(phrase, known);
        }
        return known;
    }

    private Cuts cuts() {
        if (cuts == null) {
            cuts = new Cuts(new BitSet(0), new BitSet(0));
            for (int pattern = -1; pattern < matcher.patterns().size(); pattern++) {
                for (Token token :
                        pattern >= 0 && matcher.patterns().get(pattern).isAny()
                                ? List.<Token>of()
                                : occurrencesOf(pattern)) {
                    if (token.lastNode() > token.node()) {
                        cuts.ofElements.set(token.node() + 1, token.lastNode() + 1);
                        if (pattern >= 0 || token.slot() == Token.SEAM_OF_TEXT) {
                            cuts.ofTexts.set(token.node() + 1, token.lastNode() + 1);
                        }
                    }
                }
            }
        }
        return cuts;
    }

    /** Returns the text of the whole document, or null if the document has to be scanned. */
    public @Nullable SearchedText whole() {
        return adjacent ? new Range(0, Integer.MAX_VALUE, 0) : null;
    }

    /**
     * Returns the text of one node, or null if the node has to be scanned.
     *
     * @param to the number of the first node after it
     * @param length its length in characters
     */
    public @Nullable SearchedText within(int from, int to, boolean isText, int length) {
        BitSet cut = isText ? cuts().ofTexts : cuts().ofElements;
        if (!adjacent || cut.get(from) || cut.get(to)) {
            return null;
        }
        Range range = new Range(from, to, length);
        boolean soft = !isText
                && matcher.phrases().stream()
                        .anyMatch(phrase -> phrase.withinPassage()
                                && phrase.words().size() > 1
                                && range.find(phrase).stream().anyMatch(Span::soft));
        return soft ? null : range;
    }

    /** Returns the occurrences of a query that is one phrase, or null unless they alone decide which text nodes match. */
    public @Nullable List<Span> decisiveSpans() {
        return adjacent
                        && matcher.selection() instanceof Selection.Phrase phrase
                        && cuts().ofTexts.isEmpty()
                ? spansOf(phrase)
                : null;
    }

    /**
     * Returns node numbers such that each matching node has one of them within it, or null if any node may match.
     *
     * @param ofTexts whether only text nodes are sought
     */
    public int @Nullable [] candidates(boolean ofTexts) {
        BitSet nodes = matcher.selection()
                .<BitSet>needs(
                        phrase -> adjacent ? nodesOf(spansOf(phrase), Span::first) : nodesOfRarestWord(phrase),
                        (one, other) -> one.cardinality() <= other.cardinality() ? one : other,
                        (one, other) -> {
                            one.or(other);
                            return one;
                        },
                        BitSet::new);
        if (nodes == null) {
            return null;
        }
        (ofTexts ? cuts().ofTexts : cuts().ofElements).stream().forEach(cut -> nodes.set(cut - 1, cut + 1));
        int[] all = new int[nodes.cardinality()];
        for (int at = 0, node = -1; at < all.length; at++) {
            node = nodes.nextSetBit(node + 1);
            all[at] = node;
        }
        return all;
    }

    private @Nullable BitSet nodesOfRarestWord(Selection.Phrase phrase) {
        return IntStream.of(matcher.patternsOf(phrase))
                .filter(pattern -> !matcher.patterns().get(pattern).isAny())
                .mapToObj(this::occurrencesOf)
                .min(Comparator.comparingInt(List::size))
                .map(tokens -> nodesOf(tokens, token -> token))
                .orElse(null);
    }

    private static <T> BitSet nodesOf(List<T> occurrences, Function<T, Token> token) {
        BitSet nodes = new BitSet(
                occurrences.isEmpty()
                        ? 0
                        : token.apply(occurrences.get(occurrences.size() - 1)).node() + 1);
        occurrences.forEach(one -> nodes.set(token.apply(one).node()));
        return nodes;
    }

    private final class Range implements SearchedText {
        private final int from;
        private final int to;
        private final int length;

        Range(int from, int to, int length) {
            this.from = from;
            this.to = to;
            this.length = length;
        }

        @Override
        public List<Span> find(Selection.Phrase phrase) {
            List<Span> all = spansOf(phrase);
            int first = Span.firstFrom(all, span -> span.first().node() >= from);
            return all.subList(
                    first,
                    Math.max(first, Span.firstFrom(all, span -> span.last().lastNode() >= to)));
        }

        @Override
        public int length() {
            return length;
        }
    }
}

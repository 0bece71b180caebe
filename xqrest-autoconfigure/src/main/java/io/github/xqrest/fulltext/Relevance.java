package io.github.xqrest.fulltext;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.apache.lucene.util.SmallFloat;

/** Scores the matches of one selection by BM25, scaled to lie from 0 to 1. */
public final class Relevance {
    /** The usual numbers of characters. They are fixed, so that a search for one phrase ranks alike with any index and without. */
    private static final double LENGTH_OF_NODES = 200;

    private static final double LENGTH_OF_DOCUMENTS = 5000;

    /** A node's length counts in steps of at least so many characters. */
    public static final int CHARACTERS_PER_UNIT = 4;

    private static final double SATURATION = 1.2;
    private static final double EFFECT_OF_LENGTH = 0.75;

    private final Map<Selection, Double> weights = new IdentityHashMap<>();
    private final Map<Selection, Double> rarities = new IdentityHashMap<>();
    private final ToDoubleFunction<Selection.Phrase> rarity;

    /** @param rarity gives the inverse document frequency of a phrase */
    public Relevance(Selection selection, ToDoubleFunction<Selection.Phrase> rarity) {
        this.rarity = rarity;
        weigh(selection, 1);
    }

    private void weigh(Selection selection, double outer) {
        double weight = selection instanceof Selection.Weighted weighted ? outer * weighted.weight() : outer;
        weights.put(selection, weight);
        selection.parts().forEach(part -> weigh(part, weight));
    }

    /** Returns the inverse document frequency of a word that so many of all documents have. */
    public static double rarity(long having, long all) {
        return Math.log(1 + (Math.max(0, all - having) + 0.5) / (having + 0.5));
    }

    /** Sorts by scores from this class, which are floats and not negative. The sort is stable, and compares only primitive numbers. */
    public static <T> List<T> sorted(List<T> items, ToDoubleFunction<T> score, boolean descending) {
        long[] keys = new long[items.size()];
        Arrays.setAll(
                keys,
                at -> (long) Float.floatToIntBits((float) score.applyAsDouble(items.get(at))) * (descending ? -1 : 1)
                                << Integer.SIZE
                        | at);
        Arrays.sort(keys);
        return new AbstractList<>() {
            @Override
            public T get(int index) {
                return items.get((int) keys[index]);
            }

            @Override
            public int size() {
                return keys.length;
            }
        };
    }

    /** Returns a node's length as one byte, which is all that an index keeps of it. */
    public static byte packed(int characters) {
        return SmallFloat.intToByte4((characters + CHARACTERS_PER_UNIT - 1) & -CHARACTERS_PER_UNIT);
    }

    public double ofNode(List<Span> spans, int characters) {
        return score(spans, SmallFloat.byte4ToInt(packed(characters)) / LENGTH_OF_NODES);
    }

    public double ofDocument(List<Span> spans, int characters) {
        return score(spans, characters / LENGTH_OF_DOCUMENTS);
    }

    /** @param length the length of the text over the usual length */
    private double score(List<Span> spans, double length) {
        double sum = 0;
        if (spans.size() == 1) {
            sum = score(spans.get(0).phrase(), 1, length);
        } else {
            Map<Selection.Phrase, Integer> counts = new IdentityHashMap<>(2);
            spans.forEach(span -> counts.merge(span.phrase(), 1, Integer::sum));
            // The order of an identity map differs from run to run, and a sum depends on its order.
            sum = counts.entrySet().stream()
                    .mapToDouble(count -> score(count.getKey(), count.getValue(), length))
                    .sorted()
                    .sum();
        }
        return sum <= 0 ? 0 : (float) (sum / (1 + sum));
    }

    private double score(Selection.Phrase phrase, int count, double length) {
        double saturated = count / (count + SATURATION * (1 - EFFECT_OF_LENGTH + EFFECT_OF_LENGTH * length));
        return weights.getOrDefault(phrase, 1.0)
                * rarities.computeIfAbsent(phrase, key -> rarity.applyAsDouble(phrase))
                * saturated;
    }
}

package io.github.xqrest.functions.text;

import io.github.xqrest.fulltext.Marks;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BooleanValue;
import org.jspecify.annotations.Nullable;

/** The items of an expression, and the full-text matches that its evaluation has made. */
public final class Matches {
    private final List<Item> items;
    private final List<Match> matches;
    private @Nullable Map<Object, Double> scores;
    private @Nullable Map<NodeInfo, List<Match>> byNode;

    /** @param ignored the nodes that were left out of the item's text */
    record Match(Item item, TextTest test, Set<? extends Item> ignored, double score) {}

    Matches(List<Item> items, List<Match> matches) {
        this.items = items;
        this.matches = matches;
    }

    public List<Item> items() {
        return items;
    }

    /** Combines two scores so that each raises the result, which stays below 1. */
    private static double both(double one, double other) {
        return one + other - one * other;
    }

    private static Object keyOf(Item item) {
        return item instanceof AtomicValue ? item.getStringValue() : item;
    }

    /** A node scores by the matches within it, or else like its nearest ancestor that has some. A true value scores by all matches. */
    @SuppressWarnings("ReferenceEquality") // This is only a short cut.
    public double score(int index) {
        Item item = items.get(index);
        if (items.size() == matches.size() && matches.get(index).item() == item) {
            return matches.get(index).score();
        }
        if (item instanceof BooleanValue truth) {
            return truth.getBooleanValue()
                    ? matches.stream().mapToDouble(Match::score).reduce(0, Matches::both)
                    : 0;
        }
        if (scores == null) {
            scores = new HashMap<>();
            Set<List<Object>> counted = new HashSet<>();
            for (Match match : matches) {
                for (Item above = counted.add(List.of(keyOf(match.item()), match.test())) ? match.item() : null;
                        above != null;
                        above = parentOf(above)) {
                    scores.merge(keyOf(above), match.score(), Matches::both);
                }
            }
        }
        for (Item above = item; above != null; above = parentOf(above)) {
            Double score = scores.get(keyOf(above));
            if (score != null) {
                return score;
            }
        }
        return 0;
    }

    private static @Nullable Item parentOf(Item item) {
        return item instanceof NodeInfo node ? node.getParent() : null;
    }

    /** Returns the words that have matched in a node, or in a node around it. */
    public Marks marksIn(NodeInfo node) {
        if (byNode == null) {
            byNode = matches.stream()
                    .filter(match -> match.item() instanceof NodeInfo)
                    .collect(Collectors.groupingBy(match -> (NodeInfo) match.item()));
        }
        Marks marks = new Marks();
        for (SequenceIterator related :
                List.of(node.iterateAncestorAxis(null), node.iterateDescendantOrSelfAxis(null))) {
            while (!byNode.isEmpty() && related.next() instanceof NodeInfo other) {
                for (Match match : byNode.getOrDefault(other, List.of())) {
                    marks.add(other, Marks.charactersOf(match.test().spans(other, match.ignored())), match.ignored());
                }
            }
        }
        return marks;
    }
}

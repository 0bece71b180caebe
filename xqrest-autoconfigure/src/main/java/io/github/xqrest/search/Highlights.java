package io.github.xqrest.search;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.fulltext.Passage;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.InMemoryMatcher;
import io.github.xqrest.store.Query;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.gnode.NodeKindType;

/** The pieces of text in some nodes that make them match a query. */
public final class Highlights {

    private final Predicate<Query> isAt;
    private final Map<NodeInfo, BitSet> marked = new HashMap<>();

    /** A matching range in one text node. A phrase that runs through markup has a match in each of its text nodes. */
    public record Match(NodeInfo node, int start, int end) {
        public String text() {
            return node.getStringValue().substring(start, end);
        }
    }

    /** @param isAt evaluates the queries on where the node is stored: its URI, directory or collection */
    public Highlights(NodeInfo node, Query query, Predicate<Query> isAt) {
        this.isAt = isAt;
        mark(node, query);
    }

    private void mark(NodeInfo scope, Query query) {
        if (query instanceof Query.And all && new InMemoryMatcher(scope, isAt).matches(all)) {
            all.parts().forEach(part -> mark(scope, part));
        } else if (query instanceof Query.Or any) {
            any.parts().forEach(part -> mark(scope, part));
        } else if (query instanceof Query.Phrase phrase && !phrase.words().isEmpty()) {
            Passage.of(scope)
                    .forEach(passage -> markSpans((NodeInfo) passage.source(), passage.find(List.of(phrase.words()))));
        } else if (query instanceof Query.InElement within) {
            FieldValue.items(scope, within.name()).forEach(element -> mark((NodeInfo) element, within.part()));
        } else if (query instanceof Query.InField field && !field.test().equals(Query.Between.ANY_VALUE)) {
            for (Item item : FieldValue.items(scope, field.name())) {
                if (item instanceof NodeInfo element && field.test() instanceof Query.Contains contains) {
                    mark(element, new Query.Phrase(contains.words()));
                } else if (item instanceof NodeInfo element
                        && FieldValue.of(field.name(), element).stream()
                                .anyMatch(value -> InMemoryMatcher.passes(field.test(), value))) {
                    markSpans(
                            element,
                            List.of(new int[] {0, element.getStringValue().length()}));
                }
            }
        }
    }

    /** @param spans offsets in the node's string value, in order */
    private void markSpans(NodeInfo node, List<int[]> spans) {
        Deque<int[]> left = new ArrayDeque<>(spans);
        int offset = 0;
        for (NodeInfo text : left.isEmpty() ? List.<NodeInfo>of() : texts(node)) {
            int end = offset + text.getStringValue().length();
            while (!left.isEmpty() && left.getFirst()[0] < end) {
                int from = Math.max(left.getFirst()[0], offset) - offset;
                marked.computeIfAbsent(text, key -> new BitSet()).set(from, Math.min(left.getFirst()[1], end) - offset);
                if (left.getFirst()[1] > end) {
                    break;
                }
                left.removeFirst();
            }
            offset = end;
        }
    }

    private static List<NodeInfo> texts(NodeInfo node) {
        List<NodeInfo> texts = new ArrayList<>();
        SequenceIterator all = node.iterateDescendantOrSelfAxis(NodeKindType.TEXT);
        while (all.next() instanceof NodeInfo text) {
            texts.add(text);
        }
        return texts;
    }

    /** Returns the matches in document order. */
    public List<Match> matches() {
        return marked.keySet().stream()
                .sorted(Nodes::inDocumentOrder)
                .flatMap(text -> matchesIn(text).stream())
                .toList();
    }

    private List<Match> matchesIn(NodeInfo text) {
        BitSet characters = marked.getOrDefault(text, new BitSet(0));
        List<Match> matches = new ArrayList<>();
        for (int from = characters.nextSetBit(0), to; from >= 0; from = characters.nextSetBit(to)) {
            to = characters.nextClearBit(from);
            matches.add(new Match(text, from, to));
        }
        return matches;
    }

    /** Copies the node, with the next of the replacements in place of each match. */
    public void copy(NodeInfo node, Iterator<GroundedValue> replacements, TreeBuilder tree) {
        if (Nodes.isText(node)) {
            String text = node.getStringValue();
            int at = 0;
            for (Match match : matchesIn(node)) {
                tree.text(text.substring(at, match.start)).copy(replacements.next());
                at = match.end;
            }
            tree.text(text.substring(at));
        } else if (Nodes.isElement(node)) {
            tree.startLike(node);
            node.attributes().forEach(tree::attribute);
            node.children().forEach(child -> copy(child, replacements, tree));
            tree.end();
        } else if (Nodes.isDocument(node)) {
            node.children().forEach(child -> copy(child, replacements, tree));
        } else {
            tree.copy(node);
        }
    }
}

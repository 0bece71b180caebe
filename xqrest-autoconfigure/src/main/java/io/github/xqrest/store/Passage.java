package io.github.xqrest.store;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.gnode.NodeKindType;

/**
 * A run of text within which a phrase can match: the text of an element, with that of any elements inside its sentences.
 * A word never spans two elements.
 *
 * @param path where it stands, such as {@code /tea/note[2]}
 */
public record Passage(Supplier<String> path, String text, List<Words.Word> words) {

    /** In document order. It keeps its own stack, so depth is no limit. */
    public static List<Passage> of(GroundedValue value) {
        record Part(GroundedValue value, String jsonPath) {}
        List<Passage> passages = new ArrayList<>();
        Deque<Part> pending = new ArrayDeque<>(List.of(new Part(value, "")));
        List<Part> inner = new ArrayList<>();
        while (!pending.isEmpty()) {
            Part part = pending.pop();
            if (!(part.value instanceof Item item)) {
                Values.items(part.value).forEach(one -> inner.add(new Part(one, part.jsonPath)));
            } else if (item instanceof NodeInfo node && hasOnlyElements(node)) {
                Nodes.elements(node).forEach(child -> inner.add(new Part(child, "")));
            } else if (item instanceof NodeInfo node) {
                passages.add(whole(node));
            } else if (item instanceof MapItem) {
                Values.entries(item).forEach((key, entry) -> inner.add(new Part(entry, part.jsonPath + "/" + key)));
            } else if (item instanceof ArrayItem array) {
                array.members().forEach(member -> inner.add(new Part(member, part.jsonPath)));
            } else if (Values.bytes(item) == null) {
                passages.add(
                        new Passage(part::jsonPath, item.getStringValue(), Words.locate(item.getStringValue(), 0)));
            }
            while (!inner.isEmpty()) {
                pending.push(inner.remove(inner.size() - 1));
            }
        }
        return passages;
    }

    private static boolean hasOnlyElements(NodeInfo node) {
        for (NodeInfo child : node.children()) {
            if (Nodes.isText(child) && !child.getStringValue().isBlank()) {
                return false;
            }
        }
        return Nodes.isElement(node) || Nodes.isDocument(node);
    }

    private static Passage whole(NodeInfo node) {
        StringBuilder text = new StringBuilder();
        List<Words.Word> words = new ArrayList<>();
        SequenceIterator parts =
                Nodes.isAttribute(node) ? node.iterate() : node.iterateDescendantOrSelfAxis(NodeKindType.TEXT);
        while (parts.next() instanceof NodeInfo part) {
            words.addAll(Words.locate(part.getStringValue(), text.length()));
            text.append(part.getStringValue());
        }
        return new Passage(() -> Nodes.path(node), text.toString(), words);
    }

    List<String> folded() {
        return words.stream().map(Words.Word::folded).toList();
    }

    /** Where the phrases occur, as start and end offsets in order. Overlapping ones are merged. */
    public List<int[]> find(List<List<String>> phrases) {
        List<String> folded = folded();
        List<int[]> found = new ArrayList<>();
        for (int at = 0; at < folded.size(); at++) {
            for (List<String> phrase : phrases) {
                if (at + phrase.size() <= folded.size()
                        && folded.subList(at, at + phrase.size()).equals(phrase)) {
                    int[] span = {
                        words.get(at).start(), words.get(at + phrase.size() - 1).end()
                    };
                    int[] last = found.isEmpty() ? null : found.get(found.size() - 1);
                    if (last != null && span[0] < last[1]) {
                        last[1] = Math.max(last[1], span[1]);
                    } else {
                        found.add(span);
                    }
                }
            }
        }
        return found;
    }
}

package io.github.xqrest.store;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.tree.util.Navigator;
import net.sf.saxon.type.Type;

/**
 * A run of text within which a phrase can match: the text of an element, with that of any elements inside its sentences.
 * A word never spans two elements.
 *
 * @param path where it stands, such as {@code /tea/note[2]}
 */
public record Passage(Supplier<String> path, String text, List<Words.Word> words) {
    public static List<Passage> of(GroundedValue value) {
        List<Passage> passages = new ArrayList<>();
        collect(value, "", passages);
        return passages;
    }

    private static void collect(GroundedValue value, String jsonPath, List<Passage> passages) {
        for (Item item : Values.items(value)) {
            if (item instanceof NodeInfo node) {
                collect(node, passages);
            } else if (item instanceof MapItem) {
                Values.entries(item).forEach((key, entry) -> collect(entry, jsonPath + "/" + key, passages));
            } else if (item instanceof ArrayItem array) {
                array.members().forEach(member -> collect(member, jsonPath, passages));
            } else if (Values.bytes(item) == null) {
                passages.add(
                        new Passage(() -> jsonPath, item.getStringValue(), Words.locate(item.getStringValue(), 0)));
            }
        }
    }

    private static void collect(NodeInfo node, List<Passage> passages) {
        List<NodeInfo> children = Nodes.children(node);
        boolean hasOwnText = children.stream()
                .anyMatch(
                        child -> Nodes.isText(child) && !child.getStringValue().isBlank());
        if (!hasOwnText && (Nodes.isElement(node) || Nodes.isDocument(node))) {
            children.stream().filter(Nodes::isElement).forEach(child -> collect(child, passages));
            return;
        }
        StringBuilder text = new StringBuilder();
        List<Words.Word> words = new ArrayList<>();
        append(node, text, words);
        passages.add(new Passage(() -> Navigator.getPath(node), text.toString(), words));
    }

    private static void append(NodeInfo node, StringBuilder text, List<Words.Word> words) {
        if (Nodes.isText(node) || node.getNodeKind() == Type.ATTRIBUTE) {
            words.addAll(Words.locate(node.getStringValue(), text.length()));
            text.append(node.getStringValue());
        }
        node.children().forEach(child -> append(child, text, words));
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

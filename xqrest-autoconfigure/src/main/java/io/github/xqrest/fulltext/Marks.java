package io.github.xqrest.fulltext;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.xml.TreeBuilder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import net.sf.saxon.om.GNode;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.gnode.NodeKindType;

/** The marked characters of some text nodes. */
public final class Marks {
    private final Map<NodeInfo, BitSet> marked = new HashMap<>();

    /** A marked range in one text node. A phrase that runs through markup has one in each of its text nodes. */
    public record Mark(NodeInfo node, int start, int end) {
        public String text() {
            return node.getStringValue().substring(start, end);
        }
    }

    /** Returns the characters that the spans of a scanned text cover. */
    public static BitSet charactersOf(List<Span> spans) {
        BitSet characters = new BitSet();
        spans.forEach(span -> characters.set(span.first().start(), span.last().end()));
        return characters;
    }

    /** @param characters offsets in the node's string value */
    public void add(NodeInfo node, BitSet characters) {
        add(node, characters, Set.of());
    }

    /** @param ignored nodes whose text stays unmarked, although a phrase runs past them */
    public void add(NodeInfo node, BitSet characters, Set<? extends Item> ignored) {
        SequenceIterator texts = node.iterateDescendantOrSelfAxis(NodeKindType.TEXT);
        for (int offset = 0; offset < characters.length() && texts.next() instanceof NodeInfo text; ) {
            int end = offset + text.getStringValue().length();
            if (characters.nextSetBit(offset) < end
                    && (ignored.isEmpty()
                            || Stream.<GNode>iterate(text, Objects::nonNull, GNode::getParent)
                                    .noneMatch(ignored::contains))) {
                marked.computeIfAbsent(text, key -> new BitSet()).or(characters.get(offset, end));
            }
            offset = end;
        }
    }

    public boolean isEmpty() {
        return marked.isEmpty();
    }

    /** Returns all marks, in document order. */
    public List<Mark> all() {
        return marked.keySet().stream()
                .sorted(Nodes::inDocumentOrder)
                .flatMap(text -> in(text).stream())
                .toList();
    }

    public List<Mark> in(NodeInfo text) {
        BitSet characters = marked.getOrDefault(text, new BitSet(0));
        List<Mark> marks = new ArrayList<>();
        for (int from = characters.nextSetBit(0), to; from >= 0; from = characters.nextSetBit(to)) {
            to = characters.nextClearBit(from);
            marks.add(new Mark(text, from, to));
        }
        return marks;
    }

    /** Copies a node, and has each mark written in place of its text. */
    public void copy(NodeInfo node, TreeBuilder tree, Consumer<Mark> writer) {
        copy(node, tree, (text, marks) -> {
            int at = 0;
            for (Mark mark : marks) {
                tree.text(text.substring(at, mark.start));
                writer.accept(mark);
                at = mark.end;
            }
            tree.text(text.substring(at));
        });
    }

    /** Copies a node, and has each text node with marks written in place of itself. */
    public void copy(NodeInfo node, TreeBuilder tree, BiConsumer<String, List<Mark>> writer) {
        if (marked.containsKey(node)) {
            writer.accept(node.getStringValue(), in(node));
        } else if (Nodes.isElement(node)) {
            tree.startLike(node);
            node.attributes().forEach(tree::attribute);
            node.children().forEach(child -> copy(child, tree, writer));
            tree.end();
        } else if (Nodes.isDocument(node)) {
            node.children().forEach(child -> copy(child, tree, writer));
        } else {
            tree.copy(node);
        }
    }
}

package io.github.xqrest.fulltext;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;

/**
 * A run of text from which a snippet is cut: that of an element, with that of any elements inside its sentences.
 *
 * @param source the node or JSON value whose string value is the text
 * @param jsonPath the keys that lead to a JSON value
 */
public record Passage(Item source, String jsonPath) {

    /** Returns the passages in document order, and only as far as they are asked for. It keeps its own stack, so depth is no limit. */
    public static Stream<Passage> of(GroundedValue value, TextSettings settings) {
        Deque<Passage> pending = new ArrayDeque<>(Values.each(Values.items(value), item -> new Passage(item, "")));
        return Stream.generate(() -> next(pending, settings))
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow);
    }

    private static Optional<Passage> next(Deque<Passage> pending, TextSettings settings) {
        List<Passage> inner = new ArrayList<>();
        BiConsumer<GroundedValue, String> add =
                (value, path) -> Values.items(value).forEach(item -> inner.add(new Passage(item, path)));
        while (!pending.isEmpty()) {
            Passage part = pending.pop();
            if (part.source instanceof NodeInfo node && hasOnlyFields(node, settings)) {
                Nodes.elements(node).forEach(child -> add.accept(child, ""));
            } else if (part.source instanceof MapItem) {
                Values.entries(part.source).forEach((key, entry) -> add.accept(entry, part.jsonPath + "/" + key));
            } else if (part.source instanceof ArrayItem array) {
                array.members().forEach(member -> add.accept(member, part.jsonPath));
            } else if (Values.bytes(part.source) == null) {
                return Optional.of(part);
            }
            while (!inner.isEmpty()) {
                pending.push(inner.remove(inner.size() - 1));
            }
        }
        return Optional.empty();
    }

    private static boolean hasOnlyFields(NodeInfo node, TextSettings settings) {
        return Structure.fieldsOf(node) > 0
                && (Nodes.isDocument(node)
                        || Nodes.elements(node).stream()
                                .noneMatch(child -> settings.phraseThrough().contains(child.getLocalPart())));
    }

    public String text() {
        return source.getStringValue();
    }
}

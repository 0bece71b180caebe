package io.github.xqrest.fulltext;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * A run of text within which a phrase can match: the text of an element, with that of any elements inside its sentences.
 * Where markup runs through a word it has two readings, by parts and by whole words.
 */
public final class Passage {
    private final Item source;
    private final Supplier<String> path;
    private final MixedText content;
    private @Nullable List<List<Words.Word>> readings;

    private Passage(Item source, Supplier<String> path, MixedText content) {
        this.source = source;
        this.path = path;
        this.content = content;
    }

    /** In document order, and only as far as they are asked for. It keeps its own stack, so depth is no limit. */
    public static Stream<Passage> of(GroundedValue value) {
        Deque<Part> pending = new ArrayDeque<>(List.of(new Part(value, "")));
        return Stream.generate(() -> next(pending))
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow);
    }

    private record Part(GroundedValue value, String jsonPath) {}

    private static Optional<Passage> next(Deque<Part> pending) {
        List<Part> inner = new ArrayList<>();
        while (!pending.isEmpty()) {
            Part part = pending.pop();
            if (!(part.value instanceof Item item)) {
                Values.items(part.value).forEach(one -> inner.add(new Part(one, part.jsonPath)));
            } else if (item instanceof NodeInfo node && MixedText.hasOnlyFields(node)) {
                Nodes.elements(node).forEach(child -> inner.add(new Part(child, "")));
            } else if (item instanceof NodeInfo node) {
                return Optional.of(new Passage(node, () -> Nodes.path(node), MixedText.of(node)));
            } else if (item instanceof MapItem) {
                Values.entries(item).forEach((key, entry) -> inner.add(new Part(entry, part.jsonPath + "/" + key)));
            } else if (item instanceof ArrayItem array) {
                array.members().forEach(member -> inner.add(new Part(member, part.jsonPath)));
            } else if (Values.bytes(item) == null) {
                return Optional.of(new Passage(item, part::jsonPath, MixedText.of(item.getStringValue())));
            }
            while (!inner.isEmpty()) {
                pending.push(inner.remove(inner.size() - 1));
            }
        }
        return Optional.empty();
    }

    /** Where it stands, such as {@code /tea/note[2]}. */
    public String path() {
        return path.get();
    }

    /** The node or value whose string value is the text. */
    public Item source() {
        return source;
    }

    public String text() {
        return content.text();
    }

    /** By parts. */
    public List<Words.Word> words() {
        return readings().get(0);
    }

    List<List<Words.Word>> readings() {
        if (readings == null) {
            List<Words.Word> parts = content.parts();
            List<Words.Word> whole = content.wholeWords();
            readings = whole == null || Words.folded(whole).equals(Words.folded(parts))
                    ? List.of(parts)
                    : List.of(parts, whole);
        }
        return readings;
    }

    /** Where the phrases occur, as start and end offsets in order. Overlapping ones are merged. */
    public List<int[]> find(List<List<String>> phrases) {
        List<int[]> spans = new ArrayList<>();
        for (List<Words.Word> words : readings()) {
            List<String> folded = Words.folded(words);
            for (int at = 0; at < folded.size(); at++) {
                for (List<String> phrase : phrases) {
                    if (phrase.get(0).equals(folded.get(at))
                            && at + phrase.size() <= folded.size()
                            && folded.subList(at, at + phrase.size()).equals(phrase)) {
                        spans.add(new int[] {
                            words.get(at).start(),
                            words.get(at + phrase.size() - 1).end()
                        });
                    }
                }
            }
        }
        spans.sort(Comparator.comparingInt(span -> span[0]));
        List<int[]> merged = new ArrayList<>();
        for (int[] span : spans) {
            int[] last = merged.isEmpty() ? null : merged.get(merged.size() - 1);
            if (last != null && span[0] < last[1]) {
                last[1] = Math.max(last[1], span[1]);
            } else {
                merged.add(span);
            }
        }
        return merged;
    }
}

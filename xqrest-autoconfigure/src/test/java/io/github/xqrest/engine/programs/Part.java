package io.github.xqrest.engine.programs;

import static java.util.stream.Collectors.joining;

import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The interpreter's model of a {@code part} element.
 *
 * @param rank its place in document order
 * @param label null if it has no {@code label} child
 */
record Part(int rank, int id, int within, Integer label, List<Part> parts) {
    /** More than a part and its children take up. */
    static final int RANKS_PER_TREE = 4;

    /** The same parts each time. Most are within the one before, so that a key that changes leads through them. */
    static List<Part> samples(int count) {
        Random random = new Random(count);
        return IntStream.rangeClosed(1, count)
                .mapToObj(n -> new Part(
                        n * RANKS_PER_TREE,
                        n,
                        n % 5 == 0 ? random.nextInt(9) : n - 1,
                        random.nextInt(9) == 0 ? null : random.nextInt(count / 2),
                        IntStream.rangeClosed(1, random.nextInt(3))
                                .mapToObj(child -> new Part(
                                        n * RANKS_PER_TREE + child,
                                        random.nextInt(count),
                                        random.nextInt(count),
                                        null,
                                        List.of()))
                                .toList()))
                .toList();
    }

    /** As a path has its result: in document order, and each once. */
    static List<Object> inDocumentOrder(Stream<Part> parts) {
        return List.copyOf(
                parts.distinct().sorted(Comparator.comparingInt(Part::rank)).toList());
    }

    Stream<Part> andDescendants() {
        return Stream.concat(Stream.of(this), parts.stream());
    }

    /** The tokens of the attribute {@code refs}. */
    Stream<Integer> refs() {
        return parts.stream().map(Part::id);
    }

    String xml() {
        return "<part id='%d' within='%d' refs='%s'>%s%s</part>"
                .formatted(
                        id,
                        within,
                        refs().map(ref -> ref + " ").collect(joining(" ")),
                        label == null ? "" : "<label>" + label + "</label>",
                        parts.stream().map(Part::xml).collect(joining()));
    }
}

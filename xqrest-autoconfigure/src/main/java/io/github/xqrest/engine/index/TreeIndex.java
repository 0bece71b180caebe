package io.github.xqrest.engine.index;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.paged.NodeNumbers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.GNode;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.TreeInfo;
import org.jspecify.annotations.Nullable;

/** An in-memory index of one field in one tree: the numbers of its elements, sorted by key and then by number. */
final class TreeIndex {
    /** Fewer nodes are tested as fast as they are looked up. */
    private static final int LARGE = 500;

    private static final int MAX_FIELDS = 16;

    /** The memory of all indexes together. Paged trees are so light that their cache does not bound it. */
    private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 16;

    private static final int BYTES_PER_FIELD = 200;

    /** The indexes die with their tree, so they must not refer to it. An empty value marks a field that has been probed once. */
    private static final Cache<TreeInfo, Map<IndexDefinition, Optional<TreeIndex>>> OF_TREES = Caffeine.newBuilder()
            .weakKeys()
            .maximumWeight(MAX_BYTES)
            .<TreeInfo, Map<IndexDefinition, Optional<TreeIndex>>>weigher((tree, indexes) -> weightOf(indexes.values()))
            .executor(Runnable::run)
            .build();

    /** The different keys, in order. */
    private final long[] keys;

    /** Where the elements of each key start, and at last where all end. */
    private final int[] starts;

    private final int[] elements;

    private TreeIndex(TreeInfo tree, IndexDefinition field) {
        LongStream.Builder foundKeys = LongStream.builder();
        IntStream.Builder foundElements = IntStream.builder();
        new KeyExtractor(List.of(field)).forEach(tree.getRootNode(), (same, key, element) -> {
            foundKeys.add(key);
            foundElements.add(NodeNumbers.of(element));
        });
        long[] unsorted = foundKeys.build().toArray();
        long[] sorted = unsorted.clone();
        Arrays.sort(sorted);
        this.starts = IntStream.rangeClosed(0, sorted.length)
                .filter(at -> at == 0 || at == sorted.length || sorted[at] != sorted[at - 1])
                .toArray();
        this.keys = Arrays.stream(starts, 0, starts.length - 1)
                .mapToLong(at -> sorted[at])
                .toArray();
        this.elements = new int[sorted.length];
        int[] next = starts.clone();
        PrimitiveIterator.OfInt numbers = foundElements.build().iterator();
        for (long key : unsorted) {
            elements[next[Arrays.binarySearch(keys, key)]++] = numbers.nextInt();
        }
    }

    private long size() {
        return (long) Long.BYTES * keys.length + (long) Integer.BYTES * (starts.length + elements.length);
    }

    /** Tells whether the node's subtree is large enough for an index to pay. */
    static boolean isLarge(@Nullable Item item) {
        return item instanceof NodeInfo node
                && NodeNumbers.isNumbered(node)
                && NodeNumbers.endOf(node) - NodeNumbers.of(node) > LARGE;
    }

    /** Evaluates a step, by index if possible. The result may omit elements that fail the probe. */
    static SequenceIterator scan(Step step, NodeInfo origin, Probe probe, IndexUsage path) {
        List<Item> candidates = !probe.equals(Probe.ANYTHING) && step.canBeNarrowedBy(probe) && isLarge(origin)
                ? candidates(origin, step, probe)
                : null;
        if (candidates != null) {
            path.recordUse(true);
            return Values.sequence(candidates).iterate();
        }
        return switch (step.axis()) {
            case AxisInfo.CHILD -> origin.iterateChildAxis(step.test());
            case AxisInfo.DESCENDANT -> origin.iterateDescendantAxis(step.test());
            case AxisInfo.DESCENDANT_OR_SELF -> origin.iterateDescendantOrSelfAxis(step.test());
            default -> origin.iterateAttributeAxis(step.test());
        };
    }

    /** Returns the elements of a step from a large node that may pass the probe, in document order, or null if no index helps. */
    private static @Nullable List<Item> candidates(NodeInfo origin, Step step, Probe probe) {
        int start = NodeNumbers.of(origin);
        int[] hits = hits(origin.getTreeInfo(), probe, start, NodeNumbers.endOf(origin));
        if (hits == null) {
            return null;
        }
        Map<Integer, Item> found = new TreeMap<>();
        Set<Integer> passed = new HashSet<>();
        for (int hit : hits) {
            for (GNode node = NodeNumbers.nodeAt(origin.getTreeInfo(), hit);
                    node != null && NodeNumbers.of(node) >= start && passed.add(NodeNumbers.of(node));
                    node = node.getParent()) {
                if (step.leads(origin, node)) {
                    found.put(NodeNumbers.of(node), node);
                }
            }
        }
        return List.copyOf(found.values());
    }

    private static int @Nullable [] hits(TreeInfo tree, Probe probe, int start, int end) {
        if (probe instanceof Probe.Lookup lookup) {
            // id() finds its element from anywhere in the tree.
            TreeIndex index = lookup.field().equals(IndexDefinition.IDS) ? null : of(tree, lookup.field());
            return index == null ? null : index.find(lookup, start, end);
        }
        if (probe instanceof Probe.Text text) {
            int[] nodes = DocumentHome.storedRevision(tree) == null
                    ? null
                    : text.lookup().get().nodesIn(tree);
            return nodes == null ? null : Arrays.copyOfRange(nodes, firstFrom(nodes, start), firstFrom(nodes, end));
        }
        List<Probe> parts = probe instanceof Probe.All all ? all.parts() : ((Probe.Any) probe).parts();
        List<int[]> known = parts.stream()
                .map(part -> hits(tree, part, start, end))
                .filter(Objects::nonNull)
                .toList();
        if (probe instanceof Probe.All) {
            return known.stream()
                    .min(Comparator.comparingInt(hits -> hits.length))
                    .orElse(null);
        }
        return known.size() < parts.size()
                ? null
                : known.stream().flatMapToInt(Arrays::stream).toArray();
    }

    private static int firstFrom(int[] ascending, int least) {
        int at = Arrays.binarySearch(ascending, least);
        return at >= 0 ? at : -at - 1;
    }

    /** Builds the index at its second use, so that a tree which is searched once pays nothing. Returns null until then. */
    private static @Nullable TreeIndex of(TreeInfo tree, IndexDefinition field) {
        Map<IndexDefinition, Optional<TreeIndex>> indexes = OF_TREES.get(tree, key -> new ConcurrentHashMap<>());
        Optional<TreeIndex> known = indexes.getOrDefault(field, Optional.empty());
        if (known.isEmpty() && (indexes.size() < MAX_FIELDS || indexes.containsKey(field))) {
            known = indexes.compute(
                    field,
                    (key, old) ->
                            old == null ? Optional.empty() : old.or(() -> Optional.of(new TreeIndex(tree, field))));
            OF_TREES.put(tree, indexes);
        }
        return known.orElse(null);
    }

    /** The indexes of one tree count for at most half of the room, or those of a very large tree would never be kept. */
    private static int weightOf(Collection<Optional<TreeIndex>> indexes) {
        long bytes = indexes.stream()
                .mapToLong(index -> BYTES_PER_FIELD + index.map(TreeIndex::size).orElse(0L))
                .sum();
        return (int) Math.min(Integer.MAX_VALUE, Math.min(bytes, MAX_BYTES / 2));
    }

    /** Returns null if the lookup is so unselective that a full scan is no slower. */
    private int @Nullable [] find(Probe.Lookup lookup, int start, int end) {
        List<int[]> slices = new ArrayList<>();
        lookup.keys().forEach(key -> slices.add(new int[] {lowerBound(key, start), lowerBound(key, end)}));
        lookup.ranges()
                .forEach(range -> slices.add(new int[] {lowerBound(range.from(), 0), lowerBound(range.to() + 1, 0)}));
        long entries = slices.stream()
                .mapToLong(slice -> Math.max(0, slice[1] - slice[0]))
                .sum();
        if (entries > (end - start) / 16) {
            return null;
        }
        return slices.stream()
                .flatMapToInt(slice -> IntStream.range(slice[0], slice[1]))
                .map(at -> elements[at])
                .filter(element -> element >= start && element < end)
                .toArray();
    }

    /** Returns the place of the first entry that is not before this key and element. */
    private int lowerBound(long key, int element) {
        int ofKey = Arrays.binarySearch(keys, key);
        if (ofKey < 0) {
            return starts[-ofKey - 1];
        }
        int low = starts[ofKey];
        for (int high = starts[ofKey + 1]; low < high; ) {
            int middle = (low + high) >>> 1;
            if (elements[middle] < element) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}

package io.github.xqrest.functions.text;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.paged.NodeNumbers;
import io.github.xqrest.work.UnitOfWork;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import net.sf.saxon.om.GNode;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.om.TreeInfo;
import org.jspecify.annotations.Nullable;

/**
 * The hits of eXist's searches, whose score and matches go with their nodes. Each step of a path gives new objects for the same nodes, so
 * a hit belongs first of all to the very object that was tested. Any other object has the hits of the latest search in or around its node.
 */
public final class AttachedHits {
    /** The hits go when their tree does, so they must not refer to it. */
    private final Cache<TreeInfo, NavigableMap<Integer, List<Hit>>> byTree =
            Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

    private long count;

    /**
     * @param number that of the element, or of the parent of an attribute
     * @param search what has found the node
     * @param site the place in the code that has searched
     */
    public record Hit(
            int number,
            WeakReference<NodeInfo> tested,
            @Nullable StructuredQName attribute,
            Object search,
            Object site,
            double score,
            long serial) {
        public NodeInfo nodeIn(TreeInfo tree) {
            NodeInfo element = NodeNumbers.nodeAt(tree, number);
            SequenceIterator attributes = element.iterateAttributeAxis(null);
            while (attribute != null && attributes.next() instanceof NodeInfo one) {
                if (one.getQName().equals(attribute)) {
                    return one;
                }
            }
            return element;
        }
    }

    public static AttachedHits of(Call call) {
        return UnitOfWork.of(call).attribute(AttachedHits.class, AttachedHits::new);
    }

    private static @Nullable NodeInfo elementOf(NodeInfo node) {
        NodeInfo element = NodeNumbers.isNumbered(node) ? node : (NodeInfo) node.getParent();
        return NodeNumbers.isNumbered(element) ? element : null;
    }

    @SuppressWarnings("ReferenceEquality") // See the class.
    public void add(NodeInfo node, Object search, Object site, double score) {
        int number = NodeNumbers.of(requireNonNull(elementOf(node)));
        List<Hit> hits = byTree.get(node.getTreeInfo(), key -> new TreeMap<>())
                .computeIfAbsent(number, key -> new ArrayList<>(1));
        // A loop may search the same objects again, for something else.
        hits.removeIf(hit -> hit.site == site && (hit.tested.get() == node || hit.tested.get() == null));
        hits.add(new Hit(
                number,
                new WeakReference<>(node),
                Nodes.isAttribute(node) ? node.getQName() : null,
                search,
                site,
                score,
                count++));
    }

    @SuppressWarnings("ReferenceEquality") // See the class.
    public List<Hit> hitsOf(NodeInfo node) {
        NavigableMap<Integer, List<Hit>> all = count == 0 ? null : byTree.getIfPresent(node.getTreeInfo());
        NodeInfo element = elementOf(node);
        if (all == null || element == null) {
            return List.of();
        }
        int number = NodeNumbers.of(element);
        List<Hit> own = all.getOrDefault(number, List.of()).stream()
                .filter(hit -> hit.tested.get() == node)
                .toList();
        if (!own.isEmpty()) {
            return own;
        }
        List<Hit> near = new ArrayList<>();
        all.subMap(number, NodeNumbers.endOf(element)).values().forEach(near::addAll);
        for (GNode above = element.getParent(); above != null && near.isEmpty(); above = above.getParent()) {
            near.addAll(all.getOrDefault(NodeNumbers.of(above), List.of()));
        }
        Object latest = near.stream()
                .max(Comparator.comparingLong(Hit::serial))
                .map(Hit::search)
                .orElse(null);
        Set<Integer> seen = new HashSet<>();
        return near.stream()
                .filter(hit -> hit.search == latest && seen.add(hit.number))
                .toList();
    }

    public double scoreOf(NodeInfo node) {
        return hitsOf(node).stream().mapToDouble(Hit::score).sum();
    }
}

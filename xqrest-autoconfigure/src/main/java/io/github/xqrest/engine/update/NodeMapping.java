package io.github.xqrest.engine.update;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.paged.NodeNumbers;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * Maps the elements of one version of a document to the next version, by their {@link NodeNumbers}. It holds only runs of elements that shifted
 * alike, and neither tree, so a long chain of versions takes little memory.
 */
final class NodeMapping {
    private static final int DELETED = Integer.MIN_VALUE;
    private static final int REPLACED = Integer.MIN_VALUE + 1;

    private final @Nullable NodeMapping earlier;
    private final NavigableMap<Integer, Integer> shiftFrom = new TreeMap<>();
    private int shift;

    /** @param earlier the mapping that led to the version at which this mapping starts */
    NodeMapping(@Nullable NodeMapping earlier) {
        this.earlier = earlier;
        shiftFrom.put(0, 0);
    }

    /** Returns the mapping that led to the node's version of the document, or null for the document as it was read. */
    static @Nullable NodeMapping leadingTo(NodeInfo node) {
        return (NodeMapping) node.getTreeInfo().getUserData(NodeMapping.class.getName());
    }

    void leadTo(NodeInfo document) {
        document.getTreeInfo().setUserData(NodeMapping.class.getName(), this);
    }

    void kept(NodeInfo element, int newNumber) {
        from(NodeNumbers.of(element), newNumber - NodeNumbers.of(element));
    }

    void removed(NodeInfo element, boolean replaced) {
        from(NodeNumbers.of(element), replaced ? REPLACED : DELETED);
    }

    void emptied(NodeInfo parent) {
        from(NodeNumbers.of(parent) + 1, REPLACED);
    }

    private void from(int number, int newShift) {
        if (newShift != shift) {
            shift = newShift;
            shiftFrom.put(number, newShift);
        }
    }

    /** Returns the counterpart in this document of a node from an earlier version, or null if the node has been deleted. */
    static @Nullable NodeInfo follow(NodeInfo node, NodeInfo document) {
        if (node.getTreeInfo() == document.getTreeInfo()) {
            return node;
        }
        if (Nodes.isDocument(node)) {
            return document;
        }
        if (Nodes.isElement(node)) {
            return followElement(node, document);
        }
        NodeInfo parent = follow((NodeInfo) node.getParent(), document);
        return parent == null ? null : followLeaf(node, parent);
    }

    private static @Nullable NodeInfo followElement(NodeInfo element, NodeInfo document) {
        Deque<NodeMapping> since = new ArrayDeque<>();
        for (NodeMapping step = leadingTo(document); step != leadingTo(element); step = step.earlier) {
            if (step == null) {
                throw staleNode(element);
            }
            since.push(step);
        }
        int number = NodeNumbers.of(element);
        for (NodeMapping step : since) {
            int by = requireNonNull(step.shiftFrom.floorEntry(number)).getValue();
            if (by == REPLACED) {
                throw staleNode(element);
            }
            if (by == DELETED) {
                return null;
            }
            number += by;
        }
        return NodeNumbers.nodeAt(document.getTreeInfo(), number);
    }

    /** Finds an attribute by its name, and any other leaf by its position among the siblings of its kind. */
    private static @Nullable NodeInfo followLeaf(NodeInfo leaf, NodeInfo newParent) {
        if (Nodes.isAttribute(leaf)) {
            return (NodeInfo) newParent
                    .iterateAttributeAxis(other -> ((NodeInfo) other).getFingerprint() == leaf.getFingerprint())
                    .next();
        }
        List<NodeInfo> before = ofKind((NodeInfo) leaf.getParent(), leaf.getNodeKind());
        List<NodeInfo> now = ofKind(newParent, leaf.getNodeKind());
        if (now.size() != before.size() && !now.isEmpty()) {
            throw staleNode(leaf);
        }
        return now.isEmpty() ? null : now.get(before.indexOf(leaf));
    }

    private static List<NodeInfo> ofKind(NodeInfo parent, int kind) {
        return Nodes.children(parent).stream()
                .filter(child -> child.getNodeKind() == kind)
                .toList();
    }

    static QueryException staleNode(NodeInfo node) {
        return QueryException.of(
                "xqrest:stale",
                "The node " + Nodes.path(node)
                        + " is from before an update that has replaced or moved it. Select it again from doc() or collection().");
    }
}

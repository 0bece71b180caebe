package io.github.xqrest.engine.paged;

import io.github.xqrest.engine.Nodes;
import net.sf.saxon.event.Builder;
import net.sf.saxon.om.GNode;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.TreeInfo;
import net.sf.saxon.tree.tiny.TinyBuilder;
import net.sf.saxon.tree.tiny.TinyNodeImpl;
import net.sf.saxon.tree.tiny.TinyParentNodeImpl;
import net.sf.saxon.tree.tiny.TinyTree;
import org.jspecify.annotations.Nullable;

/**
 * The numbers that Saxon's own trees and paged trees give to their elements and document nodes. They ascend in document order, and a subtree
 * is one range of them.
 */
public final class NodeNumbers {

    private NodeNumbers() {}

    /** Tells whether the item is an element or a document node that has a number. */
    public static boolean isNumbered(@Nullable Item item) {
        return item instanceof TinyParentNodeImpl
                || (item instanceof PagedNode node && (Nodes.isElement(node) || Nodes.isDocument(node)));
    }

    public static int of(GNode node) {
        return node instanceof PagedNode paged ? paged.number() : ((TinyNodeImpl) node).getNodeNumber();
    }

    public static NodeInfo nodeAt(TreeInfo tree, int number) {
        return tree instanceof PagedTree paged ? paged.node(number) : ((TinyTree) tree).getNode(number);
    }

    /** Returns the number of the first node after the node's subtree. */
    public static int endOf(NodeInfo node) {
        if (node instanceof PagedNode paged) {
            return paged.end();
        }
        TinyTree tree = (TinyTree) node.getTreeInfo();
        int[] next = tree.getNextPointerArray();
        int at = of(node);
        // A last child points back to its parent.
        while (at >= 0 && next[at] < at) {
            at = next[at];
        }
        return at < 0 ? tree.getNumberOfNodes() : next[at];
    }

    /** Returns the number of the element that a builder has just started. */
    public static int ofLastElement(Builder builder) {
        return builder instanceof PagedBuilder paged
                ? paged.lastElement()
                : ((TinyBuilder) builder).getTree().getNumberOfNodes() - 1;
    }
}

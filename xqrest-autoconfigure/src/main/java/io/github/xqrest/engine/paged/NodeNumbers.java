package io.github.xqrest.engine.paged;

import io.github.xqrest.engine.Nodes;
import java.util.Arrays;
import java.util.function.IntFunction;
import net.sf.saxon.event.Builder;
import net.sf.saxon.om.GNode;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.TreeInfo;
import net.sf.saxon.tree.tiny.TinyBuilder;
import net.sf.saxon.tree.tiny.TinyNodeImpl;
import net.sf.saxon.tree.tiny.TinyParentNodeImpl;
import net.sf.saxon.tree.tiny.TinyTextualElement;
import net.sf.saxon.tree.tiny.TinyTree;
import net.sf.saxon.type.Type;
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

    public static int attributeCount(NodeInfo element) {
        return element instanceof PagedNode paged
                ? ((PagedTree) paged.getTreeInfo()).table().afterAttributes(paged.number()) - paged.number() - 1
                : element.attributes().size();
    }

    /** Returns about how long a paged document, element or text node is, without reading it. Returns -1 for any other item. */
    public static int textLength(Item item) {
        return item instanceof PagedNode node && (Nodes.isText(node) || isNumbered(node))
                ? ((PagedTree) node.getTreeInfo()).table().textLength(node.number())
                : -1;
    }

    /**
     * Returns a function from the numbers that a paged tree would give to the nodes of a document. Those numbers count attributes too,
     * for which the function may give their element.
     */
    public static IntFunction<NodeInfo> byPagedNumber(NodeInfo document) {
        if (document.getTreeInfo() instanceof PagedTree paged) {
            return paged::node;
        }
        TinyTree tree = (TinyTree) document.getTreeInfo();
        byte[] kinds = tree.getNodeKindArray();
        int[] owners = tree.getAttributeParentArray();
        int[] ends = new int[tree.getNumberOfNodes()];
        for (int at = 0, count = 0, attribute = 0; at < ends.length; at++) {
            count += kinds[at] == Type.PARENT_POINTER ? 0 : kinds[at] == Type.TEXTUAL_ELEMENT ? 2 : 1;
            for (; attribute < tree.getNumberOfAttributes() && owners[attribute] == at; attribute++) {
                count++;
            }
            ends[at] = count;
        }
        return number -> {
            int found = Arrays.binarySearch(ends, number + 1);
            int at = found >= 0 ? found : -found - 1;
            // Saxon keeps an element and its only text as one entry, and has entries that are no nodes.
            while (kinds[at] == Type.PARENT_POINTER) {
                at--;
            }
            NodeInfo node = tree.getNode(at);
            return node instanceof TinyTextualElement element && ends[at] == number + 1 ? element.getTextNode() : node;
        };
    }
}

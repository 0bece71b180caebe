package io.github.xqrest.engine;

import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.type.Type;

/**
 * JSON, text or binary as a document node, which is what MarkLogic code declares and passes around. The node's text is
 * that of the content, and the content itself comes back when the node is sent, stored or read as a map.
 */
public final class ValueDocument {
    private static final String CONTENT = Namespaces.XQREST + ":content";

    private ValueDocument() {}

    /** Makes a new document stand for the content. */
    public static void attach(Item content, NodeInfo document) {
        document.getTreeInfo().setUserData(CONTENT, content);
    }

    /** Returns the content that a document stands for. Any other item is returned as it is. */
    public static Item content(Item item) {
        return item instanceof NodeInfo node
                        && node.getNodeKind() == Type.DOCUMENT
                        && node.getTreeInfo().getUserData(CONTENT) instanceof Item content
                ? content
                : item;
    }
}

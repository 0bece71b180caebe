package io.github.xqrest.engine.xml;

import java.lang.invoke.VarHandle;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.str.LargeTextBuffer;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.tree.tiny.TinyBuilder;
import net.sf.saxon.tree.tiny.TinyTree;
import net.sf.saxon.type.Type;

/**
 * Adds an element that has nothing but text to a tree that is being built. Most elements of data are such. Saxon's builder
 * would add two nodes and then merge them, which is half the cost of parsing.
 */
final class LeafWriter {
    private static final VarHandle NODES = SaxonFields.of(TinyTree.class, "numberOfNodes", int.class);
    private static final VarHandle LAST_AT_DEPTH = SaxonFields.of(TinyBuilder.class, "prevAtDepth", int[].class);
    private static final VarHandle SIBLINGS_AT_DEPTH =
            SaxonFields.of(TinyBuilder.class, "siblingsAtDepth", int[].class);

    /** After so many, the builder puts in a pointer to the parent. */
    private static final int MOST_SIBLINGS = 10;

    private static final int BITS_OF_FINGERPRINT = 20;

    private LeafWriter() {}

    /**
     * Within an element, and without line numbers. Returns false if it is left to the builder.
     *
     * @param text not only white space
     */
    static boolean add(TinyBuilder builder, NodeName name, UnicodeString text) {
        TinyTree tree = builder.getTree();
        int node = tree.getNumberOfNodes();
        int depth = builder.getCurrentDepth();
        int[] siblings = (int[]) SIBLINGS_AT_DEPTH.get(builder);
        // The builder would still take that text for all that the parent has.
        boolean followsFirstText = siblings[depth] == 1 && tree.nodeKind[node - 1] == Type.TEXT;
        if (node == tree.nodeKind.length || siblings[depth] > MOST_SIBLINGS || followsFirstText) {
            return false;
        }
        LargeTextBuffer texts = tree.getCharacterBuffer();
        int prefix = name.getPrefix().isEmpty() ? 0 : tree.getPrefixPool().obtainPrefixCode(name.getPrefix());
        tree.nodeKind[node] = Type.TEXTUAL_ELEMENT;
        tree.getNodeDepthArray()[node] = (short) depth;
        tree.getNameCodeArray()[node] = prefix << BITS_OF_FINGERPRINT | name.getFingerprint();
        tree.getAlphaArray()[node] = texts.length();
        tree.getBetaArray()[node] = text.length32();
        texts.appendUnicodeString(text);

        int[] last = (int[]) LAST_AT_DEPTH.get(builder);
        int[] next = tree.getNextPointerArray();
        if (last[depth] > 0) {
            next[last[depth]] = node;
        }
        next[node] = last[depth - 1];
        last[depth] = node;
        siblings[depth]++;
        NODES.set(tree, node + 1);
        return true;
    }
}

package io.github.xqrest.engine.xml;

import net.sf.saxon.str.LargeTextBuffer;
import net.sf.saxon.tree.tiny.Statistics;

/** The room that a tree starts with. Saxon's own guesses come from earlier trees, so one big tree would burden many small ones. */
final class TreeSize extends Statistics {
    static final TreeSize SMALL = new TreeSize(8, 2);

    private final int nodes;
    private final int attributes;

    private TreeSize(int nodes, int attributes) {
        this.nodes = nodes;
        this.attributes = attributes;
    }

    static TreeSize ofDocument(int bytes) {
        return new TreeSize(bytes / 16 + 8, bytes / 64 + 4);
    }

    @Override
    public int getAverageNodes() {
        return nodes;
    }

    @Override
    public int getAverageAttributes() {
        return attributes;
    }

    @Override
    public int getAverageNamespaces() {
        return 1;
    }

    /** The buffer for text takes no notice of it. */
    @Override
    public int getAverageCharacters() {
        return 0;
    }

    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized")
    public void updateStatistics(int nodeCount, int attributeCount, int namespaceCount, LargeTextBuffer text) {
        // Nothing is learnt.
    }
}

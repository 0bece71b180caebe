package io.github.xqrest.engine.xml;

import java.lang.invoke.VarHandle;
import java.util.List;
import net.sf.saxon.str.LargeTextBuffer;
import net.sf.saxon.tree.tiny.Statistics;
import net.sf.saxon.tree.tiny.TreeStatistics;

/** The room that a tree starts with. Saxon's own guesses come from earlier trees, so one big tree would burden many small ones. */
public final class TreeSize extends Statistics {
    static final TreeSize SMALL = new TreeSize(8, 2);

    private static final int TREES_REMEMBERED = 10;
    private static final VarHandle TREES_SEEN = SaxonFields.of(Statistics.class, "treesCreated", int.class);

    private final int nodes;
    private final int attributes;

    private TreeSize(int nodes, int attributes) {
        this.nodes = nodes;
        this.attributes = attributes;
    }

    /** For the trees whose builder Saxon sets up itself. It learns no more once it has seen very many. */
    public static void stopLearning(TreeStatistics kinds) {
        for (Statistics sizes : List.of(
                kinds.SOURCE_DOCUMENT_STATISTICS,
                kinds.TEMPORARY_TREE_STATISTICS,
                kinds.RESULT_TREE_STATISTICS,
                kinds.FN_PARSE_STATISTICS)) {
            for (int i = 0; i < TREES_REMEMBERED; i++) {
                sizes.updateStatistics(64, 16, 4, new LargeTextBuffer(0));
            }
            TREES_SEEN.set(sizes, Integer.MAX_VALUE);
        }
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

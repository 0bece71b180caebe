package io.github.xqrest.engine.xml;

import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.om.TreeModel;
import net.sf.saxon.str.LargeTextBuffer;
import net.sf.saxon.tree.tiny.Statistics;
import net.sf.saxon.tree.tiny.TinyBuilder;

/**
 * Saxon's tiny trees, each starting small. Saxon would size a new tree by the last ten, so that after one large tree many small
 * ones would take its room.
 */
public final class SmallTrees extends TreeModel {
    public static final SmallTrees MODEL = new SmallTrees();

    /** The memory of one node in the columns of Saxon's tree, which grow by doubling. */
    public static final int BYTES_PER_NODE = 40;

    public static final int BYTES_PER_ATTRIBUTE = 80;

    private static final Statistics SMALL = new FixedSize(8, 2);

    private SmallTrees() {}

    @Override
    public TinyBuilder makeBuilder(PipelineConfiguration pipeline) {
        TinyBuilder builder = new TinyBuilder(pipeline);
        builder.setStatistics(SMALL);
        return builder;
    }

    /** Returns the room that a document of this length is likely to need. */
    static Statistics sizeFor(int bytes) {
        return new FixedSize(bytes / 16 + 8, bytes / 64 + 4);
    }

    private static final class FixedSize extends Statistics {
        FixedSize(int nodes, int attributes) {
            super(nodes, attributes, 1, 0);
        }

        @Override
        @SuppressWarnings("UnsynchronizedOverridesSynchronized")
        public void updateStatistics(int nodes, int attributes, int namespaces, LargeTextBuffer text) {
            // The size does not follow earlier trees.
        }
    }
}

package io.github.xqrest.engine.xml;

import io.github.xqrest.engine.CorrectedTinyBuilder;
import io.github.xqrest.engine.paged.SpillingBuilder;
import net.sf.saxon.Configuration;
import net.sf.saxon.event.Builder;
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

    /** Returns the builder for a tree that a query constructs, which leaves the heap if it grows large. */
    @Override
    public Builder makeBuilder(PipelineConfiguration pipeline) {
        TinyBuilder builder = new SpillingBuilder(pipeline);
        builder.setStatistics(SMALL);
        return builder;
    }

    /** Returns a builder whose tree stays Saxon's own. */
    static TinyBuilder builder(Configuration configuration) {
        TinyBuilder builder = new CorrectedTinyBuilder(configuration.makePipelineConfiguration());
        builder.setStatistics(SMALL);
        return builder;
    }

    /** Returns a builder with the room that a document of this length is likely to need. */
    static TinyBuilder builderFor(int bytes, Configuration configuration) {
        TinyBuilder builder = builder(configuration);
        builder.setStatistics(new FixedSize(bytes / 16 + 8, bytes / 64 + 4));
        return builder;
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

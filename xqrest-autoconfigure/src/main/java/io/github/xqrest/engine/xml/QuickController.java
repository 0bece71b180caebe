package io.github.xqrest.engine.xml;

import net.sf.saxon.Configuration;
import net.sf.saxon.Controller;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.expr.instruct.Executable;
import net.sf.saxon.om.TreeModel;

/** Saxon's controller, with less set-up for each tree that a query constructs. */
public final class QuickController extends Controller {

    public QuickController(Configuration configuration, Executable executable) {
        super(configuration, executable);
    }

    @Override
    public PipelineConfiguration makePipelineConfiguration() {
        PipelineConfiguration pipeline = getConfiguration().makePipelineConfiguration();
        pipeline.setController(this);
        return pipeline;
    }

    @Override
    public Builder makeBuilder() {
        return getModel() != TreeModel.TINY_TREE || getConfiguration().isLineNumbering()
                ? super.makeBuilder()
                : new UnlockedBuilder(makePipelineConfiguration());
    }
}

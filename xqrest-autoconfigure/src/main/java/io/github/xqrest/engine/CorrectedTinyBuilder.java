package io.github.xqrest.engine;

import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.tiny.TinyBuilder;
import net.sf.saxon.tree.tiny.TinyDocumentImpl;

/**
 * Saxon gives the base URI of a constructed document only to the node that it returns. The same node has none when it is reached from a
 * child, which also shows in an element below an {@code xml:base}. This builder mends that.
 */
public class CorrectedTinyBuilder extends TinyBuilder {

    public CorrectedTinyBuilder(PipelineConfiguration pipeline) {
        super(pipeline);
    }

    @Override
    public void startDocument(int properties) throws XPathException {
        super.startDocument(properties);
        if (getTree().getRootNode() instanceof TinyDocumentImpl document) {
            document.setBaseURI(baseURI);
        }
    }
}

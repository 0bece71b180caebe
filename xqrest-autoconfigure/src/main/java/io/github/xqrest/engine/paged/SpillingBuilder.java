package io.github.xqrest.engine.paged;

import io.github.xqrest.engine.CorrectedTinyBuilder;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.SchemaType;
import org.jspecify.annotations.Nullable;

/**
 * Builds the trees that queries construct. A tree starts as Saxon's own, and moves to a {@link PagedBuilder} when it has grown to some
 * megabytes. A tree that needs line numbers, or a system identifier for each node, never moves.
 */
public final class SpillingBuilder extends CorrectedTinyBuilder {

    private static final long MOST_IN_MEMORY = 8 << 20;
    private static final int BYTES_PER_NODE = 40;

    private @Nullable PagedBuilder paged;
    private long memory;
    private int openElements;
    private boolean isDocument;

    public SpillingBuilder(PipelineConfiguration pipeline) {
        super(pipeline);
    }

    @Override
    public void startDocument(int properties) throws XPathException {
        if (paged == null) {
            isDocument |= memory == 0;
            super.startDocument(properties);
        }
    }

    @Override
    public void endDocument() throws XPathException {
        if (paged == null) {
            super.endDocument();
        } else {
            paged.endDocument();
        }
    }

    @Override
    public void setUnparsedEntity(String name, String uri, String publicId) {
        if (paged == null) {
            super.setUnparsedEntity(name, uri, publicId);
        } else {
            paged.setUnparsedEntity(name, uri, publicId);
        }
    }

    @Override
    public void startElement(
            NodeName name,
            SchemaType type,
            AttributeMap attributes,
            NamespaceMap namespaces,
            Location location,
            int properties)
            throws XPathException {
        spillIfLarge();
        if (paged == null) {
            memory += BYTES_PER_NODE * (1 + 2L * attributes.size());
            openElements++;
            super.startElement(name, type, attributes, namespaces, location, properties);
        } else {
            paged.startElement(name, type, attributes, namespaces, location, properties);
        }
    }

    @Override
    public void endElement() throws XPathException {
        if (paged == null) {
            openElements--;
            super.endElement();
        } else {
            paged.endElement();
        }
    }

    @Override
    public void characters(UnicodeString text, Location location, int properties) throws XPathException {
        spillIfLarge();
        if (paged == null) {
            memory += BYTES_PER_NODE + Character.BYTES * text.estimatedLength();
            super.characters(text, location, properties);
        } else {
            paged.characters(text, location, properties);
        }
    }

    @Override
    public void processingInstruction(String target, UnicodeString data, Location location, int properties)
            throws XPathException {
        if (paged == null) {
            super.processingInstruction(target, data, location, properties);
        } else {
            paged.processingInstruction(target, data, location, properties);
        }
    }

    @Override
    public void comment(UnicodeString text, Location location, int properties) throws XPathException {
        if (paged == null) {
            super.comment(text, location, properties);
        } else {
            paged.comment(text, location, properties);
        }
    }

    @Override
    public @Nullable NodeInfo getCurrentRoot() {
        return paged == null ? super.getCurrentRoot() : paged.getCurrentRoot();
    }

    private void spillIfLarge() throws XPathException {
        if (memory > MOST_IN_MEMORY && paged == null && !useEventLocation && !lineNumbering) {
            paged = spill();
        }
    }

    /** Completes the tree so far, because only a complete tree can be read, copies it, and takes back the end tags that were added. */
    private PagedBuilder spill() throws XPathException {
        for (int i = 0; i < openElements; i++) {
            super.endElement();
        }
        if (isDocument) {
            super.endDocument();
        }
        super.close();
        PagedBuilder target = new PagedBuilder(pipe);
        target.setSystemId(systemId);
        target.setBaseURI(baseURI);
        target.setDurability(durability);
        super.getCurrentRoot().copy(target, CopyOptions.ALL_NAMESPACES | CopyOptions.TYPE_ANNOTATIONS, Loc.NONE);
        target.reopen(openElements + (isDocument ? 1 : 0));
        super.reset();
        return target;
    }
}

package io.github.xqrest.engine.update;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.ProxyReceiver;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.GNode;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.SchemaType;
import org.jspecify.annotations.Nullable;

/** Copies an element into a default namespace, down to the elements that declare one of their own. */
final class DefaultNamespaceFilter extends ProxyReceiver {
    private final NamespaceUri namespace;
    private int depthBelowOwn;

    private DefaultNamespaceFilter(Receiver next, NamespaceUri namespace) {
        super(next);
        this.namespace = namespace;
    }

    /** Returns the content as BaseX inserts it below a parent. */
    static GroundedValue adopted(GroundedValue content, @Nullable GNode parent, Xml xml) {
        if (!(parent instanceof NodeInfo element)
                || !Nodes.isElement(element)
                || element.getAllNamespaces().getDefaultNamespace().isEmpty()) {
            return content;
        }
        NamespaceUri namespace = element.getAllNamespaces().getDefaultNamespace();
        return Values.sequence(Values.each(
                Values.items(content),
                item -> Nodes.element(item) == null ? item : copy((NodeInfo) item, namespace, xml)));
    }

    private static NodeInfo copy(NodeInfo node, NamespaceUri namespace, Xml xml) {
        Builder builder = xml.builderLike(node);
        try {
            builder.open();
            node.copy(new DefaultNamespaceFilter(builder, namespace), CopyOptions.ALL_NAMESPACES, Loc.NONE);
            builder.close();
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
        return Provenance.derived(builder.getCurrentRoot(), node);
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
        if (depthBelowOwn > 0 || !namespaces.getDefaultNamespace().isEmpty()) {
            depthBelowOwn++;
            super.startElement(name, type, attributes, namespaces, location, properties);
        } else {
            NodeName adopted =
                    name.getPrefix().isEmpty() ? new FingerprintedQName("", namespace, name.getLocalPart()) : name;
            super.startElement(adopted, type, attributes, namespaces.put("", namespace), location, properties);
        }
    }

    @Override
    public void endElement() throws XPathException {
        depthBelowOwn = Math.max(0, depthBelowOwn - 1);
        super.endElement();
    }
}

package io.github.xqrest.engine.paged;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.EmptyAttributeMap;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.SingletonAttributeMap;
import net.sf.saxon.om.SmallAttributeMap;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.Untyped;

/** Sends a subtree of a {@link PagedTree} to a receiver, with the events that Saxon's own tree sends. It uses no recursion. */
record PagedCopy(PagedTree tree, Receiver out, int options) {

    void send(int top, Location given) throws XPathException {
        NodeTable table = tree.table();
        Function<NodeInfo, Object> informee = out.getPipelineConfiguration().getCopyInformee();
        Location location = given;
        int outside = table.parent(top);
        int open = outside;
        int end = table.end(top);
        for (int node = top; node < end; node = table.afterAttributes(node)) {
            open = closeUpTo(table.parent(node), open);
            int label = table.label(node);
            switch (NodeTable.kindIn(label)) {
                case Type.DOCUMENT -> {
                    startDocument();
                    open = node;
                }
                case Type.ELEMENT -> {
                    if (informee != null && informee.apply(tree.node(node)) instanceof Location own) {
                        location = own;
                    }
                    startElement(node, label, location);
                    open = node;
                }
                case Type.TEXT ->
                    out.characters(
                            tree.value(node),
                            location,
                            node == top ? ReceiverOption.NONE : ReceiverOption.WHOLE_TEXT_NODE);
                case Type.COMMENT -> out.comment(tree.value(node), location, ReceiverOption.NONE);
                case Type.PROCESSING_INSTRUCTION ->
                    out.processingInstruction(
                            tree.name(label).getLocalPart(), tree.value(node), location, ReceiverOption.NONE);
                default -> throw new IllegalArgumentException("An attribute is copied only with its element.");
            }
        }
        closeUpTo(outside, open);
    }

    /** Ends the open nodes below an ancestor, and returns that ancestor. */
    private int closeUpTo(int ancestor, int open) throws XPathException {
        for (int node = open; node != ancestor; node = tree.table().parent(node)) {
            if (tree.table().kind(node) == Type.DOCUMENT) {
                out.endDocument();
            } else {
                out.endElement();
            }
        }
        return ancestor;
    }

    private void startDocument() throws XPathException {
        out.startDocument(CopyOptions.getStartDocumentProperties(options));
        for (Iterator<String> names = tree.getUnparsedEntityNames(); names.hasNext(); ) {
            String name = names.next();
            String[] ids = requireNonNull(tree.getUnparsedEntity(name));
            out.setUnparsedEntity(name, ids[0], ids[1]);
        }
    }

    private void startElement(int element, int label, Location location) throws XPathException {
        NodeName name = tree.name(label);
        AttributeMap attributes = attributes(tree, element, location, true);
        out.startElement(
                name,
                CopyOptions.includes(options, CopyOptions.TYPE_ANNOTATIONS)
                        ? tree.elementType(label)
                        : Untyped.INSTANCE,
                attributes,
                CopyOptions.includes(options, CopyOptions.ALL_NAMESPACES)
                        ? tree.namespaces(label)
                        : used(name, attributes),
                location,
                ReceiverOption.BEQUEATH_INHERITED_NAMESPACES_ONLY);
    }

    /** Returns the namespaces that the names of an element and its attributes need. */
    private static NamespaceMap used(NodeName name, AttributeMap attributes) {
        NamespaceMap used = name.getNamespaceUri().isEmpty()
                ? NamespaceMap.emptyMap()
                : NamespaceMap.of(name.getPrefix(), name.getNamespaceUri());
        for (AttributeInfo attribute : attributes) {
            NodeName own = attribute.getNodeName();
            used = own.getPrefix().isEmpty() ? used : used.put(own.getPrefix(), own.getNamespaceUri());
        }
        return used;
    }

    /** @param inCopy whether the attributes go to a receiver, which is then told what it need not check, and which are IDREFs */
    static AttributeMap attributes(PagedTree tree, int element, Location location, boolean inCopy) {
        NodeTable table = tree.table();
        int end = table.afterAttributes(element);
        if (end == element + 1) {
            return EmptyAttributeMap.INSTANCE;
        }
        List<AttributeInfo> all = new ArrayList<>(end - element - 1);
        for (int at = element + 1; at < end; at++) {
            int label = table.label(at);
            int properties = ReceiverOption.NOT_A_DUPLICATE | (tree.isIdref(label) ? ReceiverOption.IS_IDREF : 0);
            all.add(new AttributeInfo(
                    tree.name(label),
                    BuiltInAtomicType.UNTYPED_ATOMIC,
                    table.string(at),
                    location,
                    inCopy ? properties : ReceiverOption.NONE));
        }
        return all.size() == 1 ? SingletonAttributeMap.of(all.get(0)) : new SmallAttributeMap(all);
    }
}

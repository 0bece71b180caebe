package io.github.xqrest.engine.paged;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Nodes;
import java.util.function.Function;
import net.sf.saxon.Configuration;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AtomicSequence;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.EmptyAttributeMap;
import net.sf.saxon.om.GNode;
import net.sf.saxon.om.NamespaceBinding;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.om.TreeInfo;
import net.sf.saxon.pattern.nodetest.NodePredicate;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.EmptyIterator;
import net.sf.saxon.tree.util.Navigator;
import net.sf.saxon.tree.wrapper.VirtualNode;
import net.sf.saxon.type.SchemaType;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.Untyped;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** A node of a {@link PagedTree}: only the tree and a number. It answers as a node of Saxon's own tree would. */
public final class PagedNode implements NodeInfo {

    private final PagedTree tree;
    private final int number;
    private final int label;

    private PagedNode(PagedTree tree, int number) {
        this.tree = tree;
        this.number = number;
        this.label = tree.table().label(number);
    }

    /**
     * Opens a table as a new tree, and puts its names into the configuration's pool.
     *
     * @param namespaces gives Saxon's object for a namespace URI
     */
    public static NodeInfo rootOf(
            NodeTable table,
            Configuration configuration,
            Function<String, NamespaceUri> namespaces,
            @Nullable String systemId,
            @Nullable String baseUri) {
        String id = requireNonNullElse(systemId, "");
        return new PagedTree(table, configuration, namespaces, id, requireNonNullElse(baseUri, id), PagedNode::new)
                .getRootNode();
    }

    int number() {
        return number;
    }

    /** Returns the number of the first node after this node's subtree. */
    int end() {
        return tree.table().end(number);
    }

    @Override
    public TreeInfo getTreeInfo() {
        return tree;
    }

    @Override
    public int getNodeKind() {
        return NodeTable.kindIn(label);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PagedNode node && node.tree == tree && node.number == number;
    }

    @Override
    public int hashCode() {
        return 31 * Long.hashCode(tree.getDocumentNumber()) + number;
    }

    @Override
    public int compareOrder(GNode other) {
        if (other instanceof NodeInfo node && node.getTreeInfo() != tree && !(other instanceof VirtualNode)) {
            return Long.compare(tree.getDocumentNumber(), node.getTreeInfo().getDocumentNumber());
        }
        return other instanceof PagedNode node ? Integer.compare(number, node.number) : -other.compareOrder(this);
    }

    @Override
    public void generateId(StringBuilder id) {
        id.append('d').append(tree.getDocumentNumber());
        if (getNodeKind() != Type.DOCUMENT) {
            id.append('e').append(number);
        }
    }

    @Override
    public String getSystemId() {
        return tree.getSystemId();
    }

    /** Does nothing, because the tree is shared between requests. */
    @Override
    public void setSystemId(String systemId) {}

    @Override
    public String getBaseURI() {
        for (NodeInfo node = this; node != null && tree.hasXmlBase(); node = (NodeInfo) node.getParent()) {
            if (node.getAttributeValue(NamespaceUri.XML, "base") != null) {
                return Navigator.getBaseURI(node, element -> false);
            }
        }
        return tree.baseUri();
    }

    @Override
    public Location saveLocation() {
        return this;
    }

    private boolean hasName() {
        int kind = getNodeKind();
        return kind == Type.ELEMENT || kind == Type.ATTRIBUTE || kind == Type.PROCESSING_INSTRUCTION;
    }

    @Override
    public boolean hasFingerprint() {
        return true;
    }

    @Override
    public int getFingerprint() {
        return hasName() ? tree.fingerprint(label) : -1;
    }

    @Override
    public StructuredQName getQName() {
        return hasName() ? tree.name(label).getStructuredQName() : NodeInfo.super.getQName();
    }

    @Override
    public String getLocalPart() {
        return hasName() ? tree.name(label).getLocalPart() : "";
    }

    @Override
    public NamespaceUri getNamespaceUri() {
        return hasName() ? tree.name(label).getNamespaceUri() : NamespaceUri.NULL;
    }

    @Override
    public String getDisplayName() {
        return hasName() ? tree.name(label).getDisplayName() : "";
    }

    @Override
    public String getPrefix() {
        return hasName() ? tree.name(label).getPrefix() : "";
    }

    @Override
    public @Nullable SchemaType getSchemaType() {
        if (getNodeKind() == Type.DOCUMENT) {
            NodeInfo element = Nodes.element(this);
            return element == null ? Untyped.INSTANCE : element.getSchemaType();
        }
        return getNodeKind() == Type.ELEMENT ? tree.elementType(label) : NodeInfo.super.getSchemaType();
    }

    @Override
    public boolean isIdref() {
        return getNodeKind() == Type.ATTRIBUTE && tree.isIdref(label);
    }

    @Override
    public UnicodeString getUnicodeStringValue() {
        return tree.value(number);
    }

    @Override
    public String getStringValue() {
        return tree.table().string(number);
    }

    @Override
    public AtomicSequence atomize() {
        return getNodeKind() == Type.COMMENT || getNodeKind() == Type.PROCESSING_INSTRUCTION
                ? new StringValue(getUnicodeStringValue())
                : StringValue.makeUntypedAtomic(getUnicodeStringValue());
    }

    @Override
    public @Nullable String getAttributeValue(NamespaceUri namespace, String local) {
        NodeTable table = tree.table();
        for (int at = number + 1; getNodeKind() == Type.ELEMENT && table.kind(at) == Type.ATTRIBUTE; at++) {
            NodeName name = tree.name(table.label(at));
            if (name.getLocalPart().equals(local) && name.hasURI(namespace)) {
                return table.string(at);
            }
        }
        return null;
    }

    @Override
    public AttributeMap attributes() {
        return getNodeKind() == Type.ELEMENT
                ? PagedCopy.attributes(tree, number, Loc.NONE, false)
                : EmptyAttributeMap.INSTANCE;
    }

    @Override
    public @Nullable NamespaceMap getAllNamespaces() {
        return getNodeKind() == Type.ELEMENT ? tree.namespaces(label) : null;
    }

    @Override
    public NamespaceBinding @Nullable [] getDeclaredNamespaces(NamespaceBinding @Nullable [] buffer) {
        NamespaceMap own = getAllNamespaces();
        NodeInfo parent = getParent();
        NamespaceMap inherited = parent == null ? null : parent.getAllNamespaces();
        return own == null
                ? null
                : inherited == null ? own.getNamespaceBindings() : own.getDifferences(inherited, false);
    }

    @Override
    public void copy(Receiver out, int options, Location location) throws XPathException {
        new PagedCopy(tree, out, options).send(number, location);
    }

    @Override
    public NodeInfo getRoot() {
        return tree.getRootNode();
    }

    @Override
    public @Nullable NodeInfo getParent() {
        return number == 0 ? null : tree.node(tree.table().parent(number));
    }

    @Override
    public boolean hasChildNodes() {
        return firstChild() < end();
    }

    private int firstChild() {
        return tree.table().afterAttributes(number);
    }

    private boolean hasSiblings() {
        return number > 0 && getNodeKind() != Type.ATTRIBUTE;
    }

    private SequenceIterator scan(AxisScan.Route route, int first, int limit, @Nullable NodePredicate test) {
        return new AxisScan(tree, route, first, limit, test);
    }

    @Override
    public SequenceIterator iterateAttributeAxis(@Nullable NodePredicate test) {
        return getNodeKind() == Type.ELEMENT
                ? scan(AxisScan.Route.ACROSS, number + 1, firstChild(), test)
                : EmptyIterator.INSTANCE;
    }

    @Override
    public SequenceIterator iterateChildAxis(@Nullable NodePredicate test) {
        return scan(AxisScan.Route.ACROSS, firstChild(), end(), test);
    }

    @Override
    public SequenceIterator iterateDescendantAxis(@Nullable NodePredicate test) {
        return scan(AxisScan.Route.FORWARDS, number + 1, end(), test);
    }

    @Override
    public SequenceIterator iterateDescendantOrSelfAxis(@Nullable NodePredicate test) {
        return getNodeKind() == Type.ATTRIBUTE
                ? iterateSelfAxis(test)
                : scan(AxisScan.Route.FORWARDS, number, end(), test);
    }

    @Override
    public SequenceIterator iterateAncestorAxis(@Nullable NodePredicate test) {
        return scan(AxisScan.Route.UPWARDS, tree.table().parent(number), number, test);
    }

    @Override
    public SequenceIterator iterateAncestorOrSelfAxis(@Nullable NodePredicate test) {
        return scan(AxisScan.Route.UPWARDS, number, number, test);
    }

    @Override
    public SequenceIterator iterateFollowingAxis(@Nullable NodePredicate test) {
        return scan(AxisScan.Route.FORWARDS, end(), tree.table().size(), test);
    }

    @Override
    public SequenceIterator iteratePrecedingAxis(@Nullable NodePredicate test) {
        return scan(AxisScan.Route.BACKWARDS, number - 1, number, test);
    }

    @Override
    public SequenceIterator iterateFollowingSiblingAxis(@Nullable NodePredicate test) {
        NodeTable table = tree.table();
        return hasSiblings()
                ? scan(AxisScan.Route.ACROSS, end(), table.end(table.parent(number)), test)
                : EmptyIterator.INSTANCE;
    }

    @Override
    public SequenceIterator iteratePrecedingSiblingAxis(@Nullable NodePredicate test) {
        return hasSiblings()
                ? scan(AxisScan.Route.PRECEDING_SIBLINGS, AxisScan.precedingSibling(tree.table(), number), number, test)
                : EmptyIterator.INSTANCE;
    }
}

package io.github.xqrest.engine.update;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.paged.NodeNumbers;
import io.github.xqrest.engine.xml.Doctype;
import io.github.xqrest.engine.xml.Xml;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.str.StringView;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.util.Orphan;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.Untyped;
import org.jspecify.annotations.Nullable;

/** Builds the tree that results from updates, in one pass. It keeps its own stack, so depth is no limit. */
final class TreeRewriter {
    private final Xml xml;
    private final TreeEdits edits;
    private final NodeInfo root;
    private final Builder out;
    private final Deque<Step> steps = new ArrayDeque<>();
    private final List<UnicodeString> text = new ArrayList<>();
    private @Nullable NodeMapping mapping;
    private @Nullable Doctype doctype;

    private interface Step {
        void run() throws XPathException;
    }

    /**
     * The context of the children of one element.
     *
     * @param ofParent the parent's namespaces, which inserted elements inherit
     * @param inherited the namespaces that existing children inherit
     * @param copiedAt the site of the update that inserted these nodes; null for nodes of the original tree
     */
    private record Scope(
            NamespaceMap ofParent,
            NamespaceMap inherited,
            @Nullable UpdateSite copiedAt) {
        Scope forContentOf(Update update) {
            return new Scope(ofParent, update.site().inherit() ? ofParent : NamespaceMap.emptyMap(), update.site());
        }
    }

    /** @param root the node to rewrite, with its descendants */
    TreeRewriter(Xml xml, TreeEdits edits, NodeInfo root) {
        this.xml = xml;
        this.edits = edits;
        this.root = root;
        this.out = xml.builderLike(root);
    }

    /** Copies the node and its descendants into a new tree without a parent, as {@code copy} does. */
    static NodeInfo copy(NodeInfo node, UpdateSite site, Xml xml) {
        return new TreeRewriter(xml, new TreeEdits(), node).build(site);
    }

    /** Returns the node and its descendants after their updates. Updates to its parent or siblings have no effect. */
    NodeInfo rewrite() {
        return build(null);
    }

    /** Rewrites a whole document, which keeps its URI, and records the new numbers of its elements. */
    NodeInfo rewriteInPlace(NodeMapping record) {
        mapping = record;
        out.setSystemId(root.getSystemId());
        return rewrite();
    }

    private NodeInfo build(@Nullable UpdateSite copiedAt) {
        NodeEdit edit = edits.of(root);
        if (!Nodes.isDocument(root) && !Nodes.isElement(root)) {
            return leaf(root, edit);
        }
        Scope scope = new Scope(NamespaceMap.emptyMap(), NamespaceMap.emptyMap(), copiedAt);
        try {
            if (Nodes.isDocument(root)) {
                out.setBaseURI(root.getBaseURI());
                out.open();
                out.startDocument(ReceiverOption.NONE);
                doctype = Doctype.of(root);
                Doctype.copyUnparsedEntities(root, out);
                content(root, edit, scope, out::endDocument);
            } else {
                // Its own xml:base is copied with it, and resolved again.
                NodeInfo parent = (NodeInfo) root.getParent();
                out.setSystemId(parent == null ? root.getSystemId() : parent.getBaseURI());
                out.setUseEventLocation(false);
                out.open();
                element(root, edit, scope);
            }
            while (!steps.isEmpty()) {
                steps.pop().run();
            }
            out.close();
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
        NodeInfo built = Provenance.derived(out.getCurrentRoot(), root);

        if (doctype != null) {
            doctype.attachTo(built);
        }
        return built;
    }

    private NodeInfo leaf(NodeInfo node, NodeEdit edit) {
        Orphan leaf = new Orphan(xml.configuration());
        leaf.setNodeKind((short) node.getNodeKind());
        if (!node.getLocalPart().isEmpty()) {
            leaf.setNodeName(edit.nameOf(node));
        }
        leaf.setStringValue(edit.valueOf(node));
        return leaf;
    }

    private void element(NodeInfo element, NodeEdit edit, Scope scope) throws XPathException {
        UpdateSite copiedAt = scope.copiedAt;
        StartTag tag = new StartTag(element, edit, edits::of);
        NamespaceMap namespaces = tag.namespaces(scope.inherited, copiedAt == null || copiedAt.preserve());
        flushText();
        AttributeMap attributes = doctype == null ? tag.attributes() : doctype.typed(tag.name(), tag.attributes());
        out.startElement(tag.name(), Untyped.getInstance(), attributes, namespaces, Loc.NONE, ReceiverOption.NONE);
        if (mapping != null && copiedAt == null) {
            mapping.kept(element, NodeNumbers.ofLastElement(out));
        }
        NamespaceMap inherited = copiedAt != null && copiedAt.inherit() && !copiedAt.preserve()
                ? namespaces
                : scope.inherited.putAll(tag.propagated());
        Scope inner = new Scope(namespaces, tag.isInNoNamespace() ? inherited.remove("") : inherited, copiedAt);
        content(element, edit, inner, out::endElement);
    }

    /** Steps run in the reverse of the order in which they are pushed. */
    private void content(NodeInfo parent, NodeEdit edit, Scope scope, Step end) {
        steps.push(() -> {
            flushText();
            end.run();
        });
        push(edit.inserted(Change.Place.LAST), scope);
        push(edit.inserted(Change.Place.INTO), scope);
        List<NodeEdit.Piece> replaced = edit.children();
        if (replaced == null) {
            SequenceIterator children = parent.iterateChildAxis(null);
            steps.push(() -> nextChild(children, scope));
        } else {
            if (mapping != null) {
                mapping.emptied(parent);
            }
            push(replaced, scope);
        }
        push(edit.inserted(Change.Place.FIRST), scope);
    }

    private void nextChild(SequenceIterator children, Scope scope) {
        if (!(children.next() instanceof NodeInfo child)) {
            return;
        }
        steps.push(() -> nextChild(children, scope));
        // Inserted nodes may come from this very tree, and are copied as they were.
        NodeEdit edit = scope.copiedAt == null ? edits.of(child) : TreeEdits.NONE;
        push(edit.inserted(Change.Place.AFTER), scope);
        List<NodeEdit.Piece> replacement = edit.replacement();
        if (replacement == null) {
            steps.push(() -> write(child, edit, scope));
        } else {
            if (mapping != null && Nodes.isElement(child)) {
                mapping.removed(child, edit.isReplaced());
            }
            push(replacement, scope);
        }
        push(edit.inserted(Change.Place.BEFORE), scope);
    }

    private void push(Collection<NodeEdit.Piece> pieces, Scope scope) {
        if (!pieces.isEmpty()) {
            Iterator<NodeEdit.Piece> each = pieces.iterator();
            steps.push(() -> nextPiece(each, scope));
        }
    }

    private void nextPiece(Iterator<NodeEdit.Piece> pieces, Scope scope) throws XPathException {
        NodeEdit.Piece piece = pieces.next();
        if (pieces.hasNext()) {
            steps.push(() -> nextPiece(pieces, scope));
        }
        if (piece.item() instanceof NodeInfo node) {
            write(node, TreeEdits.NONE, scope.forContentOf(piece.update()));
        } else {
            text.add(piece.item().getUnicodeStringValue());
        }
    }

    private void write(NodeInfo node, NodeEdit edit, Scope scope) throws XPathException {
        Watchdog.unwindIfStopped();
        switch (node.getNodeKind()) {
            case Type.ELEMENT -> element(node, edit, scope);
            case Type.COMMENT -> {
                flushText();
                out.comment(edit.valueOf(node), Loc.NONE, ReceiverOption.NONE);
            }
            case Type.PROCESSING_INSTRUCTION -> {
                flushText();
                out.processingInstruction(
                        edit.nameOf(node).getLocalPart(), edit.valueOf(node), Loc.NONE, ReceiverOption.NONE);
            }
            default -> text.add(edit.valueOf(node));
        }
    }

    /** Merges adjacent text into one node. Empty text gives no node. */
    private void flushText() throws XPathException {
        if (!text.isEmpty()) {
            UnicodeString whole = text.size() == 1
                    ? text.get(0)
                    : StringView.of(text.stream().map(UnicodeString::toString).collect(joining()));
            out.characters(whole, Loc.NONE, ReceiverOption.WHOLE_TEXT_NODE);
            text.clear();
        }
    }
}

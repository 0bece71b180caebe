package io.github.xqrest.engine.xml;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.Whitespace;

/** Copies a tree without the white space between its elements, or without its namespaces. */
public record Stripping(boolean space, boolean trimmed, boolean namespaces) {
    public NodeInfo applyTo(NodeInfo node, Xml xml) {
        TreeBuilder tree = xml.treeLike(
                        node,
                        Nodes.isDocument(node) && xml.has(Profile.Switch.BASEX_PARSING) ? node.getSystemId() : null)
                .unparsedEntitiesOf(node);
        Deque<Runnable> steps = new ArrayDeque<>();
        steps.push(() -> write(node, false, tree, steps));
        while (!steps.isEmpty()) {
            steps.pop().run();
        }
        NodeInfo document = Provenance.derived(tree.document(), node);
        Doctype doctype = Nodes.isDocument(node) && !namespaces ? Doctype.of(node) : null;
        if (doctype != null) {
            doctype.attachTo(document);
        }
        return document;
    }

    private void write(NodeInfo node, boolean preserved, TreeBuilder tree, Deque<Runnable> steps) {
        if (Nodes.isText(node) && space && !preserved) {
            tree.text(
                    trimmed || Whitespace.isAllWhite(node.getUnicodeStringValue())
                            ? node.getStringValue().trim()
                            : node.getStringValue());
        } else if (!Nodes.isElement(node) && !Nodes.isDocument(node)) {
            tree.copy(node);
        } else {
            if (Nodes.isElement(node)) {
                start(node, tree);
                steps.push(tree::end);
            }
            String own = Nodes.isElement(node) ? node.getAttributeValue(NamespaceUri.XML, "space") : null;
            List<NodeInfo> children = Nodes.children(node);
            Collections.reverse(children);
            children.forEach(child ->
                    steps.push(() -> write(child, own == null ? preserved : own.equals("preserve"), tree, steps)));
        }
    }

    private void start(NodeInfo element, TreeBuilder tree) {
        if (!namespaces) {
            tree.startLike(element);
            element.attributes().forEach(tree::attribute);
            return;
        }
        tree.start(element.getLocalPart());
        Set<String> names = new HashSet<>();
        for (AttributeInfo attribute : element.attributes()) {
            String name = attribute.getNodeName().getLocalPart();
            if (!names.add(name)) {
                throw QueryException.of(
                        "err:XQDY0025",
                        "Without namespaces, " + Nodes.path(element) + " would have two attributes named " + name
                                + ".");
            }
            tree.attribute(name, attribute.getValue());
        }
    }
}

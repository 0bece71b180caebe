package io.github.xqrest.engine.update;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameOfNode;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.UType;

/** Checks an update by the rules of the XQuery Update Facility, and adds it to the pending list. */
public record Updater(UpdateSite site, boolean sequential) {

    /** Returns an updater for library functions, which have no static context to take namespaces from. */
    public static Updater standard() {
        return new Updater(UpdateSite.DEFAULT, false);
    }

    /** Copies a node into a new tree, as {@code copy} does. */
    public static NodeInfo copyOf(NodeInfo node, Xml xml) {
        return TreeRewriter.copy(node, UpdateSite.DEFAULT, xml);
    }

    public void insertBefore(GroundedValue source, GroundedValue target) {
        insert(source, Change.Place.BEFORE, target);
    }

    public void insertAfter(GroundedValue source, GroundedValue target) {
        insert(source, Change.Place.AFTER, target);
    }

    public void insertLast(GroundedValue source, GroundedValue target) {
        insert(source, Change.Place.LAST, target);
    }

    void insert(GroundedValue source, Change.Place place, GroundedValue given) {
        InsertionSequence content = InsertionSequence.of(source, "err:XUTY0004");
        boolean beside = place == Change.Place.BEFORE || place == Change.Place.AFTER;
        NodeInfo target = beside
                ? single(given, "XUTY0006", "insert before or after", NodeKinds.CHILD)
                : single(given, "XUTY0005", "insert into", NodeKinds.PARENT);
        NodeInfo parent = beside ? parentOf(target, "XUDY0029") : target;
        if (!content.attributes().isEmpty()) {
            if (Nodes.isDocument(parent)) {
                throw error(beside ? "XUDY0030" : "XUTY0022", "A document node cannot have attributes.");
            }
            checkBindings(content.attributes(), parent);
            add(parent, new Change.Insert(Change.Place.ATTRIBUTES, content.attributes()));
        }
        if (!content.children().isEmpty()) {
            add(target, new Change.Insert(place, content.children()));
        }
    }

    public void delete(GroundedValue targets) {
        for (Item item : Values.items(targets)) {
            if (!(item instanceof NodeInfo node) || node.getNodeKind() == Type.NAMESPACE) {
                throw error("XUTY0007", "Only nodes can be deleted, not " + item.toShortString() + ".");
            }
            // Without a parent there is nothing to delete it from, but a modify clause still has to check it.
            if (node.getParent() != null || WorkContext.current().updates().isModifying()) {
                add(node, new Change.Delete());
            }
        }
    }

    /** Deletes a document from the store, or its file. */
    public void deleteDocument(NodeInfo document) {
        WorkContext.current().updates().remove(document);
    }

    public void replace(GroundedValue given, GroundedValue replacement) {
        NodeInfo target = single(given, "XUTY0008", "replace", NodeKinds.REPLACEABLE);
        NodeInfo parent = parentOf(target, "XUDY0009");
        boolean attribute = Nodes.isAttribute(target);
        InsertionSequence content = InsertionSequence.of(replacement, attribute ? "err:XUTY0011" : "err:XUTY0010");
        if (attribute && !content.children().isEmpty()) {
            throw error(
                    "XUTY0011",
                    "An attribute can be replaced only by attributes. To change its value, use 'replace value of node'.");
        }
        if (!attribute && !content.attributes().isEmpty()) {
            throw error("XUTY0010", "Only an attribute can be replaced by attributes.");
        }
        checkBindings(content.attributes(), parent);
        add(target, new Change.Replace(attribute ? content.attributes() : content.children()));
    }

    public void replaceValue(GroundedValue given, GroundedValue value) {
        String text = InsertionSequence.text(value);
        NodeInfo target = single(given, "XUTY0008", "replace value of", NodeKinds.REPLACEABLE);
        if (target.getNodeKind() == Type.COMMENT && (text.contains("--") || text.endsWith("-"))) {
            throw error("XQDY0072", "A comment cannot contain '--' or end with '-'.");
        }
        if (target.getNodeKind() == Type.PROCESSING_INSTRUCTION && text.contains("?>")) {
            throw error("XQDY0026", "A processing instruction cannot contain '?>'.");
        }
        Change change = Nodes.isElement(target)
                ? new Change.ReplaceChildren(List.of(Values.string(text)))
                : new Change.ReplaceValue(text);
        add(target, change);
    }

    /** Replaces the children of an element or a document. */
    public void replaceChildren(NodeInfo parent, GroundedValue children) {
        InsertionSequence content = InsertionSequence.of(children, "err:XUTY0010");
        List<Item> items = new ArrayList<>(content.children());
        if (!content.attributes().isEmpty()) {
            if (!Nodes.isElement(parent)) {
                throw error("XUTY0022", "A document node cannot have attributes.");
            }
            // An attribute stands for its text.
            items.add(0, Values.string(Values.joined(Values.sequence(content.attributes()))));
        }
        add(parent, new Change.ReplaceChildren(items));
    }

    void rename(GroundedValue given, GroundedValue newName) {
        NodeInfo target = single(given, "XUTY0012", "rename", NodeKinds.NAMED);
        NodeName name = NewNames.forNode(target, newName, site);
        if (Nodes.isElement(target)) {
            NewNames.checkBinding(name, false, target);
        } else if (Nodes.isAttribute(target) && target.getParent() != null) {
            NewNames.checkBinding(name, true, (NodeInfo) target.getParent());
        }
        add(target, new Change.Rename(name));
    }

    private void add(NodeInfo target, Change change) {
        WorkContext.current().updates().add(new Update(target, change, site, sequential));
    }

    private static void checkBindings(List<Item> attributes, NodeInfo element) {
        attributes.forEach(
                attribute -> NewNames.checkBinding(NameOfNode.makeName((NodeInfo) attribute), true, element));
    }

    private static NodeInfo parentOf(NodeInfo target, String code) {
        if (target.getParent() == null) {
            throw error(code, "The target " + target.toShortString() + " has no parent.");
        }
        return (NodeInfo) target.getParent();
    }

    private static NodeInfo single(GroundedValue target, String code, String update, NodeKinds allowed) {
        if (target.head() == null) {
            throw error("XUDY0027", "The target of '" + update + "' is empty.");
        }
        if (target.getLength() == 1
                && target.head() instanceof NodeInfo node
                && allowed.type.subsumes(UType.fromTypeCode(node.getNodeKind()))) {
            return node;
        }
        String found = target.getLength() > 1
                ? target.getLength() + " items"
                : target.head().toShortString();
        throw error(code, "The target of '" + update + "' must be one " + allowed.description + ", not " + found + ".");
    }

    private static QueryException error(String code, String description) {
        return QueryException.of("err:" + code, description);
    }

    private enum NodeKinds {
        PARENT(UType.PARENT_NODE_KINDS, "element or document"),
        CHILD(UType.CHILD_NODE_KINDS, "element, text, comment or processing instruction"),
        REPLACEABLE(
                UType.CHILD_NODE_KINDS.union(UType.ATTRIBUTE),
                "element, attribute, text, comment or processing instruction"),
        NAMED(UType.ELEMENT.union(UType.ATTRIBUTE).union(UType.PI), "element, attribute or processing instruction");

        private final UType type;
        private final String description;

        NodeKinds(UType type, String description) {
            this.type = type;
            this.description = description;
        }
    }
}

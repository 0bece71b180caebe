package io.github.xqrest.engine.update;

import io.github.xqrest.engine.Nodes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.NodeInfo;

/** The updates to one tree, grouped by target node. Adding an update that conflicts with an earlier update is an error. */
final class TreeEdits {
    static final NodeEdit NONE = new NodeEdit();

    private final Map<NodeInfo, NodeEdit> byNode = new HashMap<>();
    private final Set<NodeInfo> gainingNames = new HashSet<>();

    /** Groups updates by the root of their tree, in the order of each tree's first update. */
    static Map<NodeInfo, TreeEdits> byRoot(List<Update> updates) {
        Map<NodeInfo, TreeEdits> trees = new LinkedHashMap<>();
        for (Update update : updates) {
            trees.computeIfAbsent(update.target().getRoot(), root -> new TreeEdits())
                    .add(update);
        }
        trees.values().forEach(TreeEdits::checkAttributes);
        return trees;
    }

    private void add(Update update) {
        NodeInfo target = update.target();
        if (update.sequential()
                && update.change() instanceof Change.Insert insert
                && insert.place() == Change.Place.ATTRIBUTES) {
            insert.content().forEach(attribute -> setAttribute((NodeInfo) attribute, update));
            return;
        }
        if (update.sequential() && !(update.change() instanceof Change.Delete)) {
            refuseIfReplaced(update);
        }
        editOf(target).add(update);
        if (Nodes.isAttribute(target) && target.getParent() != null) {
            editOf((NodeInfo) target.getParent()).noteEditedAttribute();
            if (update.change() instanceof Change.Rename || update.change() instanceof Change.Replace) {
                gainingNames.add((NodeInfo) target.getParent());
            }
        } else if (update.change() instanceof Change.Insert insert && insert.place() == Change.Place.ATTRIBUTES) {
            gainingNames.add(target);
        }
    }

    /** Sets an attribute. An existing attribute of the same name keeps its identity, so that later statements can reach it. */
    private void setAttribute(NodeInfo attribute, Update statement) {
        NodeInfo element = statement.target();
        refuseIfReplaced(statement);
        NodeInfo existing = (NodeInfo) element.iterateAttributeAxis(
                        other -> ((NodeInfo) other).getLocalPart().equals(attribute.getLocalPart())
                                && ((NodeInfo) other).getNamespaceUri().equals(attribute.getNamespaceUri()))
                .next();
        if (existing != null
                && of(existing).replacement() == null
                && of(existing).renaming() == null) {
            add(new Update(existing, new Change.ReplaceValue(attribute.getStringValue()), statement.site(), true));
        } else {
            Change insert = new Change.Insert(Change.Place.ATTRIBUTES, List.of(attribute));
            editOf(element).add(new Update(element, insert, statement.site(), true));
            gainingNames.add(element);
        }
    }

    /** Rejects a statement on a replaced node. The programmer means the replacement, and the statement would be lost. */
    private void refuseIfReplaced(Update statement) {
        NodeInfo target = statement.target();
        boolean besideOrInPlace = statement.change() instanceof Change.Replace
                || (statement.change() instanceof Change.Insert insert
                        && (insert.place() == Change.Place.BEFORE || insert.place() == Change.Place.AFTER));
        boolean replaced = !besideOrInPlace && of(target).isReplaced();
        for (NodeInfo node = target; !replaced && node.getParent() instanceof NodeInfo parent; node = parent) {
            replaced = of(parent).isReplaced() || (of(parent).children() != null && !Nodes.isAttribute(node));
        }
        if (replaced) {
            throw NodeMapping.staleNode(target);
        }
    }

    /** Checks the attributes for conflicts, even on elements that will not be in the new tree, as the specification requires. */
    private void checkAttributes() {
        gainingNames.forEach(element -> new StartTag(element, of(element), this::of));
    }

    private NodeEdit editOf(NodeInfo node) {
        return byNode.computeIfAbsent(node, key -> new NodeEdit());
    }

    NodeEdit of(NodeInfo node) {
        return byNode.getOrDefault(node, NONE);
    }
}

package io.github.xqrest.engine.update;

import io.github.xqrest.engine.Nodes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.NodeInfo;

/** The updates to one tree, by the node that they change. Adding one that conflicts with another is an error. */
final class TreeEdits {
    private static final NodeEdit NONE = new NodeEdit();

    private final Map<NodeInfo, NodeEdit> byNode = new HashMap<>();
    private final Set<NodeInfo> gainingNames = new HashSet<>();

    /** By the root of their tree, in the order of each tree's first update. */
    static Map<NodeInfo, TreeEdits> byRoot(List<Update> updates) {
        Map<NodeInfo, TreeEdits> trees = new LinkedHashMap<>();
        for (Update update : updates) {
            trees.computeIfAbsent(update.target().getRoot(), root -> new TreeEdits())
                    .add(update);
        }
        trees.values().forEach(TreeEdits::checkAttributes);
        return trees;
    }

    static NodeEdit none() {
        return NONE;
    }

    private void add(Update update) {
        NodeInfo target = update.target();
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

    /** Also those of elements that will not be in the new tree, as the specification has it. */
    private void checkAttributes() {
        gainingNames.forEach(element -> new StartTag(element, of(element), this));
    }

    private NodeEdit editOf(NodeInfo node) {
        return byNode.computeIfAbsent(node, key -> new NodeEdit());
    }

    NodeEdit of(NodeInfo node) {
        return byNode.getOrDefault(node, NONE);
    }
}

package io.github.xqrest.restapi;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.update.PendingUpdates;
import io.github.xqrest.engine.update.Updater;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/** Patches a stored XML document, by the same pending updates as XQuery Update. */
final class XmlPatchTree implements PatchOperation.Tree {
    /** Leaves the namespaces of the patch itself out of the document. */
    private static final String CONTENT = """
            declare copy-namespaces no-preserve, inherit;
            declare namespace rapi = "http://marklogic.com/rest-api";
            rapi:attribute-list/@*,
            let $parts := (if (*) then node()[not(self::text()) or normalize-space()] else node()) except rapi:attribute-list
            return <content>{ $parts ! (if (self::rapi:text) then text() else .) }</content>/node()""";

    private final NodeInfo document;
    private final PatchPaths paths;

    /** These wait until all paths have been evaluated, because an evaluation ends by applying the pending updates. */
    private final List<Consumer<Updater>> changes = new ArrayList<>();

    XmlPatchTree(NodeInfo document, PatchPaths paths) {
        this.document = document;
        this.paths = paths;
    }

    void applyChanges(PendingUpdates updates) {
        changes.forEach(change -> change.accept(Updater.standard()));
        updates.apply();
    }

    @Override
    public List<NodeInfo> select(String path, PatchOperation operation, @Nullable NodeInfo from) {
        return paths.select(path, operation.prefixes(), requireNonNullElse(from, document));
    }

    private GroundedValue contentOf(PatchOperation operation) {
        return paths.evaluate(CONTENT, Map.of(), operation.content().head());
    }

    @Override
    public void insert(PatchOperation operation, String position, NodeInfo target) {
        GroundedValue content = contentOf(operation);
        if (Nodes.isAttribute(target) && Values.items(content).stream().allMatch(Nodes::isAttribute)) {
            changes.add(updater -> updater.insertLast(content, (NodeInfo) target.getParent()));
        } else if (position.equals("before")) {
            changes.add(updater -> updater.insertBefore(content, target));
        } else if (position.equals("after")) {
            changes.add(updater -> updater.insertAfter(content, target));
        } else {
            changes.add(updater -> updater.insertLast(content, target));
        }
    }

    /** Text replaces the value of a node, and markup the node. */
    @Override
    public void replace(PatchOperation operation, NodeInfo target) {
        GroundedValue content = contentOf(operation);
        if (Values.items(content).stream().allMatch(Nodes::isText)) {
            setValue(Values.string(Values.joined(content)), target);
        } else {
            changes.add(updater -> updater.replace(target, content));
        }
    }

    @Override
    public void setValue(AtomicValue value, NodeInfo target) {
        changes.add(updater -> updater.replaceValue(target, value));
    }

    @Override
    public void delete(NodeInfo target) {
        if (target.getParent() == null || target.equals(Nodes.element(document))) {
            throw new IllegalArgumentException("A patch cannot delete the whole document.");
        }
        changes.add(updater -> updater.delete(target));
    }
}

package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Nodes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.GNode;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.gnode.NodeKindType;
import org.jspecify.annotations.Nullable;

/** Extracts the index entries of some fields from a tree, in one pass. The store and {@link TreeIndex} build their indexes with it. */
public final class KeyExtractor {
    private final Map<String, List<IndexDefinition>> elements = new HashMap<>();
    private final Map<String, List<IndexDefinition>> attributes = new HashMap<>();
    private final List<IndexDefinition> texts = new ArrayList<>();
    private final boolean ids;
    private final boolean roots;

    public interface Sink {
        /** @param element the node itself, or the parent of an attribute or text */
        void accept(IndexDefinition field, long key, NodeInfo element);
    }

    public KeyExtractor(Collection<IndexDefinition> fields) {
        for (IndexDefinition field : fields) {
            String local = field.name().substring(field.name().lastIndexOf('}') + 1);
            if (field.leaf() == IndexDefinition.Leaf.TEXT) {
                texts.add(field);
            } else if (!local.isEmpty()) {
                (field.leaf() == IndexDefinition.Leaf.ELEMENT ? elements : attributes)
                        .computeIfAbsent(local, key -> new ArrayList<>())
                        .add(field);
            }
        }
        this.ids = fields.contains(IndexDefinition.IDS);
        this.roots = fields.contains(IndexDefinition.ROOTS);
    }

    public void forEach(NodeInfo root, Sink sink) {
        NodeInfo rootElement = roots ? Nodes.element(root) : null;
        if (rootElement != null) {
            sink.accept(IndexDefinition.ROOTS, KeyType.ofName(IndexDefinition.nameOf(rootElement)), rootElement);
        }
        Map<IndexDefinition, Set<GNode>> parents = new HashMap<>();
        SequenceIterator all = root.iterateDescendantOrSelfAxis(NodeKindType.ELEMENT);
        while (all.next() instanceof NodeInfo element) {
            for (IndexDefinition field : elements.getOrDefault(element.getLocalPart(), List.of())) {
                if (isNamed(element, field.name()) && isIn(element.getParent(), field)) {
                    offer(field, startOf(element), element, sink);
                    if (!parents.computeIfAbsent(field, key -> new HashSet<>()).add(element.getParent())) {
                        sink.accept(field, KeyType.REPEATED, element);
                    }
                }
            }
            if (ids || !attributes.isEmpty()) {
                ofAttributes(element, sink);
            }
            for (IndexDefinition field : texts) {
                if (isIn(element, field)) {
                    SequenceIterator children = element.iterateChildAxis(NodeKindType.TEXT);
                    while (children.next() instanceof NodeInfo text) {
                        offer(field, text.getStringValue(), element, sink);
                    }
                }
            }
        }
    }

    private void ofAttributes(NodeInfo element, Sink sink) {
        SequenceIterator all = element.iterateAttributeAxis(null);
        while (all.next() instanceof NodeInfo attribute) {
            if (ids && element.equals(element.getTreeInfo().selectID(attribute.getStringValue(), false))) {
                sink.accept(IndexDefinition.IDS, KeyType.TEXT.keyOf(attribute.getStringValue()), element);
            }
            for (IndexDefinition field : attributes.getOrDefault(attribute.getLocalPart(), List.of())) {
                if (isNamed(attribute, field.name()) && isIn(element, field)) {
                    offer(field, attribute.getStringValue(), element, sink);
                }
            }
        }
    }

    private static void offer(IndexDefinition field, String value, NodeInfo element, Sink sink) {
        field.domain().forEachKey(value, key -> sink.accept(field, key, element));
    }

    private static boolean isIn(@Nullable GNode parent, IndexDefinition field) {
        return field.parent().isEmpty() || (parent instanceof NodeInfo element && isNamed(element, field.parent()));
    }

    private static boolean isNamed(NodeInfo node, String name) {
        String local = node.getLocalPart();
        return name.endsWith(local)
                && name.length() == local.length() + node.getURI().length() + 2
                && name.startsWith(node.getURI(), 1)
                && name.charAt(name.length() - local.length() - 1) == '}';
    }

    private static String startOf(NodeInfo element) {
        StringBuilder start = new StringBuilder();
        SequenceIterator texts = element.iterateDescendantAxis(NodeKindType.TEXT);
        while (start.length() < KeyType.MAX_TEXT_LENGTH && texts.next() instanceof NodeInfo text) {
            start.append(text.getStringValue());
        }
        return start.toString();
    }
}

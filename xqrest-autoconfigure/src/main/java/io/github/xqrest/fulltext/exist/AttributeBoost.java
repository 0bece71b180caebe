package io.github.xqrest.fulltext.exist;

import io.github.xqrest.engine.Nodes;
import java.util.List;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * A boost that an indexed node gets from an attribute of its element.
 *
 * @param attribute the name as documents write it, with any prefix
 * @param value null if any value will do
 * @param ofSibling whether it is meant for indexed attributes, and not for elements
 */
record AttributeBoost(String attribute, @Nullable String value, boolean ofSibling, double boost) {

    static List<AttributeBoost> allIn(NodeInfo text) {
        return Nodes.elements(text).stream()
                .filter(part -> part.getLocalPart().matches("(has|match)-(sibling-)?attribute"))
                .map(part -> new AttributeBoost(
                        Nodes.attribute(part, "qname", ""),
                        part.getLocalPart().startsWith("match") ? Nodes.attribute(part, "value", "") : null,
                        part.getLocalPart().contains("sibling"),
                        Double.parseDouble(Nodes.attribute(part, "boost", "1"))))
                .toList();
    }

    boolean holdsFor(NodeInfo node) {
        return ofSibling == Nodes.isAttribute(node)
                && Nodes.attributes(ofSibling ? (NodeInfo) node.getParent() : node).stream()
                        .anyMatch(one -> one.getDisplayName().equals(attribute)
                                && (value == null || value.equals(one.getStringValue())));
    }
}

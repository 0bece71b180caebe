package io.github.xqrest.functions;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.QNameValue;

/**
 * A serializable copy of an XQuery value, so that requests of one session share no mutable state. Sessions outlive releases, so the
 * package, name and components of this record are a stored format.
 *
 * @param kind {@code sequence}, {@code map}, {@code mutable-map}, {@code array}, a kind of node, or the name of an atomic type
 * @param name the namespace of a QName, the target of a processing instruction, or an attribute's namespace, a blank and its name
 * @param parts the items or members; for a map, keys and values in turn
 */
public record SessionValue(String kind, String name, String text, List<SessionValue> parts) implements Serializable {
    public static SessionValue of(GroundedValue value, Xml xml) {
        return composite("sequence", Values.each(Values.items(value), item -> ofItem(item, xml)));
    }

    private static SessionValue composite(String kind, List<SessionValue> parts) {
        return new SessionValue(kind, "", "", List.copyOf(parts));
    }

    private static SessionValue ofItem(Item item, Xml xml) {
        List<SessionValue> parts = new ArrayList<>();
        if (item instanceof MutableMap map) {
            return composite("mutable-map", List.of(ofItem(Values.map(map.entries()), xml)));
        }
        if (item instanceof MapItem map) {
            map.keyValuePairs().forEach(pair -> parts.addAll(List.of(ofItem(pair.key(), xml), of(pair.value(), xml))));
            return composite("map", parts);
        }
        if (item instanceof ArrayItem array) {
            array.members().forEach(member -> parts.add(of(member, xml)));
            return composite("array", parts);
        }
        if (item instanceof AtomicValue atomic) {
            return new SessionValue(
                    atomic.getItemType().getDisplayName(),
                    atomic instanceof QNameValue name ? name.getNamespaceURI().toString() : "",
                    atomic.getStringValue(),
                    List.of());
        }
        if (item instanceof NodeInfo node && node.getNodeKind() != Type.NAMESPACE) {
            return ofNode(node, xml);
        }
        throw QueryException.of("session:set", "A function cannot be kept in a session.");
    }

    private static SessionValue ofNode(NodeInfo node, Xml xml) {
        return switch (node.getNodeKind()) {
            case Type.DOCUMENT -> composite("document", Values.each(Nodes.children(node), child -> ofNode(child, xml)));
            case Type.ELEMENT -> new SessionValue("element", "", xml.serialize(node), List.of());
            case Type.ATTRIBUTE ->
                new SessionValue(
                        "attribute", node.getURI() + " " + node.getDisplayName(), node.getStringValue(), List.of());
            case Type.PROCESSING_INSTRUCTION ->
                new SessionValue("instruction", node.getLocalPart(), node.getStringValue(), List.of());
            default ->
                new SessionValue(
                        node.getNodeKind() == Type.COMMENT ? "comment" : "text", "", node.getStringValue(), List.of());
        };
    }

    public GroundedValue restore(Xml xml) {
        List<GroundedValue> restored = Values.each(parts, part -> part.restore(xml));
        return switch (kind) {
            case "sequence" -> Values.flat(restored);
            case "array" -> Values.array(restored);
            case "mutable-map" -> new MutableMap(Values.entries(restored.get(0).head()));
            case "map" -> {
                Map<AtomicValue, GroundedValue> entries = new LinkedHashMap<>();
                for (int i = 0; i < restored.size(); i += 2) {
                    entries.put((AtomicValue) restored.get(i), restored.get(i + 1));
                }
                yield Values.mapOf(entries);
            }
            case "document" ->
                xml.tree().copy(composite("sequence", parts).restore(xml)).document();
            case "element" -> requireNonNull(Nodes.element(xml.parser().parse(text)));
            case "attribute" ->
                xml.tree()
                        .start("holder")
                        .attribute(new FingerprintedQName(qualified(name.split(" ")[0], name.split(" ")[1])), text)
                        .end()
                        .element()
                        .iterateAttributeAxis(null)
                        .next();
            case "instruction" -> firstChild(xml.tree().instruction(name, text));
            case "comment" -> firstChild(xml.tree().comment(text));
            case "text" -> firstChild(xml.tree().text(text));
            case "xs:QName" -> new QNameValue(qualified(name, text), BuiltInAtomicType.QNAME);
            default -> Values.optional(Types.cast(text, Types.atomic(kind)));
        };
    }

    private static StructuredQName qualified(String namespace, String lexical) {
        int colon = lexical.indexOf(':');
        return new StructuredQName(lexical.substring(0, Math.max(0, colon)), namespace, lexical.substring(colon + 1));
    }

    private static GroundedValue firstChild(TreeBuilder tree) {
        return Values.sequence(Nodes.children(tree.document()));
    }
}

package io.github.xqrest.engine.update;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NameOfNode;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.type.BuiltInAtomicType;
import org.jspecify.annotations.Nullable;

/** The name and attributes of an element after its updates, and the namespaces that their new names bring. */
final class StartTag {
    private final NodeInfo element;
    private final NodeName name;
    private AttributeMap attributes;
    private NamespaceMap added = NamespaceMap.emptyMap();
    private NamespaceMap propagated = NamespaceMap.emptyMap();

    StartTag(NodeInfo element, NodeEdit edit, Function<NodeInfo, NodeEdit> edits) {
        this.element = element;
        this.name = edit.nameOf(element);
        this.attributes = element.attributes();
        Update renaming = edit.renaming();
        if (renaming != null && !name.getNamespaceUri().isEmpty()) {
            bind(name, renaming);
        }
        if (edit.editsAttributes()) {
            editAttributes(edit, edits);
        }
    }

    private void editAttributes(NodeEdit edit, Function<NodeInfo, NodeEdit> edits) {
        Map<StructuredQName, AttributeInfo> byName = new LinkedHashMap<>();
        SequenceIterator all = element.iterateAttributeAxis(null);
        while (all.next() instanceof NodeInfo attribute) {
            NodeEdit own = edits.apply(attribute);
            List<NodeEdit.Piece> replacement = own.replacement();
            if (replacement == null) {
                put(byName, own.nameOf(attribute), own.valueOf(attribute).toString(), own.renaming());
            } else {
                replacement.forEach(piece -> put(byName, piece));
            }
        }
        edit.inserted(Change.Place.ATTRIBUTES).forEach(piece -> put(byName, piece));
        attributes = SequenceTool.attributeMapFromList(new ArrayList<>(byName.values()));
    }

    private void put(Map<StructuredQName, AttributeInfo> byName, NodeEdit.Piece piece) {
        put(byName, NameOfNode.makeName((NodeInfo) piece.item()), piece.item().getStringValue(), piece.update());
    }

    /** @param source the update that introduces the name; null if the element had the attribute before */
    private void put(
            Map<StructuredQName, AttributeInfo> byName, NodeName given, String value, @Nullable Update source) {
        NodeName attribute = given;
        if (source != null && !given.getNamespaceUri().isEmpty()) {
            attribute = given.getPrefix().isEmpty() ? withPrefix(given) : given;
            bind(attribute, source);
        }
        AttributeInfo info =
                new AttributeInfo(attribute, BuiltInAtomicType.UNTYPED_ATOMIC, value, Loc.NONE, ReceiverOption.NONE);
        if (byName.put(attribute.getStructuredQName(), info) != null && (source == null || !source.sequential())) {
            throw QueryException.of(
                    "err:XUDY0021",
                    "The element " + Nodes.path(element) + " would have two attributes named "
                            + attribute.getDisplayName() + ".");
        }
    }

    /** Gives an attribute in a namespace a prefix: a prefix that is bound to the namespace already, or else an unused prefix. */
    private NodeName withPrefix(NodeName attribute) {
        NamespaceMap known = element.getAllNamespaces().putAll(added);
        NamespaceUri uri = attribute.getNamespaceUri();
        String prefix = uri.equals(NamespaceUri.XML)
                ? "xml"
                : Arrays.stream(known.getPrefixArray())
                        .filter(bound -> !bound.isEmpty() && uri.equals(known.getNamespaceUri(bound)))
                        .findFirst()
                        .orElseGet(() -> Stream.iterate(0, n -> n + 1)
                                .map(n -> "ns" + n)
                                .filter(free -> known.getNamespaceUri(free) == null)
                                .findFirst()
                                .orElseThrow());
        return new FingerprintedQName(prefix, uri, attribute.getLocalPart());
    }

    private void bind(NodeName newName, Update source) {
        String prefix = newName.getPrefix();
        NamespaceUri uri = newName.getNamespaceUri();
        NamespaceUri other = added.getNamespaceUri(prefix);
        if (other != null && !other.equals(uri)) {
            throw QueryException.of(
                    "err:XUDY0024",
                    "Updates to " + Nodes.path(element) + " bind the prefix '" + prefix + "' to both " + other + " and "
                            + uri + ".");
        }
        added = added.put(prefix, uri);
        if (source.site().inherit() && !prefix.isEmpty()) {
            propagated = propagated.put(prefix, uri);
        }
    }

    NodeName name() {
        return name;
    }

    AttributeMap attributes() {
        return attributes;
    }

    /** Returns the new bindings that the element's children inherit. */
    NamespaceMap propagated() {
        return propagated;
    }

    /** Tells whether the element's name rules out a default namespace. */
    boolean isInNoNamespace() {
        return name.getNamespaceUri().isEmpty();
    }

    /** @param preserve whether to keep the bindings that the names of the element and its attributes do not use */
    NamespaceMap namespaces(NamespaceMap inherited, boolean preserve) {
        NamespaceMap own = preserve ? element.getAllNamespaces().putAll(added) : used();
        NamespaceMap all = inherited.isEmpty() ? own : inherited.putAll(own);
        return isInNoNamespace() ? all.remove("") : all;
    }

    private NamespaceMap used() {
        NamespaceMap used =
                isInNoNamespace() ? NamespaceMap.emptyMap() : NamespaceMap.of(name.getPrefix(), name.getNamespaceUri());
        for (AttributeInfo attribute : attributes) {
            NodeName own = attribute.getNodeName();
            used = own.getPrefix().isEmpty() ? used : used.put(own.getPrefix(), own.getNamespaceUri());
        }
        return used;
    }
}

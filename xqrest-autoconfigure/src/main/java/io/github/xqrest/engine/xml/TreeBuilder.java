package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import java.util.HashMap;
import java.util.Map;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.ComplexContentOutputter;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameOfNode;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.str.StringView;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Untyped;
import org.jspecify.annotations.Nullable;

/** Builds an XML tree from Java. Text is always text: nothing given to it is parsed as markup. */
public final class TreeBuilder {
    private final Builder builder;
    private final ComplexContentOutputter out;
    private final NameBudget.Allocator names;
    private final Map<String, NodeName> known = new HashMap<>();
    private int elements;

    TreeBuilder(Builder builder, NameBudget.Allocator names, @Nullable String uri) {
        this.builder = builder;
        this.builder.setSystemId(uri);
        this.builder.setBaseURI(uri);
        this.out = new ComplexContentOutputter(builder);
        this.names = names;
        write(() -> {
            out.open();
            out.startDocument(ReceiverOption.NONE);
        });
    }

    public TreeBuilder start(String name) {
        return start("", name);
    }

    /** Starts an element; the name may have a prefix. */
    public TreeBuilder start(String namespace, String name) {
        if (++elements % StaxLoader.NODES_BETWEEN_CHECKS == 0) {
            Watchdog.unwindIfStopped();
        }
        return write(
                () -> out.startElement(name(namespace, name), Untyped.getInstance(), Loc.NONE, ReceiverOption.NONE));
    }

    /** Starts a copy of an element, with its namespaces but without its attributes. */
    public TreeBuilder startLike(NodeInfo element) {
        return write(() -> {
            out.startElement(NameOfNode.makeName(element), Untyped.getInstance(), Loc.NONE, ReceiverOption.NONE);
            out.namespaces(element.getAllNamespaces(), ReceiverOption.NONE);
        });
    }

    /** Adds an attribute, unless the value is null. */
    public TreeBuilder attribute(String name, @Nullable Object value) {
        return value == null ? this : attribute(name("", name), value.toString());
    }

    public TreeBuilder attribute(NodeName name, String value) {
        return write(() -> out.attribute(name, BuiltInAtomicType.UNTYPED_ATOMIC, value, Loc.NONE, ReceiverOption.NONE));
    }

    /** Copies an attribute. The copy is an ID or IDREF if the original is. */
    public TreeBuilder attribute(AttributeInfo original) {
        return write(() -> out.attribute(
                original.getNodeName(), original.getType(), original.getValue(), Loc.NONE, original.getProperties()));
    }

    public TreeBuilder unparsedEntitiesOf(NodeInfo other) {
        return write(() -> Doctype.copyUnparsedEntities(other, builder));
    }

    public TreeBuilder text(String text) {
        return write(() -> out.characters(StringView.of(text), Loc.NONE, ReceiverOption.NONE));
    }

    public TreeBuilder comment(String text) {
        return write(() -> out.comment(StringView.of(text), Loc.NONE, ReceiverOption.NONE));
    }

    public TreeBuilder instruction(String name, String text) {
        return write(() -> out.processingInstruction(name, StringView.of(text), Loc.NONE, ReceiverOption.NONE));
    }

    /** Adds an element that holds only text. */
    public TreeBuilder leaf(String namespace, String name, String text) {
        return start(namespace, name).text(text).end();
    }

    /** Adds items as an enclosed expression would. */
    public TreeBuilder copy(GroundedValue value) {
        return write(() -> {
            for (Item item : Values.items(value)) {
                out.append(item, Loc.NONE, ReceiverOption.ALL_NAMESPACES);
            }
        });
    }

    public TreeBuilder end() {
        return write(out::endElement);
    }

    public NodeInfo document() {
        write(() -> {
            out.endDocument();
            out.close();
        });
        names.commit(builder);
        return builder.getCurrentRoot();
    }

    public NodeInfo element() {
        return requireNonNull(Nodes.element(document()));
    }

    private NodeName name(String namespace, String name) {
        return known.computeIfAbsent(namespace.isEmpty() ? name : name + " " + namespace, key -> {
            int colon = name.indexOf(':');
            return names.admit(
                    name.substring(0, Math.max(colon, 0)), NamespaceUri.of(namespace), name.substring(colon + 1));
        });
    }

    private TreeBuilder write(Step step) {
        try {
            step.run();
            return this;
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
    }

    private interface Step {
        void run() throws XPathException;
    }
}

package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.paged.PagedBuilder;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.EmptyAttributeMap;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.SingletonAttributeMap;
import net.sf.saxon.om.SmallAttributeMap;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.str.StringTool;
import net.sf.saxon.str.StringView;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.tiny.TinyBuilder;
import net.sf.saxon.tree.tiny.TinyTree;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Untyped;
import org.codehaus.stax2.XMLStreamReader2;
import org.jspecify.annotations.Nullable;

/** Feeds the StAX events of one document to Saxon's tree builder. This loop is most of the cost of an XML request. */
final class StaxLoader {
    static final int NODES_BETWEEN_CHECKS = 4096;

    /** The number of prefixes that Saxon's tree has room for. */
    private static final int MAX_PREFIXES = 2046;

    private static final int RECENT_NAMES = 64;

    /** A paged tree takes a long text in pieces of about this length. */
    private static final int PIECE_OF_TEXT = 64 << 10;

    private static final int BYTES_BETWEEN_CHECKS = NODES_BETWEEN_CHECKS * SmallTrees.BYTES_PER_NODE;

    private final XMLStreamReader2 reader;
    private final Builder builder;
    private final NameBudget.Allocator names;
    private final int maxDepth;
    private final boolean numbered;
    private final NamespaceScopes scopes;
    private final LongConsumer meter;
    private final Map<Name, NodeName> known = new HashMap<>();
    private final @Nullable Name[] recent = new Name[RECENT_NAMES];
    private final NodeName[] recentNames = new NodeName[RECENT_NAMES];
    private final Set<String> prefixes = new HashSet<>(0);
    private long memory;
    private boolean expanding;
    private boolean checking;
    private @Nullable Doctype doctype;
    private int foreseenNodes;
    private long nextCheck = BYTES_BETWEEN_CHECKS;
    private char[] text = new char[256];
    private int textLength;
    private long characters;
    private LongSupplier maxCharacters = () -> Long.MAX_VALUE;

    private record Name(String prefix, String namespace, String local) {}

    StaxLoader(
            XMLStreamReader2 reader,
            Builder builder,
            NameBudget.Allocator names,
            NamespaceScopes scopes,
            int maxDepth,
            boolean numbered,
            LongConsumer meter) {
        this.scopes = scopes;
        this.meter = meter;
        this.reader = reader;
        this.builder = builder;
        this.names = names;
        this.maxDepth = maxDepth;
        this.numbered = numbered;
    }

    /** The callback for the moment when the DOCTYPE has been read. */
    interface Prolog {
        Declared declared() throws XMLStreamException;
    }

    /**
     * @param characters the most characters that the document may have once its entities are expanded
     * @param unparsed the URI and public identifier of each unparsed entity
     */
    record Declared(Doctype doctype, LongSupplier characters, Map<String, String[]> unparsed) {}

    /** Turns on the check for characters that XML 1.0 forbids. A reader in XML 1.1 mode lets them through. */
    void checkForXml10() {
        checking = true;
    }

    NodeInfo build(Prolog prolog) throws XMLStreamException, XPathException {
        builder.open();
        builder.startDocument(ReceiverOption.NONE);
        for (int event = reader.next(); event != XMLStreamConstants.END_DOCUMENT; event = reader.next()) {
            switch (event) {
                case XMLStreamConstants.START_ELEMENT -> startElement();
                case XMLStreamConstants.END_ELEMENT -> {
                    flushText();
                    builder.endElement();
                    scopes.leave();
                }
                case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA, XMLStreamConstants.SPACE -> collectText();
                case XMLStreamConstants.COMMENT ->
                    builder.comment(leaf(reader.getText()), Loc.NONE, ReceiverOption.NONE);
                case XMLStreamConstants.PROCESSING_INSTRUCTION ->
                    addInstruction(name("", "", reader.getPITarget()), leaf(reader.getPIData()), location());
                case XMLStreamConstants.DTD -> {
                    Declared declared = prolog.declared();
                    maxCharacters = declared.characters;
                    doctype = declared.doctype;
                    for (Map.Entry<String, String[]> entity : declared.unparsed.entrySet()) {
                        builder.setUnparsedEntity(entity.getKey(), entity.getValue()[0], entity.getValue()[1]);
                    }
                    expanding = true;
                    foreseenNodes =
                            builder instanceof TinyBuilder tiny ? tiny.getTree().getNodeKindArray().length : 0;
                }
                default -> throw new XMLStreamException("Unexpected content.", reader.getLocation());
            }
        }
        builder.endDocument();
        builder.close();
        names.commit(builder);
        if (doctype != null && builder instanceof PagedBuilder paged) {
            paged.setNotes(doctype.toNotes());
        }
        NodeInfo document = builder.getCurrentRoot();
        if (doctype != null) {
            doctype.attachTo(document);
        }
        return document;
    }

    private void startElement() throws XMLStreamException, XPathException {
        flushText();
        if (scopes.depth() >= maxDepth) {
            throw new XMLStreamException("Elements are nested more than " + maxDepth + " deep (xqrest.limits.depth).");
        }
        spend(1, SmallTrees.BYTES_PER_NODE);
        for (int i = 0; i < reader.getNamespaceCount(); i++) {
            String uri = requireNonNullElse(reader.getNamespaceURI(i), "");
            check(uri);
            scopes.declare(requireNonNullElse(reader.getNamespacePrefix(i), ""), uri);
        }
        NamespaceMap scope = scopes.enter();
        NodeName name = name(reader.getPrefix(), reader.getNamespaceURI(), reader.getLocalName());
        builder.startElement(name, Untyped.getInstance(), attributes(), scope, location(), ReceiverOption.NONE);
    }

    /** Saxon's builder would put the name into the pool at once, so it gets a known name, which is then patched. */
    private void addInstruction(NodeName name, UnicodeString data, Location location) throws XPathException {
        if (builder instanceof TinyBuilder tiny) {
            tiny.processingInstruction("xml-stylesheet", data, location, ReceiverOption.NONE);
            TinyTree tree = tiny.getTree();
            tree.getNameCodeArray()[tree.getNumberOfNodes() - 1] = name.getFingerprint();
        } else {
            builder.processingInstruction(name.getLocalPart(), data, location, ReceiverOption.NONE);
        }
    }

    private AttributeMap attributes() throws XMLStreamException {
        int count = reader.getAttributeCount();
        if (count == 0) {
            return EmptyAttributeMap.getInstance();
        }
        if (count == 1) {
            return SingletonAttributeMap.of(attribute(0));
        }
        List<AttributeInfo> attributes = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            attributes.add(attribute(i));
        }
        return new SmallAttributeMap(attributes);
    }

    private AttributeInfo attribute(int index) throws XMLStreamException {
        NodeName name = name(
                reader.getAttributePrefix(index),
                reader.getAttributeNamespace(index),
                reader.getAttributeLocalName(index));
        String value = reader.getAttributeValue(index);
        spend(value.length() + 1, SmallTrees.BYTES_PER_ATTRIBUTE);
        check(value);
        int options = expanding ? Doctype.optionsOf(reader.getAttributeType(index)) : ReceiverOption.NONE;
        if (options != ReceiverOption.NONE) {
            requireNonNull(doctype)
                    .links()
                    .put(reader.getPrefixedName() + " " + name.getDisplayName(), reader.getAttributeType(index));
        }
        return new AttributeInfo(name, BuiltInAtomicType.UNTYPED_ATOMIC, value, Loc.NONE, options);
    }

    private NodeName name(@Nullable String maybePrefix, @Nullable String maybeNamespace, String local) {
        String prefix = requireNonNullElse(maybePrefix, "");
        String namespace = requireNonNullElse(maybeNamespace, "");
        int slot = local.hashCode() & (RECENT_NAMES - 1);
        Name last = recent[slot];
        if (last == null
                || !last.local.equals(local)
                || !last.namespace.equals(namespace)
                || !last.prefix.equals(prefix)) {
            Name name = new Name(prefix, namespace, local);
            recent[slot] = name;
            recentNames[slot] = known.computeIfAbsent(name, key -> admit(prefix, namespace, local));
        }
        return recentNames[slot];
    }

    private NodeName admit(String prefix, String namespace, String local) {
        if (!prefix.isEmpty() && prefixes.add(prefix) && prefixes.size() > MAX_PREFIXES) {
            throw QueryException.of(
                    "xqrest:limit", "A document can use at most " + MAX_PREFIXES + " different prefixes.");
        }
        return names.admit(prefix, names.namespace(namespace), local);
    }

    private void collectText() throws XMLStreamException, XPathException {
        if (scopes.depth() == 0) {
            return;
        }
        int length = reader.getTextLength();
        spend(length, 0);
        if (textLength + length > text.length) {
            text = Arrays.copyOf(text, Math.max(text.length + text.length / 2, textLength + length));
        }
        System.arraycopy(reader.getTextCharacters(), reader.getTextStart(), text, textLength, length);
        textLength += length;
        if (textLength > PIECE_OF_TEXT
                && builder instanceof PagedBuilder
                && !Character.isHighSurrogate(text[textLength - 1])) {
            flushText();
        }
    }

    private void check(CharSequence content) throws XMLStreamException {
        int illegal = checking ? Values.firstIllegalCharacter(content.toString()) : -1;
        if (illegal >= 0) {
            throw new XMLStreamException(
                    "It has the character U+%04X, which XML 1.0 and XQuery cannot hold.".formatted(illegal));
        }
    }

    private void addText() throws XPathException {
        if (builder instanceof PagedBuilder) {
            builder.characters(StringView.of(new String(text, 0, textLength)), Loc.NONE, ReceiverOption.NONE);
            return;
        }
        // Saxon writes compressed white space without escaping, so a carriage return in it would be lost.
        int at = 0;
        while (at < textLength && (text[at] == ' ' || text[at] == '\n' || text[at] == '\t')) {
            at++;
        }
        builder.characters(
                StringTool.compress(text, 0, textLength, at == textLength), Loc.NONE, ReceiverOption.WHOLE_TEXT_NODE);
    }

    private void flushText() throws XMLStreamException, XPathException {
        if (textLength > 0) {
            if (checking) {
                check(CharBuffer.wrap(text, 0, textLength));
            }
            memory += expanding ? SmallTrees.BYTES_PER_NODE : 0;
            addText();
            textLength = 0;
        }
    }

    private UnicodeString leaf(@Nullable String content) throws XMLStreamException, XPathException {
        flushText();
        String value = requireNonNullElse(content, "");
        spend(value.length() + 1, SmallTrees.BYTES_PER_NODE);
        check(value);
        return StringView.of(value);
    }

    private void spend(int length, int overhead) throws XMLStreamException {
        memory += length + overhead;
        if (memory > nextCheck) {
            nextCheck = memory + BYTES_BETWEEN_CHECKS;
            if (builder instanceof TinyBuilder tiny) {
                // What entities add was not foreseen, so the columns are copied as they grow.
                meter.accept(
                        expanding && tiny.getTree().getNumberOfNodes() > foreseenNodes ? memory + memory / 2 : memory);
            }
            Watchdog.unwindIfStopped();
        }
        characters += length;
        if (expanding && characters > maxCharacters.getAsLong()) {
            throw new XMLStreamException("Its entities expand to too much text.");
        }
    }

    private Location location() {
        return numbered ? new Loc(builder.getSystemId(), reader.getLocation().getLineNumber(), -1) : Loc.NONE;
    }
}

package io.github.xqrest.engine.paged;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Spool;
import io.github.xqrest.engine.Values;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NoNamespaceName;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.type.SchemaType;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.Untyped;
import net.sf.saxon.value.Whitespace;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link PagedTree} from Saxon's events, in memory that does not grow with the tree. It keeps no line numbers, and all nodes get
 * the builder's system identifier. No name enters the name pool before the root is asked for.
 */
public final class PagedBuilder extends Builder {

    private final Spool records = new Spool();
    private final Spool texts = new Spool();
    private final Spool values = new Spool();
    private final TagTable tags = new TagTable();
    private final LongStream.Builder ids = LongStream.builder();
    private final Map<String, List<@Nullable String>> entities = new LinkedHashMap<>();
    private List<@Nullable String> notes = List.of();

    private int[] ancestors = new int[16];
    private int depth;
    private int count;
    private int lastElement;
    private boolean isDocument;

    /** The parent of the last node if that is a text node, and otherwise -1. */
    private int parentOfText = -1;

    public PagedBuilder(PipelineConfiguration pipeline) {
        super(pipeline);
    }

    /** Keeps strings with the table, which {@link PagedTree#notes} gives back. */
    public void setNotes(List<@Nullable String> strings) {
        notes = strings;
    }

    /** Returns the number of the element that was started last. */
    int lastElement() {
        return lastElement;
    }

    @Override
    public void startDocument(int properties) {
        if (count == 0) {
            isDocument = true;
            enter(add(Type.DOCUMENT, 0, 0));
        }
    }

    @Override
    public void endDocument() {
        if (isDocument && depth == 1) {
            endElement();
        }
    }

    @Override
    public void setUnparsedEntity(String name, String uri, @Nullable String publicId) {
        entities.putIfAbsent(name, Arrays.asList(name, uri, publicId));
    }

    @Override
    public void startElement(
            NodeName name,
            SchemaType type,
            AttributeMap attributes,
            NamespaceMap namespaces,
            Location location,
            int properties) {
        lastElement = add(Type.ELEMENT, tags.numberOf(name, namespaces, type != Untyped.INSTANCE), 0);
        enter(lastElement);
        if (attributes.size() > 0) {
            attributes.forEach(this::addAttribute);
        }
    }

    /** Follows Saxon's own tree: only a document has IDs, and their values are trimmed. */
    private void addAttribute(AttributeInfo attribute) {
        NodeName name = attribute.getNodeName();
        String value = attribute.getValue();
        if (isDocument
                && (ReceiverOption.contains(attribute.getProperties(), ReceiverOption.IS_ID)
                        || (name.hasURI(NamespaceUri.XML) && name.getLocalPart().equals("id")))) {
            value = Whitespace.trim(value);
            if (NameChecker.isValidNCName(value)) {
                ids.add((long) value.hashCode() << Integer.SIZE | count);
            }
        }
        boolean isIdref = isDocument && ReceiverOption.contains(attribute.getProperties(), ReceiverOption.IS_IDREF);
        addLeaf(Type.ATTRIBUTE, tags.numberOf(name, null, isIdref), value);
    }

    @Override
    public void endElement() {
        records.setInt((long) ancestors[--depth] * NodeTable.RECORD + NodeTable.END, count);
    }

    /** Takes back the end tags of the root, of its last child, and so on, down to a depth. */
    void reopen(int levels) {
        depth = levels;
    }

    @Override
    public void characters(UnicodeString text, Location location, int properties) {
        if (!text.isEmpty()) {
            if (parentOfText != ancestors[depth - 1]) {
                add(Type.TEXT, 0, 0);
                parentOfText = ancestors[depth - 1];
            }
            texts.write(text.toString());
        }
    }

    @Override
    public void processingInstruction(String target, UnicodeString data, Location location, int properties) {
        addLeaf(Type.PROCESSING_INSTRUCTION, tags.numberOf(new NoNamespaceName(target), null, false), data.toString());
    }

    @Override
    public void comment(UnicodeString text, Location location, int properties) {
        addLeaf(Type.COMMENT, 0, text.toString());
    }

    private void addLeaf(int kind, int tag, String value) {
        add(kind, tag, checked(values.size()));
        byte[] bytes = value.getBytes(UTF_8);
        values.writeInt(bytes.length);
        values.write(bytes);
    }

    private int add(int kind, int tag, int place) {
        checked(records.size() + NodeTable.RECORD);
        checked(values.size());
        records.writeInt(tag << NodeTable.KIND_BITS | kind);
        records.writeInt(depth == 0 ? -1 : ancestors[depth - 1]);
        records.writeInt(place);
        records.writeInt(checked(texts.size()));
        parentOfText = -1;
        return count++;
    }

    private static int checked(long offset) {
        if (offset > Integer.MAX_VALUE) {
            throw QueryException.of("xqrest:limit", "One tree can have 134 million nodes and 2 GB of text.");
        }
        return (int) offset;
    }

    private void enter(int node) {
        if (depth == ancestors.length) {
            ancestors = Arrays.copyOf(ancestors, 2 * depth);
        }
        ancestors[depth++] = node;
    }

    /** Returns null until the root has ended. */
    @Override
    public @Nullable NodeInfo getCurrentRoot() {
        if (currentRoot == null && count > 0 && depth == 0) {
            currentRoot = PagedNode.rootOf(table(), config, NamespaceUri::of, systemId, baseURI);
            ((PagedTree) currentRoot.getTreeInfo()).setDurability(durability);
        }
        return currentRoot;
    }

    private NodeTable table() {
        add(0, 0, 0);
        Spool sortedIds = new Spool();
        ids.build().sorted().forEach(entry -> {
            sortedIds.writeInt((int) (entry >> Integer.SIZE));
            sortedIds.writeInt((int) entry);
        });
        Spool vocabulary = new Spool();
        new Vocabulary(tags.tags(), tags.scopes(), List.copyOf(entities.values()), notes).writeTo(vocabulary);
        return new NodeTable(
                Values.each(List.of(records, texts, values, sortedIds, vocabulary), PagedBuilder::bufferOf));
    }

    private static ByteBuffer bufferOf(Spool section) {
        try (Bytes bytes = section.finish()) {
            return bytes.toBuffer();
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}

package io.github.xqrest.engine.paged;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.sf.saxon.type.Type;

/**
 * A tree as read-only bytes, which depend on no engine and so can be kept in a file. Each node has a record of four integers. The records
 * are in document order, with an element's attributes directly after it, and a last record marks the end.
 *
 * <p>The texts of all text nodes follow each other in UTF-8, so the string value of an element is one slice.
 */
public final class NodeTable {

    /** Raise this number whenever the layout changes, or the parser gives another tree for the same bytes. */
    public static final int LAYOUT = 1;

    static final int RECORD = 4 * Integer.BYTES;

    /** The first integer has the kind of node in its low bits, and the number of its {@linkplain Vocabulary.Tag tag} above them. */
    static final int KIND_BITS = 4;

    /** The offset of the parent's number, which is -1 for the root. */
    private static final int PARENT = 4;

    /** The offset of the number of the first node after the subtree or, for a leaf with a value, of that value's place. */
    static final int END = 8;

    /** The offset of the length of all text before the node. */
    private static final int TEXT = 12;

    private static final int SECTIONS = 5;

    private final ByteBuffer records;
    private final ByteBuffer texts;

    /** The values of attributes, comments and instructions, each after its length. */
    private final ByteBuffer values;

    /** For each ID, its hash code and the number of its attribute, sorted. */
    private final ByteBuffer ids;

    private final ByteBuffer vocabulary;

    NodeTable(List<ByteBuffer> sections) {
        sections.forEach(section -> section.order(ByteOrder.LITTLE_ENDIAN));
        this.records = sections.get(0);
        this.texts = sections.get(1);
        this.values = sections.get(2);
        this.ids = sections.get(3);
        this.vocabulary = sections.get(4);
    }

    /** Opens the bytes that {@link #toBuffers} has given, without copying them. */
    public static NodeTable of(ByteBuffer whole) {
        List<ByteBuffer> sections = new ArrayList<>();
        int start = SECTIONS * Integer.BYTES;
        for (int i = 0; i < SECTIONS; i++) {
            int length = whole.getInt(i * Integer.BYTES);
            sections.add(whole.slice(start, length));
            start += length;
        }
        return new NodeTable(sections);
    }

    /** Returns the table for writing: the lengths of the sections, and then the sections. */
    public List<ByteBuffer> toBuffers() {
        ByteBuffer lengths = ByteBuffer.allocate(SECTIONS * Integer.BYTES);
        sections().forEach(section -> lengths.putInt(section.capacity()));
        return Stream.concat(Stream.of(lengths.flip()), sections().map(ByteBuffer::duplicate))
                .toList();
    }

    private Stream<ByteBuffer> sections() {
        return Stream.of(records, texts, values, ids, vocabulary);
    }

    /** Returns how many of the table's bytes are on the heap. */
    long heapSize() {
        return sections()
                .filter(section -> !section.isDirect())
                .mapToLong(ByteBuffer::capacity)
                .sum();
    }

    Vocabulary vocabulary() {
        return Vocabulary.read(vocabulary.duplicate().order(ByteOrder.LITTLE_ENDIAN));
    }

    /** Returns the number of nodes. */
    int size() {
        return records.capacity() / RECORD - 1;
    }

    /** Returns the node's kind and tag, which {@link #kindIn} and {@link #tagIn} take apart. */
    int label(int node) {
        return records.getInt(node * RECORD);
    }

    static int kindIn(int label) {
        return label & ((1 << KIND_BITS) - 1);
    }

    static int tagIn(int label) {
        return label >>> KIND_BITS;
    }

    int kind(int node) {
        return kindIn(label(node));
    }

    int parent(int node) {
        return records.getInt(node * RECORD + PARENT);
    }

    /** Returns the number of the first node after the node's subtree. */
    int end(int node) {
        int kind = kind(node);
        return kind == Type.ELEMENT || kind == Type.DOCUMENT ? records.getInt(node * RECORD + END) : node + 1;
    }

    /** Returns the number of the first node after the node and its attributes. */
    int afterAttributes(int node) {
        int next = node + 1;
        while (kind(next) == Type.ATTRIBUTE) {
            next++;
        }
        return next;
    }

    /** Returns the node's string value in UTF-8. */
    byte[] value(int node) {
        int kind = kind(node);
        if (kind == Type.TEXT || kind == Type.ELEMENT || kind == Type.DOCUMENT) {
            int from = records.getInt(node * RECORD + TEXT);
            return bytes(texts, from, records.getInt(end(node) * RECORD + TEXT) - from);
        }
        int place = records.getInt(node * RECORD + END);
        return bytes(values, place + Integer.BYTES, values.getInt(place));
    }

    /** Returns the number of bytes in the text of an element or text node. */
    int textLength(int node) {
        return records.getInt(end(node) * RECORD + TEXT) - records.getInt(node * RECORD + TEXT);
    }

    private static byte[] bytes(ByteBuffer section, int from, int length) {
        byte[] bytes = new byte[length];
        section.get(from, bytes);
        return bytes;
    }

    String string(int node) {
        return new String(value(node), UTF_8);
    }

    /** Returns the first element that has the ID, or -1. */
    int elementWithId(String id) {
        int count = ids.capacity() / Long.BYTES;
        int low = 0;
        for (int high = count; low < high; ) {
            int middle = (low + high) >>> 1;
            if (ids.getInt(middle * Long.BYTES) < id.hashCode()) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        for (int at = low; at < count && ids.getInt(at * Long.BYTES) == id.hashCode(); at++) {
            int attribute = ids.getInt(at * Long.BYTES + Integer.BYTES);
            if (string(attribute).equals(id)) {
                return parent(attribute);
            }
        }
        return -1;
    }
}

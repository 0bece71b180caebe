package io.github.xqrest.store.fulltext;

import io.github.xqrest.fulltext.Extents;
import io.github.xqrest.fulltext.Relevance;
import io.github.xqrest.fulltext.TextView;
import io.github.xqrest.fulltext.Token;
import io.github.xqrest.fulltext.Tokens;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import net.sf.saxon.om.GroundedValue;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.BytesTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PayloadAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.document.BinaryDocValuesField;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Term;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.IntsRefBuilder;
import org.apache.lucene.util.SmallFloat;
import org.jspecify.annotations.Nullable;

/**
 * How a stored revision is laid out as one Lucene document. Words are indexed as they are written, behind their folded key, so one index
 * serves every language and option. The offsets of a posting hold its node's number and length, and a payload holds what is rare.
 */
final class IndexLayout {
    /** Raise this number whenever the layout or the tokens change. An index of another version is built again. */
    static final int VERSION = 1;

    static final String ID = "#id";
    static final String REVISION = "#revision";
    static final String ENTRY = "#entry";
    static final String ELEMENTS = "#elements";
    static final String LENGTH = "#length";
    static final BytesRef SEAM = new BytesRef("\u0001");

    /** Stands between the key of a word and its written form, if the two differ. */
    static final char SEPARATOR = '\0';

    private static final int MOST_UNITS = 4095;
    private static final int BOUNDARY_BITS = 2;
    private static final Token.Boundary[] BOUNDARIES = Token.Boundary.values();
    private static final int WORDS_REMEMBERED = 60_000;
    private static final FieldType POSTINGS = postings();

    private final TextView view;

    /** The terms of the words beyond ASCII, which take longer to fold. */
    private final Map<String, BytesRef> terms = new ConcurrentHashMap<>();

    IndexLayout(TextView view) {
        this.view = view;
    }

    private static FieldType postings() {
        FieldType type = new FieldType();
        type.setIndexOptions(IndexOptions.DOCS_AND_FREQS_AND_POSITIONS_AND_OFFSETS);
        type.setOmitNorms(true);
        type.freeze();
        return type;
    }

    static Term idOf(long id) {
        return new Term(ID, Long.toString(id));
    }

    /** Lucene reads the fields in order, so the extents and the length are complete when their turn comes. */
    List<Field> fieldsOf(Entry entry, GroundedValue value) {
        if (terms.size() > WORDS_REMEMBERED) {
            terms.clear();
        }
        String described = String.join(
                "\0",
                entry.revision(),
                entry.kind().name(),
                entry.mediaType(),
                Long.toString(entry.size()),
                entry.uri());
        List<Field> fields = new ArrayList<>(List.of(
                new StringField(ID, Long.toString(entry.id()), Field.Store.NO),
                new NumericDocValuesField(ID, entry.id()),
                new StringField(REVISION, entry.revision(), Field.Store.NO),
                new BinaryDocValuesField(ENTRY, new BytesRef(described))));
        ExtentStream extents = new ExtentStream();
        Field length = new NumericDocValuesField(LENGTH, 0);
        view.read(value, extents)
                .forEach((name, tokens) -> fields.add(new Field(name, new WordStream(tokens, length), POSTINGS)));
        fields.add(new Field(ELEMENTS, extents, POSTINGS));
        fields.add(length);
        return fields;
    }

    static Entry entryOf(long id, BytesRef described) {
        String[] parts = described.utf8ToString().split("\0", 5);
        return new Entry(id, parts[4], parts[0], Content.Kind.valueOf(parts[1]), parts[2], Long.parseLong(parts[3]), 0);
    }

    /**
     * Reads the next occurrence of a word.
     *
     * @param wanted null, or the positions at which an ordinary word is of interest. Elsewhere it gives null
     */
    static @Nullable Token nextToken(PostingsEnum postings, @Nullable BitSet wanted) throws IOException {
        int position = postings.nextPosition();
        BytesRef payload = postings.getPayload();
        if (wanted != null && !wanted.get(position) && (payload == null || payload.length == 0)) {
            return null;
        }
        int node = postings.startOffset();
        int packed = postings.endOffset() - node;
        ByteBuffer rare = payload == null || payload.length == 0
                ? null
                : ByteBuffer.wrap(payload.bytes, payload.offset, payload.length);
        return Token.indexed(
                position,
                rare == null ? 0 : rare.getInt(),
                BOUNDARIES[packed & ((1 << BOUNDARY_BITS) - 1)],
                node,
                rare == null ? node : rare.getInt(),
                (packed >> BOUNDARY_BITS) * Relevance.CHARACTERS_PER_UNIT);
    }

    /** An element, by the numbers of its first node and of the first node after it. */
    record Extent(int from, int to, int length) {}

    static Extent nextExtent(PostingsEnum postings) throws IOException {
        postings.nextPosition();
        BytesRef payload = postings.getPayload();
        return new Extent(
                postings.startOffset(), postings.endOffset(), SmallFloat.byte4ToInt(payload.bytes[payload.offset]));
    }

    private abstract static class PostingStream extends TokenStream {
        private final BytesTermAttribute term = addAttribute(BytesTermAttribute.class);
        private final PositionIncrementAttribute increment = addAttribute(PositionIncrementAttribute.class);
        private final OffsetAttribute offsets = addAttribute(OffsetAttribute.class);
        private final PayloadAttribute payload = addAttribute(PayloadAttribute.class);

        final void set(BytesRef bytes, int step, int start, int end, @Nullable BytesRef data) {
            term.setBytesRef(bytes);
            increment.setPositionIncrement(step);
            offsets.setOffset(start, end);
            payload.setPayload(data);
        }
    }

    private final class WordStream extends PostingStream {
        private final Tokens tokens;
        private final Field length;
        private final BytesRefBuilder buffer = new BytesRefBuilder();
        private Iterator<Token> batch = Collections.emptyIterator();
        private int position = -1;
        private int end;

        WordStream(Tokens tokens, Field length) {
            this.length = length;
            this.tokens = tokens;
        }

        @Override
        public boolean incrementToken() {
            while (!batch.hasNext()) {
                List<Token> next = tokens.next();
                if (next == null) {
                    length.setLongValue(end);
                    return false;
                }
                batch = next.iterator();
            }
            Token token = batch.next();
            int units = Math.min(
                    MOST_UNITS,
                    (token.nodeLength() + Relevance.CHARACTERS_PER_UNIT - 1) / Relevance.CHARACTERS_PER_UNIT);
            BytesRef rare = token.slot() == 0 && token.lastNode() == token.node()
                    ? null
                    : new BytesRef(ByteBuffer.allocate(2 * Integer.BYTES)
                            .putInt(token.slot())
                            .putInt(token.lastNode())
                            .array());
            set(
                    token.isSeam() ? SEAM : termOf(token.word()),
                    token.position() - position,
                    token.node(),
                    token.node() + (units << BOUNDARY_BITS | token.boundary().ordinal()),
                    rare);
            position = token.position();
            end = token.isSeam() ? end : token.end();
            return true;
        }

        private BytesRef termOf(String word) {
            return Words.isAscii(word)
                    ? written(word)
                    : terms.computeIfAbsent(word, key -> BytesRef.deepCopyOf(written(word)));
        }

        private BytesRef written(String word) {
            String key = view.key(word);
            buffer.copyChars(key.equals(word) ? key : key + SEPARATOR + word);
            return buffer.get();
        }
    }

    private static final class ExtentStream extends PostingStream implements Extents {
        private static final int FIELDS = 4;

        private final Map<String, Integer> numbers = new HashMap<>();
        private final List<BytesRef> names = new ArrayList<>();
        private final BytesRef length = new BytesRef(new byte[1]);

        /** The name, first node, end and length of each element. */
        private final IntsRefBuilder table = new IntsRefBuilder();

        private int next;

        @Override
        public int start(String name, int node, int offset) {
            int number = numbers.computeIfAbsent(name, key -> names.size());
            if (number == names.size()) {
                names.add(new BytesRef(name));
            }
            table.append(number);
            table.append(node);
            table.append(node);
            table.append(offset);
            return table.length() - FIELDS;
        }

        @Override
        public void end(int handle, int node, int offset) {
            table.setIntAt(handle + 2, node);
            table.setIntAt(handle + 3, offset - table.intAt(handle + 3));
        }

        @Override
        public boolean incrementToken() {
            if (next == table.length()) {
                return false;
            }
            length.bytes[0] = Relevance.packed(table.intAt(next + 3));
            set(names.get(table.intAt(next)), 1, table.intAt(next + 1), table.intAt(next + 2), length);
            next += FIELDS;
            return true;
        }
    }
}

package io.github.xqrest.store.fulltext;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.fulltext.QueryLimits;
import io.github.xqrest.fulltext.Relevance;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.TextMatcher;
import io.github.xqrest.fulltext.Token;
import io.github.xqrest.store.Entry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/** One query on one snapshot of an index. It serves one thread, and must not be used once the snapshot has been released. */
public final class IndexSearch {
    private final DirectoryReader reader;
    private final Revisions revisions;
    private final String field;
    private final TextMatcher matcher;
    private final boolean adjacent;
    private final List<Segment> segments = new ArrayList<>();

    /** A document that may match. Its methods work only during the call that has handed it over. */
    public interface Candidate {
        long id();

        Entry entry();

        /** Returns the number of characters up to the end of its last word. */
        int length();

        DocumentPostings postings();

        /** Hands over the elements with a name, in document order. */
        void forEachElement(String name, ElementVisitor visitor);
    }

    public interface ElementVisitor {
        void element(int from, int to, int length);
    }

    /**
     * Looks the query's words up, and raises an error if they stand for too much.
     *
     * @param adjacent whether the words of a phrase follow each other in the document. They need not if nodes are left out
     */
    public IndexSearch(IndexSnapshot snapshot, String field, TextMatcher matcher, boolean adjacent) {
        this.adjacent = adjacent && !matcher.needsText();
        this.reader = snapshot.reader();
        this.revisions = snapshot.revisions();
        this.field = field;
        this.matcher = matcher;
        long memory = 0;
        for (LeafReaderContext context : reader.leaves()) {
            Segment segment = reading(() -> new Segment(context.reader()));
            segments.add(segment);
            memory += segment.words.values().stream()
                    .mapToLong(WordPostings::memory)
                    .sum();
            if (memory > QueryLimits.MOST_OCCURRENCES) {
                throw QueryLimits.exceeded(
                        "The query's wildcards stand for too many words of the text. Give more of their letters.");
            }
        }
    }

    private static <T extends @Nullable Object> T reading(IOSupplier<T> reading) {
        try {
            return reading.get();
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    /** Returns the inverse document frequency of a phrase, which is the sum of those of its words. */
    public double rarity(Selection.Phrase phrase) {
        return IntStream.of(matcher.patternsOf(phrase))
                .filter(pattern -> !matcher.patterns().get(pattern).isAny())
                .mapToDouble(pattern -> Relevance.rarity(
                        segments.stream()
                                .mapToLong(segment -> segment.word(pattern).documents())
                                .sum(),
                        reader.maxDoc()))
                .sum();
    }

    /** Returns null if the index lacks the revision. */
    public @Nullable DocumentPostings postingsOf(String revision) {
        int document = revisions.find(revision);
        if (document < 0) {
            return null;
        }
        int segment = ReaderUtil.subIndex(document, reader.leaves());
        return segments.get(segment).postingsOf(document - reader.leaves().get(segment).docBase);
    }

    /**
     * Hands over the documents that have the words which a match needs.
     *
     * @param ofNodes whether nodes are sought, which may have words that their document has not
     */
    public void forEachCandidate(boolean ofNodes, Consumer<Candidate> action) {
        for (Segment segment : segments) {
            FixedBitSet candidates = segment.candidates(ofNodes);
            Bits live = segment.reader.getLiveDocs();
            Cursor cursor = new Cursor(segment);
            for (int document = 0; document < segment.reader.maxDoc(); document++) {
                document = candidates == null ? document : candidates.nextSetBit(document);
                if (document == DocIdSetIterator.NO_MORE_DOCS) {
                    break;
                }
                if (live == null || live.get(document)) {
                    Watchdog.unwindIfStopped();
                    cursor.document = document;
                    action.accept(cursor);
                }
            }
        }
    }

    private final class Segment {
        private final LeafReader reader;

        /** By the number of the pattern, with the seams under -1. */
        private final Map<Integer, WordPostings> words = new HashMap<>();

        /** If the query is one phrase, its other words are read only near this one. Otherwise it is -1. */
        private final int rarest;

        Segment(LeafReader reader) throws IOException {
            this.reader = reader;
            words.put(-1, new WordPostings(reader, field));
            for (int number = 0; number < matcher.patterns().size(); number++) {
                if (!matcher.patterns().get(number).isAny()) {
                    words.put(
                            number,
                            new WordPostings(reader, field, matcher.patterns().get(number)));
                }
            }
            this.rarest = adjacent
                            && matcher.phrases().size() == 1
                            && matcher.patterns().size() > 1
                    ? words.keySet().stream()
                            .filter(pattern -> pattern >= 0)
                            .min(Comparator.comparingLong(
                                    pattern -> word(pattern).occurrences()))
                            .orElse(-1)
                    : -1;
        }

        WordPostings word(int pattern) {
            return requireNonNull(words.get(pattern));
        }

        DocumentPostings postingsOf(int document) {
            if (rarest < 0) {
                return new DocumentPostings(
                        matcher,
                        adjacent,
                        pattern -> reading(() -> word(pattern).in(document, null)));
            }
            List<Token> anchors = reading(() -> word(rarest).in(document, null));
            int reach = matcher.phrases().iterator().next().words().size();
            BitSet near = new BitSet(
                    anchors.isEmpty() ? 0 : anchors.get(anchors.size() - 1).position() + reach);
            anchors.forEach(anchor -> near.set(Math.max(0, anchor.position() - reach), anchor.position() + reach));
            return new DocumentPostings(
                    matcher,
                    true,
                    pattern -> pattern == rarest
                            ? anchors
                            : reading(() -> word(pattern).in(document, near)));
        }

        /** Returns null for all documents. */
        @Nullable
        FixedBitSet candidates(boolean ofNodes) {
            FixedBitSet found = matcher.selection()
                    .needs(this::withWordsOf, Segment::both, Segment::either, () -> new FixedBitSet(reader.maxDoc()));
            return found == null || !ofNodes ? found : either(found, documentsOf(-1));
        }

        private @Nullable FixedBitSet withWordsOf(Selection.Phrase phrase) {
            return IntStream.of(matcher.patternsOf(phrase))
                    .filter(words::containsKey)
                    .mapToObj(this::documentsOf)
                    .reduce(Segment::both)
                    .orElse(null);
        }

        private FixedBitSet documentsOf(int pattern) {
            return reading(() -> word(pattern).addDocumentsTo(new FixedBitSet(reader.maxDoc())));
        }

        private static FixedBitSet both(FixedBitSet one, FixedBitSet other) {
            one.and(other);
            return one;
        }

        private static FixedBitSet either(FixedBitSet one, FixedBitSet other) {
            one.or(other);
            return one;
        }
    }

    private final class Cursor implements Candidate {
        private final Segment segment;
        private final NumericDocValues ids;
        private final BinaryDocValues entries;
        private final NumericDocValues lengths;
        private final Map<String, Optional<PostingsEnum>> elements = new HashMap<>(0);
        private int document;

        Cursor(Segment segment) {
            this.segment = segment;
            this.ids = reading(() -> DocValues.getNumeric(segment.reader, IndexLayout.ID));
            this.entries = reading(() -> DocValues.getBinary(segment.reader, IndexLayout.ENTRY));
            this.lengths = reading(() -> DocValues.getNumeric(segment.reader, IndexLayout.LENGTH));
        }

        @Override
        public long id() {
            return reading(() -> ids.advanceExact(document) ? ids.longValue() : -1);
        }

        @Override
        public Entry entry() {
            return reading(() -> {
                entries.advanceExact(document);
                return IndexLayout.entryOf(id(), entries.binaryValue());
            });
        }

        @Override
        public int length() {
            return reading(() -> lengths.advanceExact(document) ? (int) lengths.longValue() : 0);
        }

        @Override
        public DocumentPostings postings() {
            return segment.postingsOf(document);
        }

        @Override
        public void forEachElement(String name, ElementVisitor visitor) {
            elements.computeIfAbsent(
                            name,
                            key -> Optional.ofNullable(reading(() ->
                                    segment.reader.postings(new Term(IndexLayout.ELEMENTS, name), PostingsEnum.ALL))))
                    .filter(postings ->
                            reading(() -> postings.docID() < document ? postings.advance(document) : postings.docID())
                                    == document)
                    .ifPresent(postings -> {
                        for (int left = reading(postings::freq); left > 0; left--) {
                            IndexLayout.Extent extent = reading(() -> IndexLayout.nextExtent(postings));
                            visitor.element(extent.from(), extent.to(), extent.length());
                        }
                    });
        }
    }
}

package io.github.xqrest.store.fulltext;

import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.fulltext.WordPattern;
import io.github.xqrest.store.Entry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;

/** Counts the words of an index, for completion and for lists of words. */
public final class WordCounts {
    private WordCounts() {}

    /**
     * Hands over how often each word that fits the pattern occurs in the documents that pass a test. A word may come several times.
     */
    public static void forEach(
            IndexSnapshot snapshot, WordPattern pattern, Predicate<Entry> counts, ObjLongConsumer<String> action) {
        try {
            for (LeafReaderContext context : snapshot.reader().leaves()) {
                LeafReader segment = context.reader();
                Counted documents = new Counted(segment, counts);
                PostingsEnum[] reused = {null};
                Dictionary.forEach(segment, TextSettings.FIELD, pattern, (key, word, term) -> {
                    PostingsEnum postings = term.postings(reused[0], PostingsEnum.FREQS);
                    reused[0] = postings;
                    long sum = 0;
                    while (postings.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
                        sum += documents.count(postings.docID()) ? postings.freq() : 0;
                    }
                    if (sum > 0) {
                        action.accept(word, sum);
                    }
                });
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    /** Tests each document of a segment once, when it is first met. */
    private static final class Counted {
        private final LeafReader segment;
        private final Predicate<Entry> test;
        private final BitSet tested = new BitSet();
        private final BitSet passed = new BitSet();

        Counted(LeafReader segment, Predicate<Entry> test) {
            this.segment = segment;
            this.test = test;
        }

        boolean count(int document) throws IOException {
            if (!tested.get(document)) {
                tested.set(document);
                NumericDocValues ids = DocValues.getNumeric(segment, IndexLayout.ID);
                BinaryDocValues entries = DocValues.getBinary(segment, IndexLayout.ENTRY);
                Bits live = segment.getLiveDocs();
                passed.set(
                        document,
                        (live == null || live.get(document))
                                && ids.advanceExact(document)
                                && entries.advanceExact(document)
                                && test.test(IndexLayout.entryOf(ids.longValue(), entries.binaryValue())));
            }
            return passed.get(document);
        }
    }
}

package io.github.xqrest.store.fulltext;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Finds revisions in an index. It serves one thread. */
public final class Revisions {
    private final List<LeafReaderContext> segments;
    private final @Nullable TermsEnum[] dictionaries;

    Revisions(DirectoryReader reader) {
        this.segments = reader.leaves();
        this.dictionaries = new TermsEnum[segments.size()];
    }

    public boolean has(String revision) {
        return find(revision) >= 0;
    }

    /** Returns the number of the revision's Lucene document, or -1. */
    int find(String revision) {
        BytesRef term = new BytesRef(revision);
        try {
            for (LeafReaderContext segment : segments) {
                TermsEnum dictionary = dictionaries[segment.ord];
                if (dictionary == null) {
                    dictionary = Terms.getTerms(segment.reader(), IndexLayout.REVISION)
                            .iterator();
                    dictionaries[segment.ord] = dictionary;
                }
                PostingsEnum found = dictionary.seekExact(term) ? dictionary.postings(null, PostingsEnum.NONE) : null;
                Bits live = segment.reader().getLiveDocs();
                while (found != null && found.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
                    if (live == null || live.get(found.docID())) {
                        return segment.docBase + found.docID();
                    }
                }
            }
            return -1;
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}

package io.github.xqrest.store.fulltext;

import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.fulltext.QueryLimits;
import io.github.xqrest.fulltext.Token;
import io.github.xqrest.fulltext.WordPattern;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/** Where the terms that one word of a query stands for occur in one segment. It is fastest for documents in ascending order. */
final class WordPostings {
    /** Each open list of postings takes several kilobytes, so those of more terms are read at once. */
    private static final int MOST_OPEN = 64;

    private static final Comparator<Token> IN_ORDER = Comparator.comparingLong(token ->
            (long) token.position() << Integer.SIZE | (token.isPart() ? 1L << Integer.SIZE - 1 : 0) | token.slot());

    private final TermsEnum dictionary;
    private final List<BytesRef> terms = new ArrayList<>(2);
    private final List<PostingsEnum> open = new ArrayList<>(2);
    private @Nullable Map<Integer, List<Token>> all;
    private long occurrences;
    private int documents;
    private int last;

    /** Raises an error if the pattern stands for too much. */
    WordPostings(LeafReader segment, String field, WordPattern pattern) throws IOException {
        this.dictionary = Terms.getTerms(segment, field).iterator();
        Dictionary.forEach(segment, field, pattern, (key, word, term) -> {
            terms.add(BytesRef.deepCopyOf(term.term()));
            occurrences += term.totalTermFreq();
            documents = Math.max(documents, term.docFreq());
            if (terms.size() > QueryLimits.MOST_TERMS) {
                throw QueryLimits.exceeded("A word of the query stands for more than " + QueryLimits.MOST_TERMS
                        + " different words. Give more of its letters.");
            }
        });
    }

    /** Makes the postings of the seams. */
    WordPostings(LeafReader segment, String field) throws IOException {
        this.dictionary = Terms.getTerms(segment, field).iterator();
        if (dictionary.seekExact(IndexLayout.SEAM)) {
            terms.add(IndexLayout.SEAM);
        }
    }

    /** Returns how many documents have the commonest of the terms. */
    int documents() {
        return documents;
    }

    /** Returns how many occurrences will be in memory at once, beyond those of one document. */
    long memory() {
        return terms.size() > MOST_OPEN ? occurrences : 0;
    }

    FixedBitSet addDocumentsTo(FixedBitSet set) throws IOException {
        PostingsEnum postings = null;
        for (BytesRef term : terms) {
            dictionary.seekExact(term);
            postings = dictionary.postings(postings, PostingsEnum.NONE);
            set.or(postings);
        }
        return set;
    }

    long occurrences() {
        return occurrences;
    }

    /**
     * Returns the occurrences in a document, in order.
     *
     * @param wanted null, or the positions outside which it may leave ordinary words out
     */
    List<Token> in(int document, @Nullable BitSet wanted) throws IOException {
        if (terms.size() > MOST_OPEN) {
            return all().getOrDefault(document, List.of());
        }
        if (open.isEmpty() || document <= last) {
            for (int i = 0; i < terms.size(); i++) {
                dictionary.seekExact(terms.get(i));
                open.add(dictionary.postings(open.size() == terms.size() ? open.remove(0) : null, PostingsEnum.ALL));
            }
        }
        last = document;
        List<Token> tokens = new ArrayList<>();
        int lists = 0;
        for (PostingsEnum postings : open) {
            if ((postings.docID() < document ? postings.advance(document) : postings.docID()) == document) {
                read(postings, wanted, tokens);
                lists++;
            }
        }
        if (lists > 1) {
            tokens.sort(IN_ORDER);
        }
        return tokens;
    }

    private static void read(PostingsEnum postings, @Nullable BitSet wanted, List<Token> tokens) throws IOException {
        for (int left = postings.freq(); left > 0; left--) {
            Token token = IndexLayout.nextToken(postings, wanted);
            if (token != null) {
                tokens.add(token);
            }
        }
    }

    private Map<Integer, List<Token>> all() throws IOException {
        if (all == null) {
            Map<Integer, List<Token>> byDocument = new HashMap<>();
            PostingsEnum postings = null;
            for (BytesRef term : terms) {
                Watchdog.unwindIfStopped();
                dictionary.seekExact(term);
                postings = dictionary.postings(postings, PostingsEnum.ALL);
                while (postings.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
                    read(postings, null, byDocument.computeIfAbsent(postings.docID(), key -> new ArrayList<>()));
                }
            }
            byDocument.values().forEach(tokens -> tokens.sort(IN_ORDER));
            all = byDocument;
        }
        return all;
    }
}

package io.github.xqrest.store.fulltext;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.fulltext.Stems;
import io.github.xqrest.fulltext.WordPattern;
import java.io.IOException;
import java.util.stream.IntStream;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.StringHelper;

/** Finds the terms of a segment that fit a pattern. */
final class Dictionary {
    /** For the terms of a segment with one prefix, in their order, the hash codes of their two stems. Stemming them all takes a while. */
    private static final Cache<Section, int[]> STEMS = Caffeine.newBuilder()
            .maximumWeight(Runtime.getRuntime().maxMemory() / 32 / Integer.BYTES)
            .<Section, int[]>weigher((section, hashes) -> hashes.length + 32)
            .executor(Runnable::run)
            .build();

    private record Section(Object segment, String field, String language, String prefix) {}

    interface Visitor {
        /** @param term stands on the word's term */
        void word(String key, String word, TermsEnum term) throws IOException;
    }

    private interface TermVisitor {
        void term(TermsEnum term) throws IOException;
    }

    private Dictionary() {}

    static void forEach(LeafReader segment, String field, WordPattern pattern, Visitor visitor) throws IOException {
        WordPattern.Stem stem = pattern.stem();
        int[] stems = stem == null ? null : stemsOf(segment, field, pattern, stem.stems());
        int[] wanted = stem == null
                ? new int[0]
                : stem.keys().stream().mapToInt(String::hashCode).toArray();
        int[] next = {0};
        forEachWithPrefix(segment, field, pattern, term -> {
            int at = 2 * next[0]++;
            if (stems == null
                    || stems[at] == wanted[0]
                    || stems[at] == wanted[1]
                    || stems[at + 1] == wanted[0]
                    || stems[at + 1] == wanted[1]) {
                String text = term.term().utf8ToString();
                int end = text.indexOf(IndexLayout.SEPARATOR);
                String key = end < 0 ? text : text.substring(0, end);
                String word = text.substring(end + 1);
                if (pattern.matches(key, word)) {
                    visitor.word(key, word, term);
                }
            }
        });
    }

    private static void forEachWithPrefix(LeafReader segment, String field, WordPattern pattern, TermVisitor visitor)
            throws IOException {
        BytesRef prefix = new BytesRef(pattern.prefix());
        TermsEnum terms = Terms.getTerms(segment, field).iterator();
        BytesRef term = terms.seekCeil(prefix) == TermsEnum.SeekStatus.END ? null : terms.term();
        for (int count = 0; term != null && StringHelper.startsWith(term, prefix); term = terms.next()) {
            if (pattern.isKey()
                    && term.length > prefix.length
                    && term.bytes[term.offset + prefix.length] != IndexLayout.SEPARATOR) {
                return;
            }
            Watchdog.unwindIfStopped(count++);
            if (!term.bytesEquals(IndexLayout.SEAM)) {
                visitor.term(terms);
            }
        }
    }

    private static int[] stemsOf(LeafReader segment, String field, WordPattern pattern, Stems stems)
            throws IOException {
        Section section = new Section(segment.getCoreCacheHelper().getKey(), field, stems.language(), pattern.prefix());
        int[] known = STEMS.getIfPresent(section);
        if (known == null) {
            IntStream.Builder hashes = IntStream.builder();
            forEachWithPrefix(segment, field, pattern, term -> {
                String text = term.term().utf8ToString();
                stems.keysOf(text.substring(text.indexOf(IndexLayout.SEPARATOR) + 1))
                        .forEach(key -> hashes.add(key.hashCode()));
            });
            known = hashes.build().toArray();
            STEMS.put(section, known);
        }
        return known;
    }
}

package io.github.xqrest.fulltext;

import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;

/** Compares words by their stems in one language. It serves one thread. */
public final class Stems {
    private final String language;
    private final UnaryOperator<String> stemmer;

    public Stems(String language) {
        this.language = language;
        this.stemmer = Languages.stemmer(language);
    }

    public String language() {
        return language;
    }

    /** Returns the stem in lower case, with its accents. */
    public String of(String word) {
        String lower = Words.composed(word).toLowerCase(Locale.ROOT);
        String stem = stemmer.apply(lower);
        return stem.isEmpty() ? lower : stem;
    }

    /**
     * Returns two folded stems, of which words that belong together share at least one. A stemmer needs the accents, but the user may
     * have left them out, so the word is stemmed both with and without.
     */
    public List<String> keysOf(String word) {
        return List.of(Words.fold(of(word)), Words.fold(of(Words.fold(word))));
    }
}

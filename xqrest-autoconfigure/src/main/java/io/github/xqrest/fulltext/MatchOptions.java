package io.github.xqrest.fulltext;

import java.util.Locale;
import java.util.Set;

/**
 * How a word of a query is compared with the words of a text.
 *
 * @param accents whether accents count
 * @param language a code such as {@code de}, or empty for the application's language
 * @param errors how many letters may differ, or {@link #BY_LENGTH}
 * @param stopWords folded. Each stands for any word
 */
public record MatchOptions(
        Case letterCase,
        boolean accents,
        boolean stemming,
        String language,
        boolean wildcards,
        int errors,
        Set<String> stopWords) {
    public static final MatchOptions DEFAULT = new MatchOptions(Case.INSENSITIVE, false, false, "", false, 0, Set.of());

    /** One error for every four letters. */
    public static final int BY_LENGTH = -1;

    public enum Case {
        INSENSITIVE,
        SENSITIVE,
        /** The word of the text must be in lower case. */
        LOWER,
        UPPER
    }

    public MatchOptions withCase(Case other) {
        return new MatchOptions(other, accents, stemming, language, wildcards, errors, stopWords);
    }

    public MatchOptions withAccents(boolean other) {
        return new MatchOptions(letterCase, other, stemming, language, wildcards, errors, stopWords);
    }

    public MatchOptions withStemming(boolean other) {
        return new MatchOptions(letterCase, accents, other, language, wildcards, errors, stopWords);
    }

    /** Takes a language's code or English name, and raises an error if there is no such language. */
    public MatchOptions withLanguage(String other) {
        return new MatchOptions(letterCase, accents, stemming, Languages.codeOf(other), wildcards, errors, stopWords);
    }

    public MatchOptions withWildcards(boolean other) {
        return new MatchOptions(letterCase, accents, stemming, language, other, errors, stopWords);
    }

    public MatchOptions withErrors(int other) {
        return new MatchOptions(letterCase, accents, stemming, language, wildcards, other, stopWords);
    }

    public MatchOptions withStopWords(Set<String> other) {
        return new MatchOptions(letterCase, accents, stemming, language, wildcards, errors, Set.copyOf(other));
    }

    /** Returns these options with a language, if they name none. */
    public MatchOptions orIn(String fallback) {
        return language.isEmpty()
                ? new MatchOptions(letterCase, accents, stemming, fallback, wildcards, errors, stopWords)
                : this;
    }

    /** Returns a word of a query in the case that the options ask for. */
    public String cased(String word) {
        return switch (letterCase) {
            case LOWER -> word.toLowerCase(Locale.ROOT);
            case UPPER -> word.toUpperCase(Locale.ROOT);
            case INSENSITIVE, SENSITIVE -> word;
        };
    }

    /** Returns the word without the case and the accents that do not count. */
    public String folded(String word) {
        return Words.foldExcept(word, letterCase != Case.INSENSITIVE, accents);
    }
}

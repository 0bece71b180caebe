package io.github.xqrest.fulltext;

import io.github.xqrest.engine.Values;
import java.util.List;
import java.util.stream.Stream;

/** Makes selections of the texts in a query. */
public final class Phrases {
    /** How several texts, and the words in each, are to be matched. */
    public enum Mode {
        ANY,
        ANY_WORD,
        ALL,
        ALL_WORDS,
        PHRASE
    }

    private Phrases() {}

    public static Selection of(List<String> texts, Mode mode, MatchOptions options) {
        List<Selection> parts = switch (mode) {
            case PHRASE -> List.of(phrase(String.join(" ", texts), options, false));
            case ANY, ALL -> Values.each(texts, text -> phrase(text, options, false));
            case ANY_WORD, ALL_WORDS ->
                Values.each(
                        words(Words.joined(String.join(" ", texts)), options),
                        word -> new Selection.Phrase(List.of(word), false));
        };
        return parts.isEmpty() || mode == Mode.ANY || mode == Mode.ANY_WORD
                ? Selection.any(parts)
                : Selection.all(parts);
    }

    /** Returns the words of a text as a phrase. With a joiner in a word, the text is sought with that word both whole and in parts. */
    public static Selection phrase(String text, MatchOptions options, boolean withinPassage) {
        return Selection.any(Stream.of(text, Words.joined(text))
                .distinct()
                .<Selection>map(reading -> new Selection.Phrase(words(reading, options), withinPassage))
                .toList());
    }

    private static List<Word> words(String text, MatchOptions options) {
        return Values.each(
                options.wildcards() ? Wildcards.split(text) : Words.split(text), word -> new Word.Typed(word, options));
    }
}

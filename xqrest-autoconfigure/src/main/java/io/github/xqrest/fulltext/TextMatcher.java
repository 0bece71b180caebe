package io.github.xqrest.fulltext;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One selection, made ready to be matched against many texts. It caches what it learns of words, so it serves one thread. */
public final class TextMatcher {
    private static final int WORDS_REMEMBERED = 50_000;
    private static final int[] NONE = {};

    private final Selection selection;
    private final TextView view;
    private final List<WordPattern> patterns = new ArrayList<>();
    private final Map<Selection, int[]> patternsOfPhrases = new IdentityHashMap<>();
    private final Map<Selection, Integer> ranks = new IdentityHashMap<>();
    private final Map<String, List<Integer>> byKey = new HashMap<>();
    private final List<Integer> withoutKey = new ArrayList<>();
    private final Map<String, int[]> known = new HashMap<>();
    private final List<Selection.Phrase> phrases;
    private final boolean needsText;

    /** @param language is used for the words that name none */
    public TextMatcher(Selection selection, TextView view, String language) {
        this.selection = selection;
        this.view = view;
        Map<Word, Integer> numbers = new HashMap<>();
        this.phrases = selection
                .flatten()
                .filter(Selection.Phrase.class::isInstance)
                .map(Selection.Phrase.class::cast)
                .toList();
        phrases.forEach(phrase -> {
            ranks.putIfAbsent(phrase, ranks.size());
            patternsOfPhrases.put(
                    phrase,
                    phrase.words().stream()
                            .mapToInt(word -> numbers.computeIfAbsent(word, key -> add(WordPattern.of(word, language))))
                            .toArray());
        });
        this.needsText = patterns.stream().anyMatch(WordPattern::isAny)
                || selection
                        .flatten()
                        .anyMatch(part -> part instanceof Selection.Filtered filtered
                                && filtered.filter().needsText());
    }

    public TextMatcher(Selection selection, TextSettings settings) {
        this(selection, settings, settings.language());
    }

    private int add(WordPattern pattern) {
        (pattern.isKey() ? byKey.computeIfAbsent(pattern.prefix(), key -> new ArrayList<>(1)) : withoutKey)
                .add(patterns.size());
        patterns.add(pattern);
        return patterns.size() - 1;
    }

    public Selection selection() {
        return selection;
    }

    public TextView view() {
        return view;
    }

    public List<Selection.Phrase> phrases() {
        return phrases;
    }

    /** Returns the different words of the query. */
    public List<WordPattern> patterns() {
        return patterns;
    }

    /** Returns the index in {@link #patterns} of each word of one of the query's phrases. */
    public int[] patternsOf(Selection.Phrase phrase) {
        return requireNonNull(patternsOfPhrases.get(phrase));
    }

    /** Whether the occurrences of the query's words in an index are too little to decide a match. */
    public boolean needsText() {
        return needsText;
    }

    /** Whether every match has some word that can be looked up. */
    public boolean needsWords() {
        return selection.needs(
                        phrase -> IntStream.of(patternsOf(phrase))
                                        .anyMatch(word -> !patterns.get(word).isAny())
                                ? Boolean.TRUE
                                : null,
                        Boolean::logicalAnd,
                        Boolean::logicalAnd,
                        () -> true)
                != null;
    }

    /** Reads a text, and keeps only the words of the query. */
    public SearchedText scan(Tokens tokens) {
        Scanned text = new Scanned();
        tokens.forEach(text::add);
        return text;
    }

    private int[] patternsMatching(String word) {
        int[] matching = known.get(word);
        if (matching == null) {
            String key = view.key(word);
            List<Integer> sameKey = byKey.getOrDefault(key, List.of());
            matching = sameKey.isEmpty() && withoutKey.isEmpty()
                    ? NONE
                    : Stream.concat(sameKey.stream(), withoutKey.stream())
                            .filter(number -> patterns.get(number).matches(key, word))
                            .mapToInt(Integer::intValue)
                            .toArray();
            if (known.size() < WORDS_REMEMBERED) {
                known.put(word, matching);
            }
        }
        return matching;
    }

    private final class Scanned implements SearchedText {
        private final Map<Integer, List<Token>> occurrences = new HashMap<>(0);
        private final Map<Selection, List<Span>> spans = new IdentityHashMap<>(2);
        private int words;
        private int length;

        void add(Token token) {
            if (!token.isSeam()) {
                words = token.position() + 1;
                length = token.end();
                for (int pattern : patternsMatching(token.word())) {
                    occurrences
                            .computeIfAbsent(pattern, key -> new ArrayList<>())
                            .add(token);
                }
            }
        }

        @Override
        public List<Span> find(Selection.Phrase phrase) {
            return occurrences.isEmpty()
                    ? List.of()
                    : spans.computeIfAbsent(
                            phrase, key -> spansOf(phrase, pattern -> occurrences.getOrDefault(pattern, List.of())));
        }

        @Override
        public int length() {
            return length;
        }

        @Override
        public int words() {
            return words;
        }
    }

    /** Finds a phrase among the occurrences of each pattern. */
    public List<Span> spansOf(Selection.Phrase phrase, IntFunction<List<Token>> occurrences) {
        List<List<Token>> words = new ArrayList<>();
        for (int pattern : patternsOf(phrase)) {
            words.add(occurrences.apply(pattern));
            if (words.get(words.size() - 1).isEmpty()) {
                return List.of();
            }
        }
        return Span.allOf(phrase, words);
    }

    public boolean matches(SearchedText text) {
        return spans(selection, text, name -> text, false) != null;
    }

    /** Returns the occurrences that make the text match, or null if it does not. */
    public @Nullable List<Span> match(SearchedText text) {
        return match(text, name -> text);
    }

    /** @param fields gives the text of each field that the query names */
    public @Nullable List<Span> match(SearchedText text, Function<String, SearchedText> fields) {
        return spans(selection, text, fields, true);
    }

    /** @param all whether to go on after the first match of a positional filter */
    private @Nullable List<Span> spans(
            Selection part, SearchedText text, Function<String, SearchedText> fields, boolean all) {
        if (part instanceof Selection.Phrase phrase) {
            List<Span> spans = text.find(phrase);
            return spans.isEmpty() ? null : spans;
        }
        if (part instanceof Selection.Not not) {
            return spans(not.part(), text, fields, false) == null ? List.of() : null;
        }
        if (part instanceof Selection.Weighted weighted) {
            return spans(weighted.part(), text, fields, all);
        }
        if (part instanceof Selection.InField field) {
            return spans(field.part(), fields.apply(field.field()), fields, all);
        }
        if (part instanceof Selection.And || part instanceof Selection.Or) {
            int misses = part instanceof Selection.Or any ? any.parts().size() - any.least() : 0;
            List<Span> found = new ArrayList<>();
            for (int at = 0; at < part.parts().size() && misses >= 0; at++) {
                List<Span> spans = spans(part.parts().get(at), text, fields, all);
                misses -= spans == null ? 1 : 0;
                found.addAll(spans == null ? List.of() : spans);
            }
            return misses < 0 ? null : found;
        }
        AllMatches matches = new AllMatches(text, ranks);
        if (part instanceof Selection.Times times) {
            int count = matches.all(times.part()).size();
            return count < times.least() || count > times.most()
                    ? null
                    : requireNonNullElse(spans(times.part(), text, fields, all), List.of());
        }
        return matches.spansOf(part, all);
    }
}

package io.github.xqrest.fulltext;

import io.github.xqrest.engine.QueryException;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The words of a text that one word of a query stands for: those whose key has the prefix, and that pass the test. The index and the
 * scan in memory both apply exactly this rule, which is why they agree.
 *
 * @param isKey whether the prefix is the whole key
 * @param test is given a word as it is written
 * @param stem null unless each word that passes shares a stem with the query's word
 */
public record WordPattern(
        String prefix,
        boolean isKey,
        Predicate<String> test,
        @Nullable Stem stem) {
    /** Stands for a stop word, or for a word that is nothing but a wildcard. */
    public static final WordPattern ANY = new WordPattern("", false, word -> true, null);

    private static final int LETTERS_PER_ERROR = 4;
    private static final Pattern MARKS = Pattern.compile("\\p{Mn}");

    public record Stem(Stems stems, List<String> keys) {}

    public boolean isAny() {
        return equals(ANY);
    }

    public boolean matches(String key, String word) {
        return (isKey ? key.equals(prefix) : key.startsWith(prefix)) && test.test(word);
    }

    /** @param language is used unless the word names one */
    public static WordPattern of(Word word, String language) {
        if (word instanceof Word.Term term) {
            return new WordPattern(term.text(), true, ANY.test, null);
        }
        if (word instanceof Word.Terms terms) {
            return new WordPattern(terms.prefix(), false, terms.test(), null);
        }
        Word.Typed typed = (Word.Typed) word;
        MatchOptions options = typed.options().orIn(language);
        String text = options.cased(typed.text());
        if (options.wildcards() && options.errors() != 0) {
            throw QueryException.of("ft:options", "A query cannot be fuzzy and have wildcards too.");
        }
        if (options.wildcards() && text.contains(".")) {
            return withWildcards(text, options);
        }
        return ofLiteral(options.wildcards() ? Wildcards.literalsOf(text) : text, options);
    }

    private static WordPattern ofLiteral(String text, MatchOptions options) {
        String key = Words.fold(text);
        if (options.stopWords().contains(key)) {
            return ANY;
        }
        if (options.errors() != 0) {
            return fuzzy(text, options);
        }
        if (options.stemming()) {
            return stemmed(text, key, options);
        }
        String wanted = options.folded(text);
        boolean anyForm = options.letterCase() == MatchOptions.Case.INSENSITIVE && !options.accents();
        return new WordPattern(
                key, true, anyForm ? ANY.test : word -> options.folded(word).equals(wanted), null);
    }

    private static WordPattern withWildcards(String text, MatchOptions options) {
        if (text.matches("(\\.\\*)++|\\.\\+")) {
            return ANY;
        }
        // Folding makes two letters of some, such as the sharp s, which a single wildcard should match all the same.
        UnaryOperator<String> letterwise = word -> {
            String cased = options.letterCase() == MatchOptions.Case.INSENSITIVE ? word.toLowerCase(Locale.ROOT) : word;
            return options.accents()
                    ? Words.composed(cased)
                    : MARKS.matcher(Normalizer.normalize(cased, Normalizer.Form.NFD))
                            .replaceAll("");
        };
        Predicate<String> ofFolded = Wildcards.compile(text, options::folded);
        Predicate<String> ofLetters = Wildcards.compile(text, letterwise);
        Predicate<String> test = word -> {
            String folded = options.folded(word);
            return ofFolded.test(folded)
                    || (folded.length() != word.length() && ofLetters.test(letterwise.apply(word)));
        };
        return new WordPattern(Words.fold(Wildcards.startOf(text)), false, test, null);
    }

    private static WordPattern stemmed(String text, String key, MatchOptions options) {
        Stems stems = new Stems(options.language());
        List<String> keys = stems.keysOf(text);
        String stem = stems.of(text);
        Predicate<String> sameStem = options.accents()
                ? word -> stems.of(word).equals(stem)
                : word -> !Collections.disjoint(stems.keysOf(word), keys);
        Predicate<String> test = options.letterCase() == MatchOptions.Case.INSENSITIVE
                ? sameStem
                : word -> hasSameCapitals(word, text) && sameStem.test(word);
        String first =
                Languages.stemsOnlyEndings(options.language()) ? key.substring(0, key.offsetByCodePoints(0, 1)) : "";
        return new WordPattern(first, false, test, new Stem(stems, keys));
    }

    private static boolean hasSameCapitals(String one, String other) {
        return IntStream.range(0, Math.min(one.length(), other.length()))
                .allMatch(at -> Character.isUpperCase(one.charAt(at)) == Character.isUpperCase(other.charAt(at)));
    }

    private static WordPattern fuzzy(String text, MatchOptions options) {
        UnaryOperator<String> stem = options.stemming() ? new Stems(options.language())::of : UnaryOperator.identity();
        int[] wanted = options.folded(stem.apply(text)).codePoints().toArray();
        boolean byLength = options.errors() == MatchOptions.BY_LENGTH;
        int errors = byLength ? wanted.length / LETTERS_PER_ERROR : options.errors();
        Predicate<String> test = word -> {
            String folded = options.folded(stem.apply(word));
            int length = folded.codePointCount(0, folded.length());
            int allowed = byLength && length < LETTERS_PER_ERROR ? 0 : errors;
            return Math.abs(length - wanted.length) <= allowed
                    && isWithin(allowed, wanted, folded.codePoints().toArray());
        };
        return new WordPattern("", false, test, null);
    }

    /** Whether so many insertions, deletions, replacements and swaps of neighbours turn one word into the other. */
    private static boolean isWithin(int errors, int[] one, int[] other) {
        int[] beforeLast = new int[other.length + 1];
        int[] last = new int[other.length + 1];
        Arrays.setAll(last, at -> at);
        for (int i = 1; i <= one.length; i++) {
            int[] row = new int[other.length + 1];
            row[0] = i;
            int best = i;
            for (int j = 1; j <= other.length; j++) {
                row[j] =
                        Math.min(Math.min(last[j], row[j - 1]) + 1, last[j - 1] + (one[i - 1] == other[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1]) {
                    row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
                }
                best = Math.min(best, row[j]);
            }
            if (best > errors) {
                return false;
            }
            beforeLast = last;
            last = row;
        }
        return last[other.length] <= errors;
    }
}

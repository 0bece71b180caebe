package io.github.xqrest.store;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Splits text into words, and folds their case and accents. */
public final class Words {
    /** Indexed in place of the terms of a document that has too many; it makes that a candidate for every search. */
    static final String TOO_MANY_TERMS = "*";

    private static final int LONGEST_TERM = 40;
    private static final Pattern MARKS = Pattern.compile("[\\u0300-\\u036F\\u1AB0-\\u1AFF\\u1DC0-\\u1DFF\\u00AD\\s]");
    private static final Map<String, String> WITHOUT_STROKE =
            Map.of("ø", "o", "ł", "l", "đ", "d", "ħ", "h", "æ", "ae", "œ", "oe", "ς", "σ");

    /** A folded word, and where it stands in the text. */
    public record Word(String folded, int start, int end) {}

    private Words() {}

    public static List<String> of(String text) {
        return locate(text, 0).stream().map(Word::folded).toList();
    }

    static List<Word> locate(String text, int offset) {
        List<Word> words = new ArrayList<>();
        int at = 0;
        while (at < text.length()) {
            int first = text.codePointAt(at);
            int start = at;
            at += Character.charCount(first);
            if (Character.isLetterOrDigit(first)) {
                // Scripts without blanks are indexed character by character, and found as phrases.
                while (at < text.length() && continues(text.codePointAt(at), standsAlone(first))) {
                    at += Character.charCount(text.codePointAt(at));
                }
                words.add(new Word(fold(text.substring(start, at)), offset + start, offset + at));
            }
        }
        return words;
    }

    private static boolean continues(int character, boolean onlyMarks) {
        int type = Character.getType(character);
        boolean mark =
                type == Character.NON_SPACING_MARK || type == Character.COMBINING_SPACING_MARK || character == '\u00AD';
        return mark || (!onlyMarks && Character.isLetterOrDigit(character) && !standsAlone(character));
    }

    private static boolean standsAlone(int character) {
        return character >= 0x3040 && (character <= 0x30FF || Character.isIdeographic(character));
    }

    private static String fold(String word) {
        if (word.chars().allMatch(character -> character < 0x80)) {
            return word.toLowerCase(Locale.ROOT);
        }
        String folded = MARKS.matcher(Normalizer.normalize(word, Normalizer.Form.NFKD))
                .replaceAll("")
                .toLowerCase(Locale.ROOT)
                .toUpperCase(Locale.ROOT)
                .toLowerCase(Locale.ROOT);
        for (Map.Entry<String, String> letter : WITHOUT_STROKE.entrySet()) {
            folded = folded.replace(letter.getKey(), letter.getValue());
        }
        return folded.isEmpty() ? word : folded;
    }

    /** Each word with a blank on both sides, so that a phrase is a substring exactly where it occurs. */
    static String spaced(List<String> words) {
        return words.isEmpty() ? "" : " " + String.join("  ", words) + " ";
    }

    static String term(String word) {
        return truncate(word, LONGEST_TERM);
    }

    static String truncate(String text, int length) {
        return text.length() <= length
                ? text
                : text.substring(0, Character.isLowSurrogate(text.charAt(length)) ? length - 1 : length);
    }
}

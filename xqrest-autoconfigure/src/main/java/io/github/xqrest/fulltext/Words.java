package io.github.xqrest.fulltext;

import com.ibm.icu.lang.UCharacter;
import com.ibm.icu.lang.UProperty;
import com.ibm.icu.lang.UScript;
import com.ibm.icu.text.BreakIterator;
import com.ibm.icu.text.Normalizer2;
import com.ibm.icu.text.Transliterator;
import com.ibm.icu.text.UnicodeSet;
import com.ibm.icu.util.ULocale;
import io.github.xqrest.engine.Icu;
import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Splits text into words, and folds their case, accents and vowel signs. What it gives is stored, so it is part of the store's format. */
public final class Words {
    /** It neither ends a word nor is part of one. */
    static final char SOFT_HYPHEN = '\u00AD';

    private static final char SYRIAC_ABBREVIATION = '\u070F';
    private static final int LONGEST_TERM = 40;
    private static final int FIRST_THAI = 0x0E00;
    private static final String BEYOND_ASCII = "Searching or indexing words beyond ASCII";

    /** A folded word, and where it stands in the text. */
    public record Word(String folded, int start, int end) {}

    /** Loaded with the first word beyond ASCII. */
    private static final class Folding {
        /** Marks that writers leave out at will; ayn and hamza in transliterations; the Arabic stretching stroke. */
        static final UnicodeSet OPTIONAL = new UnicodeSet(
                        "[[[:Mn:]&[[:sc=Zinh:][:sc=Arab:][:sc=Hebr:][:sc=Syrc:][:sc=Samr:][:sc=Mand:]]-[\\u3099\\u309A]]"
                                + "[\\u02B9-\\u02BF\\u0640\\u06E5\\u06E6\\u070F\\u00AD][:White_Space:]]")
                .freeze();

        /** Arabic letters that are written for each other, and in the same order what they count as. */
        static final String VARIANTS = "\u0671\u0649\u06CC\u06A9\u0629";

        static final String STANDARD = "\u0627\u064A\u064A\u0643\u0647";
        static final Transliterator LATIN = Transliterator.getInstance("Latin-ASCII");
        static final Map<Integer, String> PLAIN_LATIN = new ConcurrentHashMap<>();

        private Folding() {}
    }

    private Words() {}

    public static List<String> of(String text) {
        List<Word> words = new ArrayList<>();
        locate(text, 0, text.length(), words);
        return folded(words);
    }

    static List<String> folded(List<Word> words) {
        return Values.each(words, Word::folded);
    }

    static void locate(String text, int from, int to, List<Word> words) {
        int at = from;
        while (at < to) {
            int first = text.codePointAt(at);
            int start = at;
            at += Character.charCount(first);
            if (!Character.isLetterOrDigit(first)) {
                continue;
            }
            while (at < to && continues(first, text.codePointAt(at))) {
                at += Character.charCount(text.codePointAt(at));
            }
            if (needsDictionary(first)) {
                segment(text, start, at, words);
            } else {
                words.add(new Word(fold(text.substring(start, at)), start, at));
            }
        }
    }

    private static boolean continues(int first, int next) {
        int type = Character.getType(next);
        boolean mark = type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK
                || next == SOFT_HYPHEN
                || next == SYRIAC_ABBREVIATION;
        return mark
                || (Character.isLetterOrDigit(next)
                        && !standsAlone(first)
                        && !standsAlone(next)
                        && needsDictionary(first) == needsDictionary(next));
    }

    /** Chinese and Japanese are indexed character by character, and found as phrases. */
    private static boolean standsAlone(int character) {
        return character >= 0x3040 && (character <= 0x30FF || Character.isIdeographic(character));
    }

    /** Thai, Lao, Khmer and Burmese have words, but no blanks between them. */
    private static boolean needsDictionary(int character) {
        if (character < FIRST_THAI) {
            return false;
        }
        Icu.require(BEYOND_ASCII);
        return UCharacter.getIntPropertyValue(character, UProperty.LINE_BREAK) == UCharacter.LineBreak.COMPLEX_CONTEXT;
    }

    private static void segment(String text, int from, int to, List<Word> words) {
        int[] places = IntStream.rangeClosed(from, to)
                .filter(at -> at == to || (text.charAt(at) != SOFT_HYPHEN && !isSecondHalfOfAm(text, at, from)))
                .toArray();
        String run = text.substring(from, to)
                .replace("\u0E4D\u0E32", "\u0E33")
                .replace("\u0ECD\u0EB2", "\u0EB3")
                .replace(String.valueOf(SOFT_HYPHEN), "");
        BreakIterator breaks = BreakIterator.getWordInstance(ULocale.ROOT);
        breaks.setText(run);
        for (int start = 0, end = breaks.next(); end != BreakIterator.DONE; start = end, end = breaks.next()) {
            words.add(new Word(fold(run.substring(start, end)), places[start], places[end]));
        }
    }

    /** The vowel AM of Thai and Lao is often typed as two characters, and the dictionaries know it only as one. */
    private static boolean isSecondHalfOfAm(String text, int at, int from) {
        return at > from && (text.startsWith("\u0E4D\u0E32", at - 1) || text.startsWith("\u0ECD\u0EB2", at - 1));
    }

    private static String fold(String word) {
        if (isAscii(word)) {
            return word.toLowerCase(Locale.ROOT);
        }
        Icu.require(BEYOND_ASCII);
        StringBuilder bare = new StringBuilder(word.length());
        Normalizer2.getNFKDInstance().normalize(word).codePoints().forEach(character -> {
            int variant = Folding.VARIANTS.indexOf(character);
            if (variant >= 0) {
                bare.append(Folding.STANDARD.charAt(variant));
            } else if (character > Byte.MAX_VALUE && UScript.getScript(character) == UScript.LATIN) {
                bare.append(Folding.PLAIN_LATIN.computeIfAbsent(
                        character, letter -> Folding.LATIN.transliterate(Character.toString(letter))));
            } else if (!Folding.OPTIONAL.contains(character)) {
                bare.appendCodePoint(character);
            }
        });
        return bare.isEmpty() ? word : UCharacter.foldCase(bare.toString(), true);
    }

    private static boolean isAscii(String word) {
        for (int i = 0; i < word.length(); i++) {
            if (word.charAt(i) > Byte.MAX_VALUE) {
                return false;
            }
        }
        return true;
    }

    /** Each word with a blank on both sides, so that a phrase is a substring exactly where it occurs. */
    public static String spaced(List<String> words) {
        return words.isEmpty() ? "" : " " + String.join("  ", words) + " ";
    }

    public static String term(String word) {
        return truncate(word, LONGEST_TERM);
    }

    /** Whether no longer word has the same term. */
    public static boolean isWholeTerm(String word) {
        return word.length() < LONGEST_TERM - 1;
    }

    public static String truncate(String text, int length) {
        return text.length() <= length
                ? text
                : text.substring(0, Character.isLowSurrogate(text.charAt(length)) ? length - 1 : length);
    }
}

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
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Splits text into words, and folds their case, accents and vowel signs. The index of values keeps what it gives, so a change needs a migration. */
public final class Words {
    /** It neither ends a word nor is part of one. */
    static final char SOFT_HYPHEN = '\u00AD';

    private static final char SYRIAC_ABBREVIATION = '\u070F';
    private static final int FIRST_THAI = 0x0E00;
    private static final String BEYOND_ASCII = "Searching or indexing words beyond ASCII";

    /** Typed in place of an ayn, or a zero-width non-joiner. A word with either inside is read both whole and in parts. */
    private static final Pattern JOINER = Pattern.compile("(?<=[\\p{L}\\p{M}])[\u2018`\u200C](?=\\p{L})");

    /** Takes the offsets of a word. */
    public interface Sink {
        void word(int start, int end);
    }

    /** Loaded with the first word beyond ASCII. */
    private static final class Folding {
        /** Marks that writers leave out at will; ayn and hamza in transliterations; the Arabic stretching stroke. */
        static final UnicodeSet OPTIONAL = new UnicodeSet(
                        "[[[:Mn:]&[[:sc=Zinh:][:sc=Arab:][:sc=Hebr:][:sc=Syrc:][:sc=Samr:][:sc=Mand:]]-[\\u3099\\u309A]]"
                                + "[\\u02B9-\\u02BF\\u0640\\u06E5\\u06E6\\u070F\\u00AD\\u200C\\u200D\\u2060\\uFEFF][:White_Space:]]")
                .freeze();

        /** Arabic letters that are written for each other, and in the same order what they count as. */
        static final String VARIANTS = "\u0671\u0649\u06CC\u06A9\u0629";

        static final String STANDARD = "\u0627\u064A\u064A\u0643\u0647";
        static final Transliterator LATIN = Transliterator.getInstance("Latin-ASCII");
        static final Map<Integer, String> PLAIN_LATIN = new ConcurrentHashMap<>();

        private Folding() {}
    }

    private Words() {}

    /** Returns the words of a text, folded. */
    public static List<String> of(String text) {
        return Values.each(split(text), Words::fold);
    }

    /** Returns the words of a text as they are written. */
    public static List<String> split(String text) {
        List<String> words = new ArrayList<>();
        locate(text, 0, text.length(), (start, end) -> words.add(text.substring(start, end)));
        return words;
    }

    static boolean isJoiner(char character) {
        return character == '\u2018' || character == '`' || character == '\u200C';
    }

    /** Returns a text of the same length, in which no joiner ends a word. Without joiners, that is the same object. */
    public static String joined(String text) {
        boolean hasNone = text.indexOf('`') < 0 && text.indexOf('\u2018') < 0 && text.indexOf('\u200C') < 0;
        return hasNone ? text : JOINER.matcher(text).replaceAll(String.valueOf(SOFT_HYPHEN));
    }

    public static void locate(String text, int from, int to, Sink words) {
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
                words.word(start, at);
            }
        }
    }

    private static boolean continues(int first, int next) {
        return Character.isLetterOrDigit(next)
                ? !standsAlone(first) && !standsAlone(next) && needsDictionary(first) == needsDictionary(next)
                : isMark(next);
    }

    private static boolean isMark(int character) {
        if (character < SOFT_HYPHEN) {
            return false;
        }
        int type = Character.getType(character);
        return type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK
                || character == SYRIAC_ABBREVIATION
                || isInvisible(character);
    }

    /** Whether the character is a soft hyphen or a zero-width joiner, which ends no word and is no part of one. */
    private static boolean isInvisible(int character) {
        return character == SOFT_HYPHEN || character == 0x200D || character == 0x2060 || character == 0xFEFF;
    }

    static boolean isInWord(int character) {
        return Character.isLetterOrDigit(character) || isMark(character);
    }

    /** Chinese and Japanese are indexed character by character, and found as phrases. */
    private static boolean standsAlone(int character) {
        return character >= 0x3040 && (character <= 0x30FF || Character.isIdeographic(character));
    }

    /** Thai, Lao, Khmer and Burmese have words, but no blanks between them. */
    static boolean needsDictionary(int character) {
        if (character < FIRST_THAI) {
            return false;
        }
        Icu.require(BEYOND_ASCII);
        return UCharacter.getIntPropertyValue(character, UProperty.LINE_BREAK) == UCharacter.LineBreak.COMPLEX_CONTEXT;
    }

    private static void segment(String text, int from, int to, Sink words) {
        int[] places = IntStream.rangeClosed(from, to)
                .filter(at -> at == to || (!isInvisible(text.charAt(at)) && !isSecondHalfOfAm(text, at, from)))
                .toArray();
        String run = text.substring(from, to)
                .replace("\u0E4D\u0E32", "\u0E33")
                .replace("\u0ECD\u0EB2", "\u0EB3")
                .replaceAll("[\u00AD\u200D\u2060\uFEFF]", "");
        BreakIterator breaks = BreakIterator.getWordInstance(ULocale.ROOT);
        breaks.setText(run);
        for (int start = 0, end = breaks.next(); end != BreakIterator.DONE; start = end, end = breaks.next()) {
            words.word(places[start], places[end]);
        }
    }

    /** The vowel AM of Thai and Lao is often typed as two characters, and the dictionaries know it only as one. */
    private static boolean isSecondHalfOfAm(String text, int at, int from) {
        return at > from && (text.startsWith("\u0E4D\u0E32", at - 1) || text.startsWith("\u0ECD\u0EB2", at - 1));
    }

    /** Returns the word without its case and accents. That is its key in the index. */
    public static String fold(String word) {
        return foldExcept(word, false, false);
    }

    public static String foldExcept(String word, boolean keepCase, boolean keepAccents) {
        if (isAscii(word)) {
            return keepCase ? word : word.toLowerCase(Locale.ROOT);
        }
        Icu.require(BEYOND_ASCII);
        String plain = keepAccents ? composed(word) : withoutAccents(word);
        return keepCase ? plain : UCharacter.foldCase(plain, true);
    }

    /** Returns the word in Unicode's usual form, without its invisible characters. */
    static String composed(String word) {
        StringBuilder visible = new StringBuilder(word.length());
        word.codePoints().filter(character -> !isInvisible(character)).forEach(visible::appendCodePoint);
        return Normalizer.normalize(visible, Normalizer.Form.NFC);
    }

    private static String withoutAccents(String word) {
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
        return bare.isEmpty() ? word : bare.toString();
    }

    public static boolean isAscii(String word) {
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

    public static String truncate(String text, int length) {
        return text.length() <= length
                ? text
                : text.substring(0, Character.isLowSurrogate(text.charAt(length)) ? length - 1 : length);
    }
}

package io.github.xqrest.fulltext;

import io.github.xqrest.engine.QueryException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.util.automaton.Automata;
import org.apache.lucene.util.automaton.Automaton;
import org.apache.lucene.util.automaton.CharacterRunAutomaton;
import org.apache.lucene.util.automaton.Operations;
import org.apache.lucene.util.automaton.TooComplexToDeterminizeException;
import org.springframework.util.StringUtils;

/** The wildcards of XQuery Full Text: {@code .}, {@code .?}, {@code .*}, {@code .+} and <code>.{2,4}</code>. A backslash escapes. */
public final class Wildcards {
    private static final Pattern SYNTAX = Pattern.compile("(?s)\\\\(.?)|\\.(?:[?*+]|\\{(\\d++),(\\d++)}|(\\{))?");
    private static final int MOST_CHARACTERS = 200;

    private Wildcards() {}

    /**
     * Translates from the notation in which {@code *} stands for any characters.
     *
     * @param questionMarks whether {@code ?} stands for one character, and is not punctuation
     */
    public static String ofGlob(String glob, boolean questionMarks) {
        String stars = glob.replaceAll("[.\\\\]", "\\\\$0").replaceAll("\\*+", ".*");
        return questionMarks ? stars.replace("?", ".{1,1}") : stars.replace("?", "\\?");
    }

    /** Splits a query into words, of which the wildcards are parts. */
    static List<String> split(String text) {
        String shadow = SYNTAX.matcher(text).replaceAll(found -> {
            if ("".equals(found.group(1)) || found.group(4) != null) {
                throw QueryException.of(
                        "err:FTDY0020",
                        "The wildcards in '" + StringUtils.truncate(text)
                                + "' are not valid. A range is written as .{2,4}, and a backslash needs a character after it.");
            }
            String escaped = found.group(1);
            return escaped == null
                    ? "x".repeat(found.group().length())
                    : Matcher.quoteReplacement((Words.isInWord(escaped.codePointAt(0)) ? "x" : " ") + escaped);
        });
        List<String> words = new ArrayList<>();
        int[] lastEnd = {-1};
        Words.locate(shadow, 0, shadow.length(), (start, end) -> {
            String word = text.substring(start, end);
            // In scripts without blanks, a wildcard belongs to the word that it touches.
            boolean joins = start == lastEnd[0]
                    && (word.startsWith(".")
                            || literalsOf(words.get(words.size() - 1)).isEmpty());
            words.add(joins ? words.remove(words.size() - 1) + word : word);
            lastEnd[0] = end;
        });
        return words;
    }

    /** Returns the word without its wildcards and backslashes. */
    static String literalsOf(String word) {
        return SYNTAX.matcher(word).replaceAll("$1");
    }

    /** Returns what stands before the first wildcard. */
    static String startOf(String word) {
        return literalsOf(word.substring(0, word.indexOf('.')));
    }

    /** Returns a test for words that have been through the same conversion as is given here for the literal parts. */
    static Predicate<String> compile(String word, UnaryOperator<String> conversion) {
        List<Automaton> parts = new ArrayList<>();
        int at = 0;
        for (MatchResult found : SYNTAX.matcher(word)
                .results()
                .filter(one -> one.group(1) == null)
                .toList()) {
            parts.add(Automata.makeString(conversion.apply(literalsOf(word.substring(at, found.start())))));
            parts.add(anyCharacters(found));
            at = found.end();
        }
        parts.add(Automata.makeString(conversion.apply(literalsOf(word.substring(at)))));
        try {
            CharacterRunAutomaton automaton = new CharacterRunAutomaton(
                    Operations.determinize(Operations.concatenate(parts), Operations.DEFAULT_DETERMINIZE_WORK_LIMIT));
            return automaton::run;
        } catch (TooComplexToDeterminizeException tooComplex) {
            throw QueryLimits.exceeded("The word '" + StringUtils.truncate(word) + "' has too many wildcards.");
        }
    }

    private static Automaton anyCharacters(MatchResult wildcard) {
        Automaton one = Automata.makeAnyChar();
        if (wildcard.group(2) != null) {
            BigInteger least = new BigInteger(wildcard.group(2));
            BigInteger most = new BigInteger(wildcard.group(3));
            if (least.max(most).compareTo(BigInteger.valueOf(MOST_CHARACTERS)) > 0) {
                throw QueryLimits.exceeded("A wildcard can count up to " + MOST_CHARACTERS + " characters.");
            }
            return Operations.repeat(one, least.intValue(), most.intValue());
        }
        return switch (wildcard.group()) {
            case ".?" -> Operations.optional(one);
            case ".*" -> Automata.makeAnyString();
            case ".+" -> Operations.repeat(one, 1);
            default -> one;
        };
    }
}

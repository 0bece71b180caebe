package io.github.xqrest.engine.syntax;

import java.util.regex.Pattern;

/**
 * Scans XQuery text that may not parse. Only a parser can tell a string from the content of an element, so a string is taken to end at the
 * next declaration at the latest.
 */
final class SourceText {
    private static final Pattern DECLARATION = Pattern.compile("}\\s*;|\\n\\s*declare\\s");

    private SourceText() {}

    /** Blanks out comments and string constructors. An unclosed comment or constructor is left in. */
    static String withoutComments(String text) {
        return blanked(text, false);
    }

    /** Blanks out all text that is surely not code: comments, closed or not, and the content of strings. */
    static String skeleton(String text) {
        return blanked(text, true);
    }

    private static String blanked(String text, boolean all) {
        char[] code = text.toCharArray();
        int at = 0;
        while (at < code.length) {
            int end = endOfString(text, at);
            if (end > at && (all || code[at] == '`')) {
                blank(code, at + 1, end - 1);
            } else if (text.startsWith("(:", at)) {
                end = endOfComment(text, at);
                end = end < 0 && all ? code.length : end;
                blank(code, at, end);
            }
            at = Math.max(end, at + 1);
        }
        return new String(code);
    }

    /** Replaces all characters of the range but line breaks with spaces. */
    static void blank(char[] code, int from, int to) {
        for (int at = from; at < to; at++) {
            code[at] = code[at] == '\n' ? '\n' : ' ';
        }
    }

    private static int endOfString(String text, int start) {
        char first = text.charAt(start);
        if (first == '"' || first == '\'') {
            int quote = text.indexOf(first, start + 1);
            return quote < 0 || DECLARATION.matcher(text).region(start, quote).find() ? -1 : quote + 1;
        }
        int close = text.startsWith("``[", start) ? text.indexOf("]``", start) : -1;
        return close < 0 ? -1 : close + 3;
    }

    static int endOfComment(String text, int start) {
        int depth = 0;
        for (int at = start; at < text.length(); at++) {
            int step = text.startsWith("(:", at) ? 1 : text.startsWith(":)", at) ? -1 : 0;
            depth += step;
            at += Math.abs(step);
            if (depth == 0) {
                return at + 1;
            }
        }
        return -1;
    }
}

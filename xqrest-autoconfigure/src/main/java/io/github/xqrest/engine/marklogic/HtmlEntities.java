package io.github.xqrest.engine.marklogic;

import io.github.xqrest.engine.syntax.ModuleParser;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.expr.parser.Tokenizer;
import org.springframework.web.util.HtmlUtils;

/** Expands HTML's named entities, such as {@code &nbsp;}, which XQuery lacks. */
final class HtmlEntities {
    private static final Set<String> OF_XML = Set.of("&lt;", "&gt;", "&amp;", "&quot;", "&apos;");
    private static final Map<String, String> VERBATIM = Map.of("<![CDATA[", "]]>", "<!--", "-->", "<?", "?>");
    private static final int LONGEST = 10;

    private HtmlEntities() {}

    static String expand(String literal) {
        StringBuilder expanded = new StringBuilder(literal);
        for (int at = expanded.indexOf("&"); at >= 0; at = expanded.indexOf("&", at + 1)) {
            expandAt(expanded, at);
        }
        return expanded.toString();
    }

    /**
     * Expands the entities up to the next tag or enclosed expression. The parser calls this method just before Saxon reads the text of a
     * constructor, which Saxon does privately, straight from the tokenizer. No line break is added or lost.
     */
    static void expandAhead(ModuleParser parser) {
        Tokenizer tokenizer = parser.getTokenizer();
        String input = tokenizer.input;
        int start = tokenizer.inputOffset;
        int end = endOfText(input, start);
        if (end <= start || input.substring(start, end).indexOf('&') < 0) {
            return;
        }
        StringBuilder text = new StringBuilder(input.substring(start, end));
        for (int at = 0; at < text.length(); at++) {
            if (text.charAt(at) == '&') {
                expandAt(text, at);
            } else if (text.charAt(at) == '<') {
                at = Math.max(at, endOfVerbatim(text.toString(), at) - 1);
            }
        }
        // The tokenizer remembers the length of its input.
        tokenizer.input =
                input.substring(0, start) + text + input.substring(end) + " ".repeat(end - start - text.length());
        parser.noteShortening(start + text.length(), end - start - text.length());
    }

    private static int endOfText(String input, int start) {
        int at = start;
        while (at < input.length()) {
            char next = input.charAt(at);
            if (input.startsWith("{{", at) || input.startsWith("{}", at)) {
                at += 2;
            } else if (next == '<' && endOfVerbatim(input, at) > at) {
                at = endOfVerbatim(input, at);
            } else if (next == '{' || (next == '<' && at > start) || input.startsWith("</", at)) {
                return at;
            } else {
                at++;
            }
        }
        return input.length();
    }

    /** Returns the end of the CDATA section, comment or processing instruction that starts at the offset, or -1. */
    private static int endOfVerbatim(String text, int at) {
        for (Map.Entry<String, String> kind : VERBATIM.entrySet()) {
            int end = text.startsWith(kind.getKey(), at) ? text.indexOf(kind.getValue(), at) : -1;
            if (end >= 0) {
                return end + kind.getValue().length();
            }
        }
        return -1;
    }

    private static void expandAt(StringBuilder text, int at) {
        int end = text.indexOf(";", at) + 1;
        if (end > at && end - at <= LONGEST) {
            String entity = text.substring(at, end);
            if (entity.matches("&\\w+;") && !OF_XML.contains(entity)) {
                text.replace(at, end, HtmlUtils.htmlUnescape(entity));
            }
        }
    }
}

package io.github.xqrest.engine.syntax;

import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.instruct.FixedAttribute;
import net.sf.saxon.expr.parser.Tokenizer;
import net.sf.saxon.value.Whitespace;

/**
 * Edits the text ahead of the tokenizer where Saxon misreads a direct element constructor. Saxon reads constructors in private methods,
 * which cannot be overridden. No edit moves a character, so positions stay true.
 */
final class ConstructorText {
    /** Stands for two opening braces in an attribute. XML has no such character, so no code can bring it. */
    private static final String BRACE = "\uFFFE\uFFFE";

    private final Tokenizer tokens;
    private final boolean keepsBlanks;
    private int at;
    private char quote;

    /** The tokenizer must stand at the name of the element. */
    ConstructorText(Tokenizer tokens, boolean keepsBlanks) {
        this.tokens = tokens;
        this.keepsBlanks = keepsBlanks;
        this.at = tokens.inputOffset;
        readStartTag();
    }

    Tokenizer tokens() {
        return tokens;
    }

    /** Goes on after an enclosed expression of an attribute, which only the parser can find the end of. */
    void resumeAfterExpression() {
        if (quote != 0) {
            at = tokens.inputOffset + 1;
            if (readValue()) {
                readStartTag();
            }
        }
    }

    private void readStartTag() {
        for (int name = at; at < tokens.input.length(); ) {
            char next = tokens.input.charAt(at++);
            if (next == '>') {
                if (tokens.input.charAt(at - 2) != '/') {
                    mergeEmptyExpressions();
                }
                return;
            }
            if (next == '"' || next == '\'') {
                if (tokens.input.substring(name, at - 1).matches("(?s).*\\sxmlns(:\\S*?)?\\s*=\\s*")) {
                    at = Math.max(at, tokens.input.indexOf(next, at) + 1);
                } else {
                    quote = next;
                    if (!readValue()) {
                        return;
                    }
                }
                name = at;
            }
        }
    }

    /** Saxon takes the second of two opening braces for the start of an expression. Returns whether the value has ended. */
    private boolean readValue() {
        while (at < tokens.input.length()) {
            char next = tokens.input.charAt(at++);
            if (next == quote && !isAt(quote, at)) {
                quote = 0;
                return true;
            }
            if (next == quote) {
                at++;
            } else if (next == '{' && isAt('{', at)) {
                overwrite(at++ - 1, BRACE);
            } else if (next == '{' && !isAt('}', afterBlanksAndComments(at))) {
                return false;
            } else if (next == '{') {
                at = afterBlanksAndComments(at) + 1;
            }
        }
        return false;
    }

    /** Gives an attribute its opening braces back. */
    static void restoreBraces(FixedAttribute attribute) {
        if (attribute.getSelect() instanceof StringLiteral text) {
            attribute.setSelect(restored(text));
        }
        for (Operand part : attribute.getSelect().operands()) {
            if (part.getChildExpression() instanceof StringLiteral text) {
                part.setChildExpression(restored(text));
            }
        }
    }

    private static Expression restored(StringLiteral text) {
        return text.stringify().contains(BRACE)
                ? new StringLiteral(text.stringify().replace(BRACE, "{"))
                : text;
    }

    /** Saxon crashes where content starts with an empty enclosed expression and another follows, so the two become one. */
    private void mergeEmptyExpressions() {
        int open = afterBoundary(at);
        while (opensExpression(open)) {
            int close = afterBlanksAndComments(open + 1);
            int next = afterBoundary(close + 1);
            if (!isAt('}', close) || !opensExpression(next)) {
                return;
            }
            overwrite(close, " ");
            overwrite(next, " ");
        }
    }

    private boolean opensExpression(int offset) {
        return isAt('{', offset) && !isAt('{', offset + 1);
    }

    private int afterBoundary(int offset) {
        int end = offset;
        while (!keepsBlanks && end < tokens.input.length() && Whitespace.isWhite(tokens.input.charAt(end))) {
            end++;
        }
        return end;
    }

    private int afterBlanksAndComments(int offset) {
        return Prolog.afterBlanksAndComments(tokens.input, offset);
    }

    private boolean isAt(char character, int offset) {
        return offset < tokens.input.length() && tokens.input.charAt(offset) == character;
    }

    private void overwrite(int offset, String text) {
        tokens.input = tokens.input.substring(0, offset) + text + tokens.input.substring(offset + text.length());
    }
}

package io.github.xqrest.engine.syntax;

import java.util.ArrayDeque;
import java.util.Deque;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.Tokenizer;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.XPathException;

/** Lets a subclass put generated text in front of the next token, so that Saxon parses a form in terms of others. */
public abstract class InsertingParser extends DeclarationParser {
    /** The tokenizers to go back to when the generated text in front of them has been read. */
    private final Deque<Tokenizer> suspended = new ArrayDeque<>();

    private int depth;

    InsertingParser(QueryModule module, Outline outline) {
        super(module, outline);
    }

    /** Returns how many single expressions are open. */
    final int depth() {
        return depth;
    }

    /** Has generated text read before the current token. Its last token must be one that needs no look ahead. */
    final void insert(String text) throws XPathException {
        Tokenizer generated = new Tokenizer();
        generated.isXQuery = true;
        generated.languageLevel = languageVersion;
        generated.tokenize(text, 0, -1);
        outline().positions().noteGenerated(generated, t);
        suspended.push(t);
        t = generated;
    }

    /** Tests the first character after the token that the tokenizer has looked ahead at. */
    final boolean isNextCharacter(char wanted) {
        int next = Prolog.afterBlanksAndComments(t.input, t.inputOffset);
        return next < t.input.length() && t.input.charAt(next) == wanted;
    }

    @Override
    public Expression parseExprSingle() throws XPathException {
        depth++;
        try {
            return parseOneExpression();
        } catch (XPathException error) {
            throw error.maybeWithLocation(makeLocation());
        } finally {
            depth--;
        }
    }

    /** Parses a single expression, within the count of {@link #depth}. */
    Expression parseOneExpression() throws XPathException {
        return super.parseExprSingle();
    }

    @Override
    public void nextToken() throws XPathException {
        if (!suspended.isEmpty() && t.peekAhead() == Token.EOF) {
            t = suspended.pop();
        } else {
            super.nextToken();
            afterToken();
        }
    }

    /** Is called once for each token, when it has become the current one. */
    abstract void afterToken() throws XPathException;

    @Override
    protected void resetAfterFault() {
        super.resetAfterFault();
        suspended.clear();
    }
}

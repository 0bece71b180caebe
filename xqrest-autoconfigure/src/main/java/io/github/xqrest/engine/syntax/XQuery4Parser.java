package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Unsupported;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison20;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.RangeExpression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.expr.instruct.UserFunctionParameter;
import net.sf.saxon.expr.parser.OperatorInfo;
import net.sf.saxon.expr.parser.OperatorSymbol;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.AnnotationList;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * Parses the forms of XQuery 4.0 that code for BaseX commonly has. Each is an error in 3.1, and becomes an expression of 3.1. Saxon's own
 * 4.0 stays switched off, and whatever it refuses is reported by name. See also {@link ForEntries} and {@link DefaultParameters}.
 * {@link FullTextSyntax} and {@link ScoreSyntax} use the same hooks.
 */
public abstract class XQuery4Parser extends InsertingParser {
    /** In Saxon's numbers, {@code otherwise} binds tighter than a comparison, and {@code ||} tighter still. */
    private static final int OTHERWISE = 7;

    private static final Pattern NEEDS_4 =
            Pattern.compile("(.+?) (?:requires?|is recognized only when|is not allowed .* unless) (?:X\\w+ )?4\\.0.*");
    private static final Token FUNCTION = new Token.NameToken("function");

    @SuppressWarnings("this-escape") // The constructor only stores the reference.
    private final ForEntries entries = new ForEntries(this);

    @SuppressWarnings("this-escape") // Likewise.
    private final GroupOrder groups = new GroupOrder(this);

    @SuppressWarnings("this-escape") // Likewise.
    private final FullTextSyntax fullText = new FullTextSyntax(this);

    @SuppressWarnings("this-escape") // Likewise.
    private final ScoreSyntax scores = new ScoreSyntax(this);

    /** The depth of the operand that is being read on its own, and the least precedence of its operators. */
    private int depthOfOperand = -1;

    private int precedenceOfOperand;

    /** Runs after the next {@link #parseExpression}, which Saxon calls in the middle of a larger form. */
    private @Nullable Continuation afterExpression;

    private interface Continuation {
        Expression apply(Expression parsed) throws XPathException;
    }

    XQuery4Parser(QueryModule module, Outline outline) {
        super(module, outline);
    }

    @Override
    public Expression parseExprSingle() throws XPathException {
        return scores.afterExpression(entries.afterExpression(super.parseExprSingle()));
    }

    @Override
    Expression parseOneExpression() throws XPathException {
        scores.afterToken();
        return isKeyword("if") && t.peekAhead() == Token.LPAREN ? parseIf() : super.parseOneExpression();
    }

    @Override
    public Expression parseExpression() throws XPathException {
        Continuation then = afterExpression;
        afterExpression = null;
        Expression parsed = super.parseExpression();
        return then == null ? parsed : then.apply(parsed);
    }

    @Override
    void afterToken() throws XPathException {
        entries.afterToken();
        groups.afterToken();
        fullText.afterToken();
        scores.afterToken();
    }

    /** The first token of an attribute's expression does not come from {@link #nextToken}. */
    @Override
    protected Expression parseFLWORExpression() throws XPathException {
        entries.afterToken();
        return scores.afterFlwor(super.parseFLWORExpression());
    }

    @Override
    protected StructuredQName readVariableName() throws XPathException {
        entries.beforeVariable();
        return scores.afterVariable(super.readVariableName());
    }

    @Override
    protected SequenceType readOptionalAsClause(SequenceType absent) throws XPathException {
        scores.beforeType();
        return super.readOptionalAsClause(absent);
    }

    @Override
    void readFullTextOption() throws XPathException {
        fullText.parseDeclaration();
    }

    /** Saxon tries {@code count} first for each clause of a FLWOR expression that binds no variable. */
    @Override
    public boolean tryKeyword(String keyword) throws XPathException {
        if (keyword.equals("count")) {
            groups.beforeClause();
        }
        return super.tryKeyword(keyword);
    }

    @Override
    public boolean tryKeywordPair(String first, String second) throws XPathException {
        boolean found = super.tryKeywordPair(first, second);
        if (found && first.equals("group")) {
            groups.afterGroupKeywords();
        }
        return found;
    }

    @Override
    protected void resetAfterFault() {
        super.resetAfterFault();

        entries.reset();
        groups.reset();
        scores.reset();
        afterExpression = null;
    }

    /** Parses a conditional that may have braces, and may lack its {@code else}. */
    private Expression parseIf() throws XPathException {
        int start = t.currentTokenStartOffset;
        nextToken();
        readToken(Token.LPAREN);
        Expression condition = parseExpression();
        readToken(Token.RPAREN);
        boolean braced = t.currentToken == Token.LCURLY;
        if (!braced) {
            readKeyword("then");
        }
        Expression then = parseBranch(braced);
        // After braces, any other else belongs to a conditional further out.
        boolean hasElse =
                isKeyword("else") && (!braced || t.peekAhead() == Token.LCURLY || isKeyword(t.peekAhead(), "if"));
        if (hasElse) {
            nextToken();
        }
        Expression choice = Choose.makeConditional(
                condition,
                then,
                hasElse ? parseBranch(braced && t.currentToken == Token.LCURLY) : Literal.makeEmptySequence());
        setLocation(choice, start);
        return makeTracer(choice, null);
    }

    private Expression parseBranch(boolean braced) throws XPathException {
        int start = t.currentTokenStartOffset;
        Expression branch = makeTracer(braced ? parseEnclosed() : parseExprSingle(), null);
        setLocation(branch, start);
        return branch;
    }

    final Expression parseEnclosed() throws XPathException {
        readToken(Token.LCURLY);
        Expression content = t.currentToken == Token.RCURLY ? Literal.makeEmptySequence() : parseExpression();
        readToken(Token.RCURLY);
        return content;
    }

    @Override
    protected Expression parseSwitchExpression() throws XPathException {
        boolean[] braced = {false};
        if (t.peekAhead() == Token.LPAREN && isNextCharacter(')')) {
            nextToken();
            nextToken();
            braced[0] = skipOpeningBrace();
            insert("switch (Q{" + Namespaces.FN + "}true()");
        } else {
            afterExpression = operand -> {
                braced[0] = skipOpeningBrace();
                return operand;
            };
        }
        Expression choice = super.parseSwitchExpression();
        return braced[0] ? beforeClosingBrace(choice) : choice;
    }

    @Override
    protected Expression parseTypeswitchExpression() throws XPathException {
        boolean[] braced = {false};
        afterExpression = operand -> {
            braced[0] = skipOpeningBrace();
            return operand;
        };
        Expression choice = super.parseTypeswitchExpression();
        return braced[0] ? beforeClosingBrace(choice) : choice;
    }

    /** Makes one token of a closing parenthesis and the brace after it. */
    private boolean skipOpeningBrace() throws XPathException {
        boolean braced = t.currentToken == Token.RPAREN && t.peekAhead() == Token.LCURLY;
        if (braced) {
            nextToken();
            t.currentToken = Token.RPAREN;
        }
        return braced;
    }

    private Expression beforeClosingBrace(Expression parsed) throws XPathException {
        readToken(Token.RCURLY);
        return parsed;
    }

    /** Saxon calls this again for each operator that binds tighter than the last, so it never gets to {@code otherwise} itself. */
    @Override
    public Expression parseBinaryExpression(Expression first, int precedence) throws XPathException {
        if (precedence > OTHERWISE || depth() == depthOfOperand) {
            return super.parseBinaryExpression(
                    first, depth() == depthOfOperand ? Math.max(precedence, precedenceOfOperand) : precedence);
        }
        Expression left = super.parseBinaryExpression(first, OTHERWISE + 1);
        while (t.currentToken != FullTextSyntax.CONTAINS_TEXT && tryKeyword("otherwise")) {
            int start = t.currentTokenStartOffset;
            left = new SpecialCalls(this).otherwise(left, parseOperand(OTHERWISE + 1), start);
        }
        if (t.currentToken == FullTextSyntax.CONTAINS_TEXT) {
            left = fullText.parseContains(left, this::parseOperand);
            if (OperatorInfo.operatorPrecedence(t.currentToken.getOperatorSymbol()) >= OTHERWISE) {
                grumble("A 'contains text' expression needs parentheses here");
            }
        }
        return super.parseBinaryExpression(left, precedence);
    }

    /** Parses an expression whose operators have at least this precedence. */
    private Expression parseOperand(int precedence) throws XPathException {
        int outerDepth = depthOfOperand;
        int outerPrecedence = precedenceOfOperand;
        depthOfOperand = depth() + 1;
        precedenceOfOperand = precedence;
        try {
            return parseExprSingle();
        } finally {
            depthOfOperand = outerDepth;
            precedenceOfOperand = outerPrecedence;
        }
    }

    @Override
    protected Expression parseBasicStep(boolean firstInPattern) throws XPathException {
        if (t.currentToken instanceof Token.StringTemplate template) {
            return parseTemplate(template);
        }
        if ((isKeyword("fn") || isKeyword("function")) && t.peekAhead() == Token.LCURLY) {
            return parseFunctionOfFocus();
        }
        if (isKeyword("fn") && t.peekAhead() == Token.LPAREN && isSignature()) {
            t.currentToken = FUNCTION;
        }
        Expression step = super.parseBasicStep(firstInPattern);
        // The token after a direct constructor does not come from nextToken.
        fullText.afterToken();
        scores.afterToken();
        return step;
    }

    /** Tells an inline function from the call of a function that is named {@code fn}. */
    private boolean isSignature() {
        int at = t.inputOffset;
        for (int open = 1; open > 0 && at < t.input.length(); at = Prolog.afterBlanksAndComments(t.input, at + 1)) {
            open += t.input.charAt(at) == '(' ? 1 : t.input.charAt(at) == ')' ? -1 : 0;
        }
        return t.input.startsWith("{", at) || t.input.startsWith("as", at) && !t.input.startsWith("ascending", at);
    }

    @Override
    public ItemType parseItemType() throws XPathException {
        if (isKeyword("fn") && t.peekAhead() == Token.LPAREN) {
            t.currentToken = FUNCTION;
        }
        return super.parseItemType();
    }

    /** The focus of XQuery 3.1 is one item, so such a function refuses a sequence. */
    private Expression parseFunctionOfFocus() throws XPathException {
        int start = t.currentTokenStartOffset;
        UserFunctionParameter focus = new UserFunctionParameter();
        focus.setVariableQName(new StructuredQName("", Namespaces.INTERNAL, "focus"));
        focus.setRequiredType(SequenceType.SINGLE_ITEM);
        focus.setSlotNumber(0);
        nextToken();
        if (t.peekAhead() != Token.RCURLY) {
            afterExpression =
                    body -> placed(new ForEach(placed(new LocalVariableReference(focus), start), body), start);
        }
        return parseInlineFunctionBody(
                AnnotationList.EMPTY, new ArrayList<>(List.of(focus)), SequenceType.ANY_SEQUENCE);
    }

    private Expression parseTemplate(Token.StringTemplate template) throws XPathException {
        int start = t.currentTokenStartOffset;
        List<Expression> parts = new ArrayList<>();
        StringBuilder text = new StringBuilder();
        t.reposition(template.getStartOffset());
        for (char next = t.nextChar(); next != '`' || t.peekChar() == '`'; next = t.nextChar()) {
            if ("`{}".indexOf(next) >= 0 && t.peekChar() == next) {
                text.append(t.nextChar());
            } else if (next == '{') {
                parts.add(new StringLiteral(text.toString()));
                text.setLength(0);
                t.startEmbeddedExpression();
                if (t.currentToken != Token.EOF) {
                    parts.add(joined(parseExpression(), " ", start));
                    expect(Token.EOF);
                }
                t.endEmbeddedExpression();
            } else if (next == 0 || next == '}') {
                grumble(next == 0 ? "The string template has no end" : "A brace in a string template is written twice");
            } else {
                text.append(next);
            }
        }
        template.close();
        parts.add(new StringLiteral(text.toString()));
        return joined(placed(Block.makeBlock(parts), start), "", start);
    }

    private Expression joined(Expression values, String separator, int offset) {
        return newCall(Namespaces.FN, "string-join", offset, values, placed(new StringLiteral(separator), offset));
    }

    @Override
    protected Expression parseLookup(Expression base) throws XPathException {
        if (!(t.peekAhead() instanceof Token.StringLiteral) && t.peekAhead() != Token.DOLLAR) {
            return super.parseLookup(base);
        }
        int start = t.currentTokenStartOffset;
        nextToken();
        Expression key = t.currentToken == Token.DOLLAR
                ? resolveVariableReference(start, parseEQName())
                : parseStringLiteral(false);
        return placed(env.getConfiguration().makeLookupExpression(base, key, false), start);
    }

    /** Reads {@code [1 to 3]} and {@code [1, 3]} as positions. With fewer than two numbers, that is what they mean in 3.1. */
    @Override
    protected Expression parsePredicate() throws XPathException {
        int start = t.currentTokenStartOffset;
        Expression predicate = super.parsePredicate();
        boolean ofPositions = predicate instanceof RangeExpression
                || (predicate instanceof Block
                        && Expressions.children(predicate).stream()
                                .allMatch(part -> part instanceof RangeExpression
                                        || (part instanceof Literal number
                                                && number.getGroundedValue() instanceof NumericValue)));
        return ofPositions
                ? placed(
                        new GeneralComparison20(
                                newCall(Namespaces.FN, "position", start), OperatorSymbol.EQUALS, predicate),
                        start)
                : predicate;
    }

    @Override
    public Expression parseFunctionArgument() throws XPathException {
        if (t.currentToken instanceof Token.NameToken && t.peekAhead() == Token.COLON_EQUALS) {
            throw refuse(Unsupported.XQUERY_4, "a keyword argument");
        }
        return super.parseFunctionArgument();
    }

    @Override
    protected void checkLanguageVersion40(String feature) throws XPathException {
        throw refuse(Unsupported.XQUERY_4, feature);
    }

    /** Saxon's advice to enable 4.0 cannot be followed here. */
    @Override
    protected void grumble(String message, @Nullable StructuredQName code, int offset) throws XPathException {
        Matcher newer = NEEDS_4.matcher(message);
        if (newer.matches()) {
            throw refuse(Unsupported.XQUERY_4, StringUtils.uncapitalize(newer.group(1)));
        }
        super.grumble(message, code, offset);
    }
}

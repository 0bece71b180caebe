package io.github.xqrest.engine.syntax;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.resources.WithParsingOption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.ma.arrays.ArrayItemType;
import net.sf.saxon.ma.map.MapType;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** Parses the extensions that every module may use: updates, and the syntax of other engines that standard XQuery would refuse. */
public class ModuleParser extends XQuery4Parser {
    private static final Pattern JSON_DOCUMENT = Pattern.compile("document-node\\s*\\(\\s*((?:object|array)-node)");
    private static final String PARSING_OPTION = "db:(chop|stripws|xinclude)\\s++[\"']?(\\w++)";
    private static final Pattern PRAGMAS = Pattern.compile("(?s)(?:\\(#.*?#\\)\\s*+)++");

    @SuppressWarnings("this-escape") // The constructor only stores the reference.
    private final UpdateSyntax updates = new UpdateSyntax(this);

    @SuppressWarnings("this-escape") // Likewise.
    private final PerMatchCalls perMatch = new PerMatchCalls(this);

    private int depthOfMapEntries = -1;
    private boolean afterGlobalName;
    private boolean inBracedValue;

    public ModuleParser(QueryModule module, Outline outline) {
        super(module, outline);
    }

    /** Whether this dialect treats a standard function as an effect. */
    public boolean isEffect(StructuredQName function) {
        return false;
    }

    /** Gives a parsed expression the meaning that it has in this dialect. Its operands have been adapted already. */
    public Expression adapt(Expression expression) {
        return expression;
    }

    /** Like {@link #adapt}, for a call that has been linked. */
    public Expression adaptCall(Expression call, StructuredQName function, Supplier<List<SequenceType>> parameters) {
        return call;
    }

    /** Whether a missing document is the empty sequence rather than an error, and a value is converted to the type of its variable. */
    public boolean isLenient() {
        return false;
    }

    @Override
    Expression parseOneExpression() throws XPathException {
        if (updates.isAtExpression()) {
            return updates.parseExpression();
        }
        return super.parseOneExpression();
    }

    @Override
    public Expression parseExprSingle() throws XPathException {
        if (inBracedValue) {
            inBracedValue = false;
            Expression value = parseExpression();
            readToken(Token.RCURLY);
            return value;
        }
        Expression expression = super.parseExprSingle();
        if (t.currentToken == Token.COLON_EQUALS && depth() == depthOfMapEntries) {
            t.currentToken = Token.COLON;
        }
        return expression;
    }

    /** eXist still reads an early draft, in which the value of a global variable stands in braces. */
    @Override
    protected SequenceType readOptionalAsClause(SequenceType absent) throws XPathException {
        boolean ofVariable = afterGlobalName;
        afterGlobalName = false;
        SequenceType type = super.readOptionalAsClause(absent);
        if (ofVariable && t.currentToken == Token.LCURLY) {
            t.currentToken = Token.COLON_EQUALS;
            inBracedValue = true;
        }
        return type;
    }

    /** Older engines write {@code :=} between key and value. */
    @Override
    protected Expression parseMapConstructor() throws XPathException {
        int outer = depthOfMapEntries;
        depthOfMapEntries = depth();
        try {
            return super.parseMapConstructor();
        } finally {
            depthOfMapEntries = outer;
        }
    }

    @Override
    protected ItemType parseMapItemType() throws XPathException {
        return tryEmptyParentheses() || trySkippingParameters() ? MapType.ANY_MAP_TYPE : super.parseMapItemType();
    }

    @Override
    protected ItemType parseArrayItemType() throws XPathException {
        return tryEmptyParentheses() || trySkippingParameters()
                ? ArrayItemType.ANY_ARRAY_TYPE
                : super.parseArrayItemType();
    }

    /** eXist checks nothing of what a map or array type says between its parentheses, so code has all kinds of things there. */
    private boolean trySkippingParameters() throws XPathException {
        if (!has(Profile.Switch.EXIST_EXPRESSIONS)) {
            return false;
        }
        nextToken();
        int open = 0;
        do {
            open += t.currentToken == Token.LPAREN ? 1 : t.currentToken == Token.RPAREN ? -1 : 0;
            nextToken();
        } while (open > 0 && t.currentToken != Token.EOF);
        return true;
    }

    /** Reads a name and {@code ()}, if they come next. The tokenizer has looked ahead as far as the opening parenthesis. */
    protected final boolean tryEmptyParentheses() throws XPathException {
        boolean empty = isNextCharacter(')');
        if (empty) {
            nextToken();
            readToken(Token.LPAREN);
            readToken(Token.RPAREN);
        }
        return empty;
    }

    @Override
    protected Expression parseSimpleMappingExpression() throws XPathException {
        return updates.parseTransformsOf(super.parseSimpleMappingExpression());
    }

    @Override
    protected Expression parseArrowPostfix(Expression operand) throws XPathException {
        return updates.parseTransformsOf(super.parseArrowPostfix(operand));
    }

    @Override
    protected Expression parseBasicStep(boolean firstInPattern) throws XPathException {
        if (t.currentToken == Token.LCURLY) {
            return parseMapConstructor();
        }
        if (t.currentToken instanceof Token.NameToken name
                && t.peekAhead() == Token.LCURLY
                && isJsonNode(name.getValue())) {
            throw refuse(Unsupported.JSON_NODES, name.getValue());
        }
        return super.parseBasicStep(firstInPattern);
    }

    @Override
    public ItemType parseItemType() throws XPathException {
        if (t.currentToken instanceof Token.NameToken name) {
            if (isJsonNode(name.getValue())) {
                throw refuse(Unsupported.JSON_NODES, name.getValue());
            }
            Matcher document = JSON_DOCUMENT.matcher(t.input).region(t.currentTokenStartOffset, t.input.length());
            if (document.lookingAt()) {
                throw refuse(Unsupported.JSON_NODES, document.group(1));
            }
            if (name.getValue().startsWith("sem:")) {
                throw refuse(Unsupported.RDF, name.getValue());
            }
        }
        return super.parseItemType();
    }

    private static boolean isJsonNode(String name) {
        return name.endsWith("-node") && name.matches("(object|array|number|boolean|null)-node");
    }

    @Override
    public Expression parseFunctionCall(String name, @Nullable Expression firstArgument) throws XPathException {
        int colon = name.indexOf(':');
        if (!scanOnly
                && colon > 0
                && !name.startsWith("Q{")
                && module.checkURIForPrefix(name.substring(0, colon)) == null) {
            module.declarePrologNamespace(
                    name.substring(0, colon), NamespaceUri.of(Namespaces.UNDECLARED + name.substring(0, colon)));
        }
        int offset = t.currentTokenStartOffset;
        PerMatchCalls.OpenCall matches = scanOnly ? null : perMatch.open(name);
        if (matches != null) {
            declareRangeVariable(matches.loop());
            Expression call = super.parseFunctionCall(name, firstArgument);
            undeclareRangeVariable();
            return perMatch.expand(call, matches, offset);
        }
        Expression call = noted(super.parseFunctionCall(name, firstArgument));
        return scanOnly ? call : new SpecialCalls(this).expand(call, offset);
    }

    @Override
    public Expression resolveVariableReference(int offset, StructuredQName name) throws XPathException {
        if (!scanOnly
                && catchDepth > 0
                && name.equals(NamespaceUri.ERR.qName("additional"))
                && has(Profile.Switch.BASEX_ERRORS)) {
            List<Expression> parts = new ArrayList<>();
            for (String part : List.of("code", "description", "module", "line-number", "column-number")) {
                parts.add(super.resolveVariableReference(offset, NamespaceUri.ERR.qName(part)));
            }
            return newCall(Namespaces.INTERNAL, "error-report", offset, parts.toArray(Expression[]::new));
        }
        Expression ofMatch = scanOnly ? null : perMatch.variable(name, offset);
        return ofMatch != null ? ofMatch : super.resolveVariableReference(offset, name);
    }

    /** Saxon reads the variable of a clause with this method. */
    @Override
    protected StructuredQName readVariableName() throws XPathException {
        afterGlobalName = isDeclaringVariable();
        return super.readVariableName();
    }

    @Override
    protected Expression parseExtensionExpression() throws XPathException {

        Matcher pragmas = PRAGMAS.matcher(t.input).region(t.currentTokenStartOffset, t.input.length());
        List<MatchResult> options = pragmas.lookingAt()
                ? Pattern.compile(PARSING_OPTION)
                        .matcher(t.input)
                        .region(pragmas.start(), pragmas.end())
                        .results()
                        .toList()
                : List.of();
        Expression content = super.parseExtensionExpression();
        for (MatchResult option : options) {
            content = withOption(option, content);
        }
        return content;
    }

    /** Applies the options that a main module declares for its body. */
    public final void applyOptions() {
        if (has(Profile.Switch.BASEX_PARSING)) {
            Pattern.compile("declare\\s++option\\s++" + PARSING_OPTION)
                    .matcher(source.withoutComments())
                    .results()
                    .forEach(option -> replaceBody(withOption(option, body())));
        }
    }

    private Expression withOption(MatchResult option, Expression content) {
        return has(Profile.Switch.BASEX_PARSING)
                ? placed(
                        WithParsingOption.around(
                                content, option.group(1), option.group(2).matches("(?i)true|yes|on|1")),
                        option.start())
                : content;
    }
}

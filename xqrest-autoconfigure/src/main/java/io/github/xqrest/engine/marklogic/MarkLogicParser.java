package io.github.xqrest.engine.marklogic;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.Outline;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison20;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.RangeExpression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.parser.OperatorSymbol;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.Annotation;
import net.sf.saxon.query.AnnotationList;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** Parses MarkLogic's additions to XQuery. It works on the module's own text, so positions in errors stay true. */
final class MarkLogicParser extends ModuleParser {
    private static final Map<String, String> PREFIXES = Map.ofEntries(
            Map.entry("map", Namespaces.XDMP_MAP),
            Map.entry("json", Namespaces.XDMP_JSON),
            Map.entry("error", Namespaces.XDMP_ERROR),
            Map.entry("dir", Namespaces.XDMP + "/directory"),
            Map.entry("prop", Namespaces.XDMP + "/property"),
            Map.entry("sec", Namespaces.XDMP + "/security"),
            Map.entry("lock", Namespaces.XDMP + "/lock"),
            Map.entry("sem", Namespaces.SEMANTICS),
            Map.entry("rapi", "http://marklogic.com/rest-api"),
            Map.entry("roxy", "http://marklogic.com/roxy"));

    private static final Map<String, String> STANDARD_NAMES =
            Map.of("concat#1", "string-join", "map#2", "for-each", "map-pairs#3", "for-each-pair");
    private static final Pattern DEFAULT_ORDER = Pattern.compile("declare\\s+default\\s+order");
    private static final StructuredQName XDMP_FUNCTION = new StructuredQName("", Namespaces.XDMP, "function");

    private final NamespaceUri ownNamespace;
    private boolean atPrivate;
    private boolean atCatch;

    private String atOption = "";
    private boolean mapsFunctions;
    private final boolean ordersEmptyItself;

    private @Nullable StructuredQName caughtVariable;

    MarkLogicParser(QueryModule module, Outline outline) throws XPathException {
        super(module, outline);
        this.ordersEmptyItself = DEFAULT_ORDER.matcher(source.text()).find();
        this.ownNamespace = NamespaceUri.of(requireNonNullElse(source.prolog().namespace(), Namespaces.LOCAL));
        this.mapsFunctions = requireNonNullElse(source.prolog().version(), SyntaxFunctions.VERSION)
                .equals(SyntaxFunctions.VERSION);
        for (Map.Entry<String, String> prefix : PREFIXES.entrySet()) {
            if (!source.prolog().prefixes().containsKey(prefix.getKey())) {
                module.declarePrologNamespace(prefix.getKey(), NamespaceUri.of(prefix.getValue()));
            }
        }
    }

    @Override
    public StructuredQName unprefixedFunction(String name, int arity) {
        StructuredQName own = new StructuredQName("", ownNamespace, name);
        return module.getLocalFunctionLibrary().getDeclaration(own, arity) != null
                ? own
                : super.unprefixedFunction(name, arity);
    }

    /** MarkLogic code checks its input with {@code let $_ := if (...) then fn:error(...) else ()}. */
    @Override
    public boolean isEffect(StructuredQName function) {
        return function.hasURI(NamespaceUri.FN) && function.getLocalPart().equals("error");
    }

    @Override
    public boolean isLenient() {
        return true;
    }

    @Override
    public String expectStringLiteral() throws XPathException {
        String literal = super.expectStringLiteral();
        if (atOption.equals("xdmp:mapping")) {
            mapsFunctions = literal.strip().equals("true");
        } else if (atOption.equals("xdmp:output")) {
            readOutputOption(literal.split("=", 2));
        }
        atOption = "";
        return isVersion(literal) ? "3.1" : literal;
    }

    private void readOutputOption(String[] setting) throws XPathException {
        if (setting.length < 2) {
            grumble("The option xdmp:output is written as \"name=value\"");
        }
        outputOptions().putAll(MarkLogicOutput.asStandard(Map.of(setting[0].strip(), setting[1].strip())));
    }

    @Override
    public StructuredQName substituteFunction(StructuredQName function, int arity) {
        String standard =
                function.hasURI(NamespaceUri.FN) ? STANDARD_NAMES.get(function.getLocalPart() + "#" + arity) : null;
        return standard == null ? function : NamespaceUri.FN.qName(standard);
    }

    @Override
    public Expression adaptCall(Expression call, StructuredQName function, Supplier<List<SequenceType>> parameters) {
        List<Expression> arguments = Expressions.children(call);
        if (function.equals(XDMP_FUNCTION) && arguments.size() == 1 && isWrittenName(arguments.get(0))) {
            return new ExpressionBuilder(module, call).call("written-function", arguments.get(0));
        }
        if (function.hasURI(NamespaceUri.FN)) {
            return MarkLogicRewrites.withFunctionLast(call, function, module);
        }
        return mapsFunctions ? FunctionMapping.applyTo(call, function, parameters, module) : call;
    }

    @Override
    public void nextToken() throws XPathException {
        boolean afterBrace = t.currentToken == Token.RCURLY;

        super.nextToken();
        if (afterBrace && isKeyword("catch") && t.peekAhead() == Token.LPAREN) {
            atCatch = true;
        } else if (atCatch) {
            atCatch = false;
            readCaughtVariable();
        }
    }

    /** Reads {@code ($e)} and shows Saxon a {@code *} in its place. */
    private void readCaughtVariable() throws XPathException {
        readToken(Token.LPAREN);
        caughtVariable = readVariableName();
        expect(Token.RPAREN);
        t.currentToken = Token.STAR;
    }

    @Override
    protected Expression parseTryCatchExpression() throws XPathException {
        Expression parsed = super.parseTryCatchExpression();
        caughtVariable = null;
        return parsed;
    }

    @Override
    public Expression parseExpression() throws XPathException {
        StructuredQName caught = caughtVariable;
        caughtVariable = null;
        Expression parsed = caught == null ? super.parseExpression() : parseCatchBody(caught);
        if (t.currentToken == Token.EOF) {
            HtmlEntities.expandAhead(this);
        }
        return parsed;
    }

    /** Saxon asks for the default order after each key of {@code order by}. MarkLogic sorts empty keys last in both directions. */
    @Override
    public Expression parseExprSingle() throws XPathException {
        Expression parsed = super.parseExprSingle();
        if (!ordersEmptyItself) {
            module.setEmptyLeast(isKeyword("descending"));
        }
        return parsed;
    }

    @Override
    protected void endBody() throws XPathException {
        if (t.currentToken == Token.SEMICOLON) {
            if (t.peekAhead() != Token.EOF) {
                throw refuse(Unsupported.LONG_TRANSACTIONS, "statements separated by ;");
            }
            nextToken();
        }
        super.endBody();
    }

    @Override
    protected void resetAfterFault() {
        super.resetAfterFault();
        atCatch = false;
        caughtVariable = null;
    }

    private Expression parseCatchBody(StructuredQName caught) throws XPathException {
        int offset = t.currentTokenStartOffset;
        List<Expression> details = new ArrayList<>();
        for (String name : List.of("code", "description", "value", "module", "line-number", "column-number")) {
            details.add(super.resolveVariableReference(offset, NamespaceUri.ERR.qName(name)));
        }
        LetExpression let = Expressions.let(caught, call("error-element", details.toArray(Expression[]::new)));
        declareRangeVariable(let);
        let.setAction(super.parseExpression());
        undeclareRangeVariable();
        setLocation(let, offset);
        return let;
    }

    @Override
    public boolean tryKeyword(String keyword) throws XPathException {
        boolean found = super.tryKeyword(keyword);
        if (found && keyword.equals("declare") && isKeyword("private")) {
            // Sends Saxon to parseAnnotationsList.
            t.currentToken = Token.PERCENT;
            atPrivate = true;
        }
        if (found && keyword.equals("option") && t.currentToken instanceof Token.NameToken option) {
            atOption = option.getValue();
        }
        return found;
    }

    @Override
    protected AnnotationList parseAnnotationsList() throws XPathException {
        if (!atPrivate) {
            return super.parseAnnotationsList();
        }
        atPrivate = false;
        nextToken();
        List<Annotation> annotations = new ArrayList<>(List.of(new Annotation(Annotation.PRIVATE)));
        super.parseAnnotationsList().forEach(annotations::add);
        return new AnnotationList(annotations).withConfiguration(env.getConfiguration());
    }

    @Override
    public void parseFunctionDeclaration(AnnotationList annotations) throws XPathException {
        // Only the declared name is resolved under this default namespace. Calls are resolved later.
        NamespaceUri usual = module.getDefaultFunctionNamespace();
        module.setDefaultFunctionNamespace(usual.equals(NamespaceUri.FN) ? ownNamespace : usual);
        try {
            super.parseFunctionDeclaration(annotations);
        } finally {
            module.setDefaultFunctionNamespace(usual);
        }
    }

    @Override
    protected StructuredQName globalVariable(StructuredQName variable) {
        return variable.hasURI(NamespaceUri.NULL) && source.isLibrary()
                ? new StructuredQName("", ownNamespace, variable.getLocalPart())
                : variable;
    }

    @Override
    public ItemType parseItemType() throws XPathException {
        ItemType own = MarkLogicTypes.parse(this);
        return own != null ? own : super.parseItemType();
    }

    @Override
    protected Expression parseBasicStep(boolean firstInPattern) throws XPathException {
        if (isKeyword("binary") && t.peekAhead() == Token.LCURLY) {
            nextToken();
            readToken(Token.LCURLY);
            Expression hex = t.currentToken == Token.RCURLY ? Literal.makeEmptySequence() : parseExpression();
            readToken(Token.RCURLY);
            return call("binary", hex);
        }
        if (isKeyword("binary") && t.peekAhead() == Token.LPAREN && tryEmptyParentheses()) {
            Expression parent = new ContextItemExpression();
            setLocation(parent);
            return call("binary-child", parent);
        }
        return super.parseBasicStep(firstInPattern);
    }

    /** {@code [$a to $b]} selects by position. */
    @Override
    protected Expression parsePredicate() throws XPathException {
        Expression predicate = super.parsePredicate();
        if (!(predicate instanceof RangeExpression)) {
            return predicate;
        }
        Expression position = SystemFunction.makeCall("position", env.makeRetainedStaticContext());
        Expression inRange = new GeneralComparison20(position, OperatorSymbol.EQUALS, predicate);
        setLocation(inRange);
        return inRange;
    }

    @Override
    protected void testPermittedAxis(int axis, String errorCode) {
        // MarkLogic has the namespace axis too.
    }

    @Override
    protected String unescape(String literal) throws XPathException {
        return super.unescape(HtmlEntities.expand(literal));
    }

    @Override
    protected Expression parseDirectElementConstructor(boolean isNested) throws XPathException {
        HtmlEntities.expandAhead(this);
        Expression element = super.parseDirectElementConstructor(isNested);
        if (isNested) {
            HtmlEntities.expandAhead(this);
        }
        return element;
    }

    @Override
    public Expression adapt(Expression expression) {
        return MarkLogicRewrites.adapt(expression, module);
    }

    private Expression call(String function, Expression... arguments) {
        Expression call = new ExpressionBuilder(module, arguments[0]).call(function, arguments);
        call.setLocation(makeLocation());
        return call;
    }

    /** Whether the expression is a QName made of string literals, which cannot have come from a client. */
    private boolean isWrittenName(Expression name) {
        FunctionUse use = FunctionUse.of(name, this);
        return use != null
                && use.name().getLocalPart().equals("QName")
                && use.name().getURI().startsWith("http://www.w3.org/")
                && Expressions.children(name).stream().allMatch(StringLiteral.class::isInstance);
    }
}

package io.github.xqrest.engine.syntax;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.Annotation;
import net.sf.saxon.query.AnnotationList;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * Saxon's XQuery parser with what every xqrest module may use: {@code { }} as a map, {@code %updating}, and output
 * options in a library.
 */
public class ModuleParser extends RecoveringParser {
    /** The namespace given to an undeclared prefix, so that its functions can be listed as unknown. */
    public static final String UNDECLARED = "urn:xqrest:undeclared:";

    private static final Map<String, Set<String>> UPDATES = Map.of(
            "insert",
            Set.of("node", "nodes"),
            "delete",
            Set.of("node", "nodes"),
            "replace",
            Set.of("node", "value"),
            "rename",
            Set.of("node"),
            "update",
            Set.of("insert", "delete", "replace", "rename", "value"));

    private final Map<String, String> outputOptions = new LinkedHashMap<>();
    private final Map<AnnotationList, Integer> annotationOffsets = new IdentityHashMap<>();
    private final Map<Annotation, Origin> annotationOrigins = new IdentityHashMap<>();
    private final List<Origin> percentSigns = new ArrayList<>();

    private boolean pastVersion;
    private boolean afterPercent;
    private @Nullable Expression body;

    public ModuleParser(QueryModule module, ModuleSource source, Consumer<Problem> problems) {
        super(module, source, problems);
    }

    /** The function that an unprefixed name means. Asked once every declaration has been read. */
    public StructuredQName unprefixedFunction(String name, int arity) {
        return new StructuredQName("", module.getDefaultFunctionNamespace(), name);
    }

    /** Whether this dialect treats a standard function as an effect. */
    public boolean isEffect(StructuredQName function) {
        return false;
    }

    /** Gives a parsed expression the meaning that it has in this dialect. Its operands have been adapted already. */
    public Expression adapt(Expression expression) {
        return expression;
    }

    /** Whether a missing document is the empty sequence rather than an error. */
    public boolean isLenient() {
        return false;
    }

    public Map<String, String> outputOptions() {
        return outputOptions;
    }

    public Origin originOf(Annotation annotation, Origin fallback) {
        return annotationOrigins.getOrDefault(annotation, fallback);
    }

    /** Where the declaration with these annotations starts, or -1. */
    public int offsetOf(AnnotationList annotations) {
        return annotationOffsets.getOrDefault(annotations, -1);
    }

    @Override
    public String expectStringLiteral() throws XPathException {
        String literal = super.expectStringLiteral();
        if (literal.equals("4.0") && isVersion(literal)) {
            reportUnsupported(Unsupported.XQUERY_4, "version \"4.0\"");
            return "3.1";
        }
        return literal;
    }

    protected final boolean isVersion(String literal) {
        return literal.equals(source.prolog().version()) && !pastVersion;
    }

    /** The body of a main module. Saxon hands it to this method last, before it leaves the parser. */
    @Override
    public Expression makeTracer(Expression expression, @Nullable StructuredQName name) {
        body = super.makeTracer(expression, name);
        return body;
    }

    public Expression body() {
        return requireNonNull(body);
    }

    void replaceBody(Expression replacement) {
        body = replacement;
    }

    @Override
    public void nextToken() throws XPathException {
        pastVersion |= t.currentToken == Token.SEMICOLON;
        if (t.currentToken == Token.PERCENT) {
            percentSigns.add(new Origin(source.path(), t.getLineNumber(t.currentTokenStartOffset) + 1));
        }
        boolean annotationName = afterPercent;
        afterPercent = t.currentToken == Token.PERCENT;
        super.nextToken();
        if (annotationName && t.currentToken == Token.LPAREN && t.peekAhead() == Token.RPAREN) {
            // An empty list of values, as in %roxy:params(), which Saxon would refuse.
            super.nextToken();
            super.nextToken();
        }
    }

    @Override
    public boolean tryKeyword(String keyword) throws XPathException {
        boolean found = super.tryKeyword(keyword);
        if (found && keyword.equals("declare") && isKeywordPair("updating", "function")) {
            nextToken();
        }
        return found;
    }

    @Override
    protected AnnotationList parseAnnotationsList() throws XPathException {
        int offset = t.currentTokenStartOffset;
        percentSigns.clear();
        List<Annotation> kept = new ArrayList<>();
        Iterator<Annotation> parsed = super.parseAnnotationsList().iterator();
        for (int i = 0; parsed.hasNext(); i++) {
            Annotation annotation = parsed.next();
            if (!annotation.getAnnotationParameters().isEmpty()) {
                annotation.getAnnotationParameters().replaceAll(this::withReferencesExpanded);
            }
            annotationOrigins.put(annotation, percentSigns.get(i));
            // Writes take effect at once, so %updating has nothing to declare.
            if (!annotation.getAnnotationQName().equals(Annotation.UPDATING)) {
                kept.add(annotation);
            }
        }
        AnnotationList annotations = new AnnotationList(kept).withConfiguration(env.getConfiguration());
        annotationOffsets.put(annotations, offset);
        return annotations;
    }

    /** Saxon forgets to do this in annotations. A bare ampersand, as in a regular expression, stays. */
    private AtomicValue withReferencesExpanded(AtomicValue value) {
        try {
            return value instanceof StringValue ? Values.string(unescape(value.getStringValue())) : value;
        } catch (XPathException bare) {
            return value;
        }
    }

    @Override
    protected void parseOutputDeclaration(StructuredQName name, String value) {
        outputOptions.put(name.getLocalPart(), value);
    }

    /** While it looks for the end of an attribute, Saxon gives all variables one name, which a window clause then refuses. */
    @Override
    protected StructuredQName readVariableName() throws XPathException {
        int offset = t.currentTokenStartOffset;
        StructuredQName name = super.readVariableName();
        return scanOnly ? NamespaceUri.NULL.qName("scanned" + offset) : name;
    }

    @Override
    public String uriLiteral(String literal) throws XPathException {
        String uri = super.uriLiteral(literal);
        // Saxon would refuse a file name with a blank.
        boolean isLocation = source.prolog().imports().stream()
                .anyMatch(imported -> imported.locations().contains(uri));
        return isLocation ? uri.replace(" ", "%20") : uri;
    }

    @Override
    public Expression parseExprSingle() throws XPathException {
        if (t.currentToken instanceof Token.NameToken first) {
            Token second = t.peekAhead();
            boolean update = second instanceof Token.NameToken word
                    && UPDATES.getOrDefault(first.getValue(), Set.of()).contains(word.getValue());
            if (update || (isKeyword("copy") && second == Token.DOLLAR)) {
                throw refuse(Unsupported.UPDATE, first.getValue());
            }
        }
        Expression expression;
        try {
            expression = super.parseExprSingle();
        } catch (XPathException error) {
            throw error.maybeWithLocation(makeLocation());
        }
        if (isKeywordPair("contains", "text")) {
            throw refuse(Unsupported.FULL_TEXT, "contains text");
        }
        if (isKeyword("update") || isKeywordPair("transform", "with")) {
            throw refuse(Unsupported.UPDATE, t.currentName());
        }
        return expression;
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
    protected void checkLanguageVersion40(String feature) throws XPathException {
        throw refuse(Unsupported.XQUERY_4, feature);
    }

    @Override
    public Expression parseFunctionCall(String name, @Nullable Expression firstArgument) throws XPathException {
        int colon = name.indexOf(':');
        if (!scanOnly
                && colon > 0
                && !name.startsWith("Q{")
                && module.checkURIForPrefix(name.substring(0, colon)) == null) {
            module.declarePrologNamespace(
                    name.substring(0, colon), NamespaceUri.of(UNDECLARED + name.substring(0, colon)));
        }
        return super.parseFunctionCall(name, firstArgument);
    }

    @Override
    protected Expression parseNamedFunctionReference() throws XPathException {
        int offset = t.currentTokenStartOffset;
        Expression reference = super.parseNamedFunctionReference();
        reference.setRetainedStaticContext(env.makeRetainedStaticContext());
        setLocation(reference, offset);
        return reference;
    }

    // Saxon's running line count starts again after each direct constructor; offsets stay right.

}

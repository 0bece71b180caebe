package io.github.xqrest.engine.syntax;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalBinding;
import net.sf.saxon.expr.parser.ParserExtension;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.QNameParser;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.Annotation;
import net.sf.saxon.query.AnnotationList;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryParser;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * Reads the prolog as other engines do: it accepts {@code updating}, a missing body, and output options and helpers in a library. A helper
 * is a function or variable outside the library's namespace. This class also resolves the names of functions and variables.
 */
public abstract class DeclarationParser extends CorrectedParser {

    private final Map<String, String> outputOptions = new LinkedHashMap<>();
    private final Map<AnnotationList, Integer> annotationOffsets = new IdentityHashMap<>();
    private final Map<Annotation, Origin> annotationOrigins = new IdentityHashMap<>();
    private final List<Origin> percentSigns = new ArrayList<>();

    private boolean pastVersion;
    private boolean afterPercent;
    private @Nullable Expression body;
    private final Set<StructuredQName> helperVariables = new HashSet<>();
    private boolean declaringVariable;
    private boolean declaredRevalidation;
    private boolean declaringFullText;

    DeclarationParser(QueryModule module, Outline outline) {
        super(module, outline);
        setParserExtension(new ParserExtension() {
            @Override
            public void parseRevalidationDeclaration(XQueryParser parser) throws XPathException {
                if (declaringFullText) {
                    readFullTextOption();
                } else {
                    readRevalidation();
                }
            }
        });
    }

    public Map<String, String> outputOptions() {
        return outputOptions;
    }

    public Origin originOf(Annotation annotation, Origin fallback) {
        return annotationOrigins.getOrDefault(annotation, fallback);
    }

    /** Returns the offset of the declaration with these annotations, or -1. */
    public int offsetOf(AnnotationList annotations) {
        return annotationOffsets.getOrDefault(annotations, -1);
    }

    @Override
    public String expectStringLiteral() throws XPathException {
        String literal = super.expectStringLiteral();
        return literal.equals("4.0") && isVersion(literal) ? "3.1" : literal;
    }

    protected final boolean isVersion(String literal) {
        return literal.equals(source.prolog().version()) && !pastVersion;
    }

    /** Captures the body of a main module, which is the last expression that Saxon passes to this method. */
    @Override
    public Expression makeTracer(Expression expression, @Nullable StructuredQName name) {
        body = super.makeTracer(expression, name);
        return body;
    }

    final boolean isDeclaringVariable() {
        return declaringVariable;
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
            percentSigns.add(here());
        }
        boolean annotationName = afterPercent;
        afterPercent = t.currentToken == Token.PERCENT;
        super.nextToken();
        if (annotationName && t.currentToken == Token.LPAREN && t.peekAhead() == Token.RPAREN) {
            // Skip an empty list of values, as in %roxy:params(), which Saxon would refuse.
            super.nextToken();
            super.nextToken();
        }
    }

    @Override
    public boolean tryKeyword(String keyword) throws XPathException {
        boolean found = super.tryKeyword(keyword);
        if (found && keyword.equals("declare")) {
            skipUpdating();
            declaringVariable = isKeyword("variable");
            // Saxon hands a revalidation declaration over to us, and allows it in the same places.
            declaringFullText = isKeyword("ft-option");
            if (declaringFullText) {
                t.currentToken = new Token.NameToken("revalidation");
            }
        } else if (found && keyword.equals("import") && isKeyword("schema")) {
            throw refuse(Unsupported.SCHEMAS, "import schema");
        } else if (!found && keyword.equals("import") && t.currentToken == Token.EOF && module.isMainModule()) {
            // The prolog has ended, and so has the text.
            t.tokenize(t.input + "\n()", t.input.length(), -1);
        }
        return found;
    }

    /** Any function may update, so there is nothing to declare. */
    private void skipUpdating() throws XPathException {
        if (isKeyword("updating") && !isKeyword(t.peekAhead(), "variable")) {
            nextToken();
        }
    }

    @Override
    protected AnnotationList parseAnnotationsList() throws XPathException {
        int offset = t.currentTokenStartOffset;
        percentSigns.clear();
        List<Annotation> parsed = new ArrayList<>();
        while (t.currentToken == Token.PERCENT) {
            super.parseAnnotationsList().forEach(parsed::add);
            skipUpdating();
        }
        for (int i = 0; i < parsed.size(); i++) {
            Annotation annotation = parsed.get(i);
            if (!annotation.getAnnotationParameters().isEmpty()) {
                annotation.getAnnotationParameters().replaceAll(this::withReferencesExpanded);
            }
            annotationOrigins.put(annotation, percentSigns.get(i));
        }
        parsed.removeIf(
                annotation -> Set.of(Annotation.UPDATING, Annotation.SIMPLE).contains(annotation.getAnnotationQName()));
        if (has(Profile.Switch.EXIST_FUNCTIONS)
                && (source.uri() + ModuleSource.QUERY_OF_LIBRARY)
                        .equals(module.getTopLevelModule().getSystemId())) {
            // Code that the library evaluates is in the library's scope.
            parsed.removeIf(annotation -> annotation.getAnnotationQName().equals(Annotation.PRIVATE));
        }
        AnnotationList annotations = new AnnotationList(parsed).withConfiguration(env.getConfiguration());
        annotationOffsets.put(annotations, offset);
        declaringVariable = isKeyword("variable");
        if (declaringVariable || t.peekAhead() == Token.LPAREN) {
            for (Annotation annotation : parsed) {
                if (WrittenAnnotation.controlsRouting(
                        annotation.getAnnotationQName().getURI())) {
                    grumble("The annotation %" + annotation.getAnnotationQName().getDisplayName()
                            + " would have no effect here. It belongs on a declared function.");
                }
            }
        }
        return annotations;
    }

    /** Saxon does not expand entity references in annotations. A bare ampersand, as in a regular expression, stays. */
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

    abstract void readFullTextOption() throws XPathException;

    private void readRevalidation() throws XPathException {
        if (declaredRevalidation) {
            grumble("Revalidation is declared more than once", "XUST0003");
        }
        declaredRevalidation = true;
        if (isKeyword("strict") || isKeyword("lax")) {
            grumble("Revalidation needs schema awareness. Declare it as skip, and call validate:xsd()", "XUST0026");
        }
        readKeyword("skip");
    }

    /**
     * Returns the name under which a library keeps a function or variable that is not in its namespace. Only this module can reach that
     * name, so two libraries can each have a {@code local:helper}.
     */
    public final StructuredQName asHelper(StructuredQName name) {
        boolean foreign = source.isLibrary() && !name.hasURI(module.getModuleNamespace());
        return foreign ? helperName(name, source) : name;
    }

    public static StructuredQName helperName(StructuredQName name, ModuleSource library) {
        return new StructuredQName(name.getPrefix(), name.getURI() + "#" + library.uri(), name.getLocalPart());
    }

    @Override
    public void parseFunctionDeclaration(AnnotationList annotations) throws XPathException {
        QNameParser usual = getQNameParser();
        if (t.peekAhead() instanceof Token.NameToken name && name.getValue().contains(":")) {
            // The first name that Saxon resolves is that of the function.
            setQNameParser(new QNameParser(module.getLiveNamespaceResolver()) {
                @Override
                public StructuredQName parse(String lexical, NamespaceUri unprefixed) throws XPathException {
                    setQNameParser(usual);
                    StructuredQName declared = usual.parse(lexical, unprefixed);
                    return isReservedInQuery(declared.getNamespaceUri()) ? declared : asHelper(declared);
                }
            });
        }
        try {
            super.parseFunctionDeclaration(annotations);
        } finally {
            setQNameParser(usual);
        }
    }

    @Override
    protected StructuredQName readVariableName() throws XPathException {
        boolean global = declaringVariable;
        declaringVariable = false;
        StructuredQName name = super.readVariableName();
        if (!global) {
            return name;
        }
        StructuredQName declared = globalVariable(name);
        if (!declared.equals(asHelper(declared))) {
            helperVariables.add(declared);
        }
        outline().noteVariable(asHelper(declared));
        return asHelper(declared);
    }

    @Override
    public Expression resolveVariableReference(int offset, StructuredQName name) throws XPathException {
        if (scanOnly || findRangeVariable(name) != null) {
            return super.resolveVariableReference(offset, name);
        }
        int catches = catchDepth;
        // In a catch clause Saxon takes $code, $value and the like, in any namespace, for the error variables.
        setCatchDepth(name.hasURI(NamespaceUri.ERR) ? catches : 0);
        try {
            return noted(resolveGlobal(offset, name));
        } catch (XPathException unknown) {
            report(problemOf(unknown));
            return Literal.makeEmptySequence();
        } finally {
            setCatchDepth(catches);
        }
    }

    private Expression resolveGlobal(int offset, StructuredQName name) throws XPathException {
        StructuredQName global = globalVariable(name);
        if (module.importsNamespace(global.getNamespaceUri()) && !helperVariables.contains(global)) {
            return super.resolveVariableReference(offset, global);
        }
        StructuredQName own = asHelper(global);
        if (!own.equals(global)) {
            // Otherwise Saxon would not wait for a declaration further down.
            module.addImportedNamespace(own.getNamespaceUri());
        }
        return super.resolveVariableReference(offset, own);
    }

    /** Returns the function that an unprefixed name means. The answer is final only when every declaration has been read. */
    public StructuredQName unprefixedFunction(String name, int arity) {
        return new StructuredQName("", module.getDefaultFunctionNamespace(), name);
    }

    /** Returns the function that this dialect or the profile calls in place of the named function. */
    public StructuredQName substituteFunction(StructuredQName function, int arity) {
        boolean replaced = function.getLocalPart().equals("serialize")
                && function.hasURI(NamespaceUri.FN)
                && has(Profile.Switch.SERIALIZE_LIKE_ROUTES);
        return replaced && (arity == 1 || arity == 2)
                ? new StructuredQName("", Namespaces.INTERNAL, function.getLocalPart())
                : function;
    }

    @Nullable
    LocalBinding localVariable(StructuredQName name) {
        return findRangeVariable(name);
    }

    /** Returns the name that a global variable has in this dialect. */
    protected StructuredQName globalVariable(StructuredQName written) {
        return written;
    }

    /** Suppresses Saxon's errors about a helper, and about two attributes with no space between them. Saxon then parses on as usual. */
    @Override
    protected void grumble(String message, @Nullable StructuredQName code, int offset) throws XPathException {
        if ((code == null || !code.getLocalPart().equals("XQST0048"))
                && !message.startsWith("There must be whitespace after every attribute")) {
            super.grumble(declaringFullText ? message.replace("revalidation", "ft-option") : message, code, offset);
        }
    }
}

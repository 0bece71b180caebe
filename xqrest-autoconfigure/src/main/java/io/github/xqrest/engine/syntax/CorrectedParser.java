package io.github.xqrest.engine.syntax;

import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.LocalBinding;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.LookupAllExpression;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.instruct.FixedAttribute;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.pattern.qname.NamespaceQNameTest;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Works round the faults that Saxon's parser has with valid XQuery. */
public abstract class CorrectedParser extends RecoveringParser {
    /** The innermost direct constructor, unless an expression within it is being read. */
    private @Nullable ConstructorText constructor;

    CorrectedParser(QueryModule module, Outline outline) {
        super(module, outline);
    }

    @Override
    protected Expression parseDirectElementConstructor(boolean isNested) throws XPathException {
        ConstructorText outer = constructor;
        constructor = new ConstructorText(t, module.isPreserveBoundarySpace());
        try {
            return super.parseDirectElementConstructor(isNested);
        } finally {
            constructor = outer;
        }
    }

    @Override
    public Expression parseExpression() throws XPathException {
        ConstructorText around = constructor;
        constructor = null;
        if (around != null && around.tokens() != t) {
            outline().positions().noteAttribute(t, around.tokens());
        }
        try {
            Expression parsed = super.parseExpression();
            if (around != null) {
                around.resumeAfterExpression();
            }
            return parsed;
        } finally {
            constructor = around;
        }
    }

    @Override
    protected Expression parseFLWORExpression() throws XPathException {
        Expression parsed = super.parseFLWORExpression();
        if (parsed instanceof FLWORExpression flwor) {
            CorrectedClauses.applyTo(flwor);
        }
        return parsed;
    }

    /** If an inline function uses the variable, Saxon inspects the variable's value before the value has a static context. */
    @Override
    public void declareRangeVariable(LocalBinding variable) {
        Expression value = variable instanceof Assignation bound ? bound.getSequence() : null;
        if (value instanceof LocalVariableReference operand
                && operand.getBinding() instanceof LetExpression typeswitch) {
            value = typeswitch.getSequence();
        }
        if (value != null && value.getLocalRetainedStaticContext() == null) {
            value.setRetainedStaticContext(env.makeRetainedStaticContext());
        }
        super.declareRangeVariable(variable);
    }

    @Override
    protected Expression parseLookup(Expression base) throws XPathException {
        Expression parsed = super.parseLookup(base);
        return parsed instanceof LookupAllExpression all ? new CorrectedLookupAll(all.getBaseExpression()) : parsed;
    }

    /** Saxon hands each attribute of a direct constructor to this method. */
    @Override
    public Expression makeTracer(Expression expression, @Nullable StructuredQName name) {
        if (expression instanceof FixedAttribute attribute) {
            ConstructorText.restoreBraces(attribute);
        }
        return super.makeTracer(expression, name);
    }

    /** Saxon forgets the character references in a wildcard's URI. */
    @Override
    public NamespaceQNameTest makeNamespaceQNameTest(String prefix) throws XPathException {
        return super.makeNamespaceQNameTest(
                prefix.startsWith("Q{") ? "Q{" + uriLiteral(prefix.substring(2, prefix.length() - 1)) + "}" : prefix);
    }

    /** While it looks for the end of an attribute, Saxon gives all variables one name, which a window clause then refuses. */
    @Override
    protected StructuredQName readVariableName() throws XPathException {
        Token written = t.peekAhead();
        StructuredQName name = super.readVariableName();
        return scanOnly && written instanceof Token.NameToken word
                ? NamespaceUri.NULL.qName(word.getValue().replaceFirst(".*[:}]", "prefixed-"))
                : name;
    }

    @Override
    public String uriLiteral(String literal) throws XPathException {
        String uri = super.uriLiteral(literal);
        // Saxon would refuse a file name with a blank.
        boolean isLocation = uri.contains(" ")
                && source.prolog().imports().stream()
                        .anyMatch(imported -> imported.locations().contains(uri));
        return isLocation ? uri.replace(" ", "%20") : uri;
    }

    @Override
    protected Expression parseNamedFunctionReference() throws XPathException {
        int offset = t.currentTokenStartOffset;
        Expression reference = super.parseNamedFunctionReference();
        reference.setRetainedStaticContext(env.makeRetainedStaticContext());
        setLocation(reference, offset);
        return noted(reference);
    }

    /** Gives a generated expression the module's static context, and the location of an offset. */
    final <T extends Expression> T placed(T expression, int offset) {
        expression.setRetainedStaticContextLocally(module.makeRetainedStaticContext());
        setLocation(expression, offset);
        return expression;
    }

    final Expression newCall(String namespace, String name, int offset, Expression... arguments) {
        return placed(new DraftFunctionCall("Q{" + namespace + "}" + name, module, arguments, null), offset);
    }

    /** Tells the outline of a call or reference. */
    final Expression noted(Expression use) {
        if (!scanOnly) {
            outline().noteUse(use);
        }
        return use;
    }
}

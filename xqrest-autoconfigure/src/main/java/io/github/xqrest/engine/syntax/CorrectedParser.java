package io.github.xqrest.engine.syntax;

import java.util.HashMap;
import java.util.Map;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.GroupByClause;
import net.sf.saxon.expr.flwor.LocalVariableBinding;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.instruct.FixedAttribute;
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
            flwor.getClauseList().stream()
                    .filter(GroupByClause.class::isInstance)
                    .map(GroupByClause.class::cast)
                    .forEach(CorrectedParser::groupVisibleVariables);
        }
        return parsed;
    }

    /** Of two variables of one name, Saxon would go on with the hidden one after {@code group by}. So that one gets the value of the other. */
    private static void groupVisibleVariables(GroupByClause clause) {
        TupleExpression retained = clause.getRetainedTupleExpression();
        LocalVariableBinding[] grouped = clause.getRangeVariables();
        int keys = grouped.length - retained.getSize();
        Map<StructuredQName, Integer> latest = new HashMap<>();
        for (int i = 0; i < retained.getSize(); i++) {
            Integer visible = latest.putIfAbsent(grouped[keys + i].getVariableQName(), i);
            if (visible != null) {
                retained.setSlot(
                        i, new LocalVariableReference(retained.getSlot(visible).getBinding()));
                grouped[keys + i].setRequiredType(grouped[keys + visible].getRequiredType());
            }
        }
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
        int offset = t.currentTokenStartOffset;
        StructuredQName name = super.readVariableName();
        return scanOnly ? NamespaceUri.NULL.qName("scanned" + offset) : name;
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

    /** Tells the outline of a call or reference. */
    final Expression noted(Expression use) {
        if (!scanOnly) {
            outline().noteUse(use);
        }
        return use;
    }
}

package io.github.xqrest.engine.syntax;

import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LookupAllExpression;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.trans.XPathException;

/** The {@code ?*} lookup. Saxon folds it over a constant array into a literal without a static context, and then crashes on its type. */
final class CorrectedLookupAll extends LookupAllExpression {
    CorrectedLookupAll(Expression base) {
        super(base);
        ExpressionTool.copyLocationInfo(base, this);
    }

    @Override
    public Expression typeCheck(ExpressionVisitor visitor, ContextItemStaticInfo focus) throws XPathException {
        return placed(super.typeCheck(visitor, focus));
    }

    @Override
    public Expression optimize(ExpressionVisitor visitor, ContextItemStaticInfo focus) throws XPathException {
        return placed(super.optimize(visitor, focus));
    }

    private Expression placed(Expression replacement) {
        replacement.setRetainedStaticContext(getRetainedStaticContext());
        return replacement;
    }

    @Override
    public LookupAllExpression copy(RebindingMap rebindings) {
        return new CorrectedLookupAll(getBaseExpression().copy(rebindings));
    }
}

package io.github.xqrest.engine;

import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.UnaryExpression;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.trans.XPathException;

/** An expression that has the value of its operand, and only changes how or when that is evaluated. */
public abstract class WrappingExpression extends UnaryExpression {
    protected WrappingExpression(Expression operand) {
        super(operand);
    }

    @Override
    public Expression typeCheck(ExpressionVisitor visitor, ContextItemStaticInfo focus) throws XPathException {
        getOperand().typeCheck(visitor, focus);
        return this;
    }

    @Override
    public int markTailFunctionCalls(StructuredQName name, int arity) {
        return getBaseExpression().markTailFunctionCalls(name, arity);
    }

    @Override
    public SequenceIterator iterate(XPathContext context) throws XPathException {
        return makeElaborator().elaborateForPull().iterate(context);
    }
}

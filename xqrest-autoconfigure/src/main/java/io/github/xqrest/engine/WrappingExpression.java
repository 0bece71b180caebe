package io.github.xqrest.engine;

import java.util.function.Supplier;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.OperandRole;
import net.sf.saxon.expr.UnaryExpression;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.ItemEvaluator;
import net.sf.saxon.expr.elab.PullElaborator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.elab.PushEvaluator;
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

    @Override
    protected OperandRole getOperandRole() {
        return OperandRole.SAME_FOCUS_ACTION;
    }

    @Override
    public int getImplementationMethod() {
        return ITERATE_METHOD;
    }

    /** Implements {@link #getElaborator} with a pull evaluator, from which Saxon derives every other way of evaluating. */
    protected static Elaborator pulling(Supplier<PullEvaluator> evaluator) {
        return new PullElaborator() {
            @Override
            public PullEvaluator elaborateForPull() {
                return evaluator.get();
            }
        };
    }

    /** Implements {@link #getElaborator} by evaluating the operand as Saxon would, but reads all of it when asked for its whole value. */
    protected final Elaborator delegating() {
        Elaborator operand = getBaseExpression().makeElaborator();
        return new PullElaborator() {
            @Override
            public PullEvaluator elaborateForPull() {
                return operand.elaborateForPull();
            }

            @Override
            public PushEvaluator elaborateForPush() {
                return operand.elaborateForPush();
            }

            @Override
            public ItemEvaluator elaborateForItem() {
                return operand.elaborateForItem();
            }
        };
    }
}

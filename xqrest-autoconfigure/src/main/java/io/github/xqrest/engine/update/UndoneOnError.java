package io.github.xqrest.engine.update;

import io.github.xqrest.engine.WrappingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.OperandRole;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.PullElaborator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.elab.SequenceEvaluator;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.trans.XPathException;

/** A {@code try} clause that has effects. An error that leaves it discards the updates that it added to the list. */
public final class UndoneOnError extends WrappingExpression {
    public UndoneOnError(Expression attempt) {
        super(attempt);
    }

    @Override
    protected OperandRole getOperandRole() {
        return OperandRole.SAME_FOCUS_ACTION;
    }

    /** A call that left this frame early would escape the clause. */
    @Override
    public int markTailFunctionCalls(StructuredQName name, int arity) {
        return 0;
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new UndoneOnError(getBaseExpression().copy(rebindings));
    }

    @Override
    public String getExpressionName() {
        return "undoneOnError";
    }

    @Override
    public int getImplementationMethod() {
        return ITERATE_METHOD;
    }

    @Override
    public Elaborator getElaborator() {
        return new PullElaborator() {
            @Override
            public PullEvaluator elaborateForPull() {
                SequenceEvaluator attempt = getBaseExpression().makeElaborator().eagerly();
                return context -> {
                    PendingUpdates.Mark before = PendingUpdates.current().mark();
                    try {
                        return attempt.evaluate(context).materialize().iterate();
                    } catch (XPathException | RuntimeException error) {
                        before.discardLater();
                        throw error;
                    }
                };
            }
        };
    }
}

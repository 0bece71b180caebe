package io.github.xqrest.engine.update;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.WrappingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.SequenceEvaluator;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.trans.XPathException;

/** Takes a savepoint in the pending update list around an expression. An error in the expression discards the updates that it added. */
public final class UpdateBoundary extends WrappingExpression {
    private final boolean mayUpdate;

    private UpdateBoundary(Expression code, boolean mayUpdate) {
        super(code);
        this.mayUpdate = mayUpdate;
    }

    public static Expression aroundTry(Expression attempt) {
        return new UpdateBoundary(attempt, true);
    }

    /** Forbids updates in a global variable. It is evaluated once, so updates that a failed {@code try} discarded would be lost. */
    public static Expression aroundInitializer(Expression initializer) {
        return new UpdateBoundary(initializer, false);
    }

    /** Prevents tail calls, which would run outside the boundary. */
    @Override
    public int markTailFunctionCalls(StructuredQName name, int arity) {
        return 0;
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new UpdateBoundary(getBaseExpression().copy(rebindings), mayUpdate);
    }

    @Override
    public String getExpressionName() {
        return "updateBoundary";
    }

    @Override
    public Elaborator getElaborator() {
        return pulling(() -> {
            SequenceEvaluator attempt = getBaseExpression().makeElaborator().eagerly();
            return context -> {
                PendingUpdates.Mark before = WorkContext.current().updates().mark();
                try {
                    GroundedValue value = attempt.evaluate(context).materialize();
                    if (!mayUpdate && before.hasLaterEntries()) {
                        throw QueryException.raise(QueryException.of(
                                "err:XUST0001",
                                "A global variable's value cannot come with updates. Make it a function."));
                    }
                    return value.iterate();
                } catch (XPathException | RuntimeException error) {
                    before.rollBack();
                    throw error;
                }
            };
        });
    }
}

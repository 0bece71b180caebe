package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.WrappingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.parser.RebindingMap;

/**
 * Wraps the {@code let} that Saxon makes for code which it has lifted out of a loop, and evaluates it at once when asked to.
 *
 * <p>Saxon would put off the whole {@code let}, and later run it in a copy of the context. A tail call would then be noted in
 * the copy and never be made, an error would escape its {@code try}, and {@code position()} would be lost.
 */
final class LiftedVariable extends WrappingExpression {
    private LiftedVariable(Expression let) {
        super(let);
    }

    /** Returns the expression itself if it is of another kind. */
    static Expression of(Expression expression) {
        return expression instanceof LetExpression let && let.isNeedsLazyEvaluation()
                ? new LiftedVariable(let)
                : expression;
    }

    @Override
    public Elaborator getElaborator() {
        return delegating();
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return of(getBaseExpression().copy(rebindings));
    }

    /** Messages quote the user's code. */
    @Override
    public String toShortString() {
        return getBaseExpression().toShortString();
    }
}

package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.WrappingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.parser.RebindingMap;

/**
 * Wraps a {@code let} that Saxon would wrongly evaluate lazily, in a copy of the context. In the copy the position is 1, a tail call is
 * recorded and never made, and an error escapes its {@code try}. Saxon defers even a {@code let} that needs the position, as all code with
 * effects claims to, and always defers a {@code let} that it has made for code lifted out of a loop.
 */
final class CorrectedLet extends WrappingExpression {
    private static final int NOT_IN_THE_COPY = StaticProperty.DEPENDS_ON_POSITION
            | StaticProperty.DEPENDS_ON_LAST
            | StaticProperty.DEPENDS_ON_CURRENT_ITEM
            | StaticProperty.DEPENDS_ON_CURRENT_GROUP
            | StaticProperty.DEPENDS_ON_REGEX_GROUP;

    private CorrectedLet(Expression let) {
        super(let);
    }

    /** Returns the expression itself if it needs no correction. */
    static Expression of(Expression expression) {
        return expression instanceof LetExpression let
                        && (let.isNeedsLazyEvaluation() || (let.getDependencies() & NOT_IN_THE_COPY) != 0)
                ? new CorrectedLet(let)
                : expression;
    }

    static void applyToOperandsOf(Expression parent) {
        for (Operand operand : parent.operands()) {
            if (operand.getChildExpression() instanceof LetExpression let
                    && !(parent instanceof CorrectedLet)
                    && !operand.getOperandRole().isConstrainedClass()
                    // A chain of lets is evaluated as a unit.
                    && (let.isNeedsLazyEvaluation()
                            || !(parent instanceof LetExpression outer && outer.getAction() == let))) {
                operand.setChildExpression(of(let));
            }
        }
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

package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Expressions;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.expr.CastExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.SingletonAtomizer;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.coercion.SequenceCoercer;
import net.sf.saxon.value.Cardinality;

/** Speeds up casts of nodes, such as {@code xs:decimal(price)}: Saxon tests each atomized value for being atomic. */
final class CastShortcut {
    private CastShortcut() {}

    static void applyWithin(Expression expression) {
        Expressions.children(expression).forEach(CastShortcut::applyWithin);
        if (expression instanceof CastExpression cast
                && cast.getBaseExpression() instanceof SequenceCoercer check
                && check.getItemType() == BuiltInAtomicType.ANY_ATOMIC
                && check.getBaseExpression() instanceof Atomizer atomizer) {
            Expression single = new SingletonAtomizer(
                    atomizer.getBaseExpression(),
                    check.getRoleSupplier(),
                    Cardinality.allowsZero(check.getCardinality()));
            ExpressionTool.copyLocationInfo(check, single);
            cast.setBaseExpression(single);
        }
    }
}

package io.github.xqrest.engine.compile;

import net.sf.saxon.Configuration;
import net.sf.saxon.expr.Binding;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.TryCatch;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.Optimizer;
import net.sf.saxon.expr.parser.OptimizerOptions;
import net.sf.saxon.type.ItemType;
import org.jspecify.annotations.Nullable;

/** Saxon's optimizer, without the rewrites that go wrong. */
final class CorrectedOptimizer extends Optimizer {
    CorrectedOptimizer(Configuration configuration, OptimizerOptions options) {
        super(configuration);
        setOptimizerOptions(options);
    }

    /** For a {@code where} that uses the focus, Saxon binds a variable to the focus. It would inline the variable again, endlessly. */
    @Override
    public @Nullable Expression tryToFactorOutDot(Expression flwor, ItemType focus) {
        Expression rewritten = super.tryToFactorOutDot(flwor, focus);
        if (rewritten instanceof LetExpression let) {
            let.setNeedsEagerEvaluation(true);
        }
        return rewritten;
    }

    /** Making a {@code where} into a predicate, Saxon would leave the variable in a {@code try}, and so outside its scope. */
    @Override
    public boolean isVariableReplaceableByDot(Expression condition, Binding[] variable) {
        return condition instanceof TryCatch
                ? !ExpressionTool.dependsOnVariable(condition, variable)
                : super.isVariableReplaceableByDot(condition, variable);
    }
}

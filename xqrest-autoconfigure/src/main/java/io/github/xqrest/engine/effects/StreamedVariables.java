package io.github.xqrest.engine.effects;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.syntax.ModuleParser;
import java.util.List;
import net.sf.saxon.expr.Binding;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.FixedElement;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/**
 * Moves the value of a {@code let} clause that reads to its only use, if that is the content of a constructor or a {@link StreamedArgument}.
 * The variable would be evaluated eagerly, and hold all its items.
 */
record StreamedVariables(EffectAnalysis effects, EffectAnalysis actions, ModuleParser parser) {

    /** Returns the expression that is left. It is unchanged if it does more than read. */
    Expression inlinedInto(FLWORExpression flwor) {
        List<Clause> clauses = flwor.getClauseList();
        for (int at = clauses.size() - 1; at >= 0 && clauses.get(at) instanceof LetClause let; at--) {
            Operand use = streamedUse(flwor.getReturnClause(), let.getRangeVariable(), false);
            if (use != null
                    && let.getRangeVariable().getRequiredType().equals(SequenceType.ANY_SEQUENCE)
                    && uses(flwor, let.getRangeVariable()) == 1
                    && effects.reachesEffect(let.getSequence(), parser)
                    && !actions.reachesEffect(flwor, parser)) {
                Expression value = let.getSequence();
                value.setRetainedStaticContextLocally(value.getRetainedStaticContext());
                use.setChildExpression(value);
                clauses.remove(at);
            }
        }
        return clauses.isEmpty() ? flwor.getReturnClause() : flwor;
    }

    /** Looks only at operands that are always evaluated, and once. */
    private @Nullable Operand streamedUse(Expression expression, Binding variable, boolean isContent) {
        Operand argument = StreamedArgument.operandOf(expression, parser);
        boolean hasContent = expression instanceof FixedElement || (isContent && expression instanceof Block);
        if (argument == null && !hasContent && !(expression instanceof Block)) {
            return null;
        }
        for (Operand operand : argument != null ? List.of(argument) : expression.operands()) {
            Expression child = operand.getChildExpression();
            Operand use = child instanceof LocalVariableReference reference
                    ? reference.getBinding() == variable && (hasContent || argument != null) ? operand : null
                    : streamedUse(child, variable, hasContent);
            if (use != null) {
                return use;
            }
        }
        return null;
    }

    /** Counts the references, also those in inline functions. */
    private static int uses(Expression code, Binding variable) {
        return code instanceof LocalVariableReference reference && reference.getBinding() == variable
                ? 1
                : Expressions.parts(code).stream()
                        .mapToInt(part -> uses(part, variable))
                        .sum();
    }
}

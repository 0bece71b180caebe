package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Expressions;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.ContextSwitchingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.ForExpression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.QuantifiedExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.instruct.ForEach;

/** Pushes the conditions of filters, loops and where clauses down to the expressions that supply the items. It rewrites nothing. */
final class PredicatePushDown {
    private final Map<Expression, Condition> conditions = new IdentityHashMap<>();

    PredicatePushDown(Expression body) {
        collect(body);
    }

    Condition on(Expression items) {
        return conditions.getOrDefault(items, Condition.NONE);
    }

    private void collect(Expression expression) {
        collect(expression, Condition.NONE, expression);
    }

    /** @param subject identifies the tested item across consecutive predicates */
    private void collect(Expression expression, Condition pushed, Object subject) {
        if (!pushed.equals(Condition.NONE)) {
            conditions.put(expression, pushed);
        }
        Expression base = Analysis.sameItems(expression);
        if (base != null) {
            collect(base, pushed, subject);
        } else if (expression instanceof FilterExpression filter) {
            Expression test = filter.getFilter();
            Condition condition = Analysis.isPerItemFilter(filter)
                    ? ConditionInference.whenTrue(test, Scope.ofFocus(subject, test))
                            .and(pushed)
                    : Condition.NONE;
            collect(filter.getBase(), condition, subject);
            collect(test);
        } else if (expression instanceof SlashExpression || expression instanceof ForEach) {
            Expression start = ((ContextSwitchingExpression) expression).getSelectExpression();
            Expression step = ((ContextSwitchingExpression) expression).getActionExpression();
            collect(start, Analysis.usesPosition(step) ? Condition.NONE : beforeStep(step, pushed, start), start);
            collect(step, pushed, subject);
        } else if (Analysis.isUnion(expression)) {
            Expressions.children(expression).forEach(part -> collect(part, pushed, subject));
        } else if (expression instanceof Assignation loop && !(loop instanceof LetExpression)) {
            collect(loop.getSequence(), ofLoop(loop), loop);
            collect(loop.getAction());
        } else {
            Map<Expression, Condition> ofClauses =
                    expression instanceof FLWORExpression flwor ? ofClauses(flwor) : Map.of();
            Expressions.children(expression)
                    .forEach(child -> collect(child, ofClauses.getOrDefault(child, Condition.NONE), child));
        }
    }

    private static Condition beforeStep(Expression step, Condition pushed, Object subject) {
        Scope scope = Scope.ofFocus(subject, step);
        Scope.ItemPath end = Analysis.isEffectFree(step) ? scope.pathOf(step) : null;
        return ConditionInference.whenRelevant(step, scope)
                .and(end == null ? Condition.NONE : pushed.from(end.pathEnd()));
    }

    private static Condition ofLoop(Assignation loop) {
        if (loop instanceof QuantifiedExpression some && some.getOperator() == QuantifiedExpression.Qualifier.SOME) {
            return ConditionInference.whenTrue(loop.getAction(), Scope.ofVariable(loop, loop.getAction()));
        }
        return loop.getClass() == ForExpression.class && ((ForExpression) loop).getPositionVariable() == null
                ? ConditionInference.whenRelevant(loop.getAction(), Scope.ofVariable(loop, loop.getAction()))
                : Condition.NONE;
    }

    private static Map<Expression, Condition> ofClauses(FLWORExpression flwor) {
        Map<Expression, Condition> pushed = new IdentityHashMap<>();
        List<Clause> clauses = flwor.getClauseList();
        for (int i = 0; i < clauses.size(); i++) {
            if (clauses.get(i) instanceof ForClause loop
                    && loop.getPositionVariable() == null
                    && !loop.isAllowingEmpty()) {
                pushed.put(
                        loop.getSequence(),
                        ConditionInference.ofClauses(flwor, i + 1, Scope.ofVariable(loop.getRangeVariable(), flwor)));
            }
        }
        return pushed;
    }
}

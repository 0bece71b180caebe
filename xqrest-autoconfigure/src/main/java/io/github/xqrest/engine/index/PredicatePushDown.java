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

/** Finds, for each expression whose items are tested, what those that matter must be like. It changes nothing. */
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

    /** @param subject stands for one of the items, in all the predicates that follow each other */
    private void collect(Expression expression, Condition demanded, Object subject) {
        if (!demanded.equals(Condition.NONE)) {
            conditions.put(expression, demanded);
        }
        Expression base = Shapes.sameItems(expression);
        if (base != null) {
            collect(base, demanded, subject);
        } else if (expression instanceof FilterExpression filter) {
            collect(
                    filter.getBase(),
                    Shapes.judgesEachAlone(filter)
                            ? Requirements.toHold(filter.getFilter(), Scope.ofFocus(subject, filter.getFilter()))
                                    .and(demanded)
                            : Condition.NONE,
                    subject);
            collect(filter.getFilter());
        } else if (expression instanceof SlashExpression || expression instanceof ForEach) {
            Expression start = ((ContextSwitchingExpression) expression).getSelectExpression();
            Expression step = ((ContextSwitchingExpression) expression).getActionExpression();
            collect(start, Shapes.usesPosition(step) ? Condition.NONE : beforeStep(step, demanded, start), start);
            collect(step, demanded, subject);
        } else if (Shapes.isUnion(expression)) {
            Expressions.children(expression).forEach(part -> collect(part, demanded, subject));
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

    private static Condition beforeStep(Expression step, Condition demanded, Object subject) {
        Scope scope = Scope.ofFocus(subject, step);
        Scope.Place end = Shapes.isHarmless(step) ? scope.placeOf(step) : null;
        return Requirements.toMatter(step, scope).and(end == null ? Condition.NONE : demanded.from(end.trail()));
    }

    private static Condition ofLoop(Assignation loop) {
        if (loop instanceof QuantifiedExpression some && some.getOperator() == QuantifiedExpression.Qualifier.SOME) {
            return Requirements.toHold(loop.getAction(), Scope.ofVariable(loop, loop.getAction()));
        }
        return loop.getClass() == ForExpression.class && ((ForExpression) loop).getPositionVariable() == null
                ? Requirements.toMatter(loop.getAction(), Scope.ofVariable(loop, loop.getAction()))
                : Condition.NONE;
    }

    private static Map<Expression, Condition> ofClauses(FLWORExpression flwor) {
        Map<Expression, Condition> demanded = new IdentityHashMap<>();
        List<Clause> clauses = flwor.getClauseList();
        for (int i = 0; i < clauses.size(); i++) {
            if (clauses.get(i) instanceof ForClause loop
                    && loop.getPositionVariable() == null
                    && !loop.isAllowingEmpty()) {
                demanded.put(
                        loop.getSequence(),
                        Requirements.ofClauses(flwor, i + 1, Scope.ofVariable(loop.getRangeVariable(), flwor)));
            }
        }
        return demanded;
    }
}

package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.effects.Sequenced;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import net.sf.saxon.expr.AndExpression;
import net.sf.saxon.expr.CardinalityChecker;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.ContextSwitchingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.ForExpression;
import net.sf.saxon.expr.IntegerRangeTest;
import net.sf.saxon.expr.ItemChecker;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.OrExpression;
import net.sf.saxon.expr.QuantifiedExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.SubscriptExpression;
import net.sf.saxon.expr.SwitchCaseComparison;
import net.sf.saxon.expr.UnaryExpression;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.OuterForExpression;
import net.sf.saxon.expr.flwor.WhereClause;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.type.UType;

/** Works out what an item must be like for an expression about it to matter. Where in doubt, nothing is demanded. */
final class Requirements {
    private Requirements() {}

    /** For the expression to be true. */
    static Condition toHold(Expression test, Scope scope) {
        return Shapes.isHarmless(test) ? truth(test, scope) : Condition.NONE;
    }

    private static Condition truth(Expression test, Scope scope) {
        // The case of a switch is no such comparison: it also matches where both sides are empty.
        if (test instanceof ComparisonExpression comparison && !(test instanceof SwitchCaseComparison)) {
            return Comparisons.read(comparison, scope);
        }
        if (test instanceof IntegerRangeTest range) {
            return Comparisons.read(range, scope);
        }
        if (test instanceof AndExpression || test instanceof OrExpression) {
            List<Condition> sides = Expressions.children(test).stream()
                    .map(side -> test instanceof OrExpression ? alternative(side, scope) : truth(side, scope))
                    .toList();
            return test instanceof AndExpression ? Condition.all(sides) : Condition.any(sides);
        }
        if (test instanceof Sequenced || Shapes.isCallOf(test, "boolean")) {
            return truth(Expressions.children(test).get(0), scope);
        }
        if (test instanceof LetExpression let) {
            return truth(let.getAction(), scope.withLet(let, let.getSequence()));
        }
        if (test instanceof QuantifiedExpression some && some.getOperator() == QuantifiedExpression.Qualifier.SOME) {
            return toMatter(some.getSequence(), scope)
                    .and(truth(some.getAction(), scope.withEach(some, null, some.getSequence())));
        }
        return toMatter(
                Shapes.isCallOf(test, "exists") ? Expressions.children(test).get(0) : test, scope);
    }

    private static Condition alternative(Expression test, Scope scope) {
        Keys independent = scope.keysOf(test);
        return independent != null && test.getItemType().getUType().equals(UType.BOOLEAN)
                ? new Condition.Given(independent)
                : truth(test, scope);
    }

    /** For the expression to have items, or an effect. */
    static Condition toMatter(Expression expression, Scope scope) {
        if (expression instanceof FilterExpression filter) {
            return after(
                    filter.getBase(), scope, () -> toHold(filter.getFilter(), scope.withFocusOnEach(filter.getBase())));
        }
        Expression base =
                expression instanceof Sequenced pinned ? pinned.getBaseExpression() : Shapes.someItems(expression);
        if (base != null) {
            return expression instanceof SubscriptExpression && !Shapes.isHarmless(expression)
                    ? Condition.NONE
                    : toMatter(base, scope);
        }
        if (expression instanceof SlashExpression || expression instanceof ForEach) {
            Expression start = ((ContextSwitchingExpression) expression).getSelectExpression();
            return after(
                    start,
                    scope,
                    () -> toMatter(
                            ((ContextSwitchingExpression) expression).getActionExpression(),
                            scope.withFocusOnEach(start)));
        }
        if (expression instanceof ForExpression loop && !(loop instanceof OuterForExpression)) {
            return after(
                    loop.getSequence(),
                    scope,
                    () -> toMatter(
                            loop.getAction(), scope.withEach(loop, loop.getPositionVariable(), loop.getSequence())));
        }
        if (expression instanceof LetExpression let) {
            return Shapes.isHarmless(let.getSequence())
                    ? toMatter(let.getAction(), scope.withLet(let, let.getSequence()))
                    : Condition.NONE;
        }
        if (expression instanceof FLWORExpression flwor) {
            return ofClauses(flwor, 0, scope);
        }
        if (expression instanceof Choose choice) {
            return ofBranches(choice, scope);
        }
        if (Shapes.isUnion(expression)) {
            return Condition.any(Expressions.children(expression).stream()
                    .map(part -> toMatter(part, scope))
                    .toList());
        }
        return Shapes.isCallOf(expression, "id") ? ofId(Expressions.children(expression), scope) : Condition.NONE;
    }

    /** What comes later counts only if nothing has happened before it. */
    private static Condition after(Expression first, Scope scope, Supplier<Condition> later) {
        return toMatter(first, scope).and(Shapes.isHarmless(first) ? later.get() : Condition.NONE);
    }

    private static Condition ofBranches(Choose choice, Scope scope) {
        List<Condition> branches = new ArrayList<>();
        for (int i = 0; i < choice.size(); i++) {
            if (!Shapes.isHarmless(choice.getCondition(i))) {
                return Condition.NONE;
            }
            if (!Literal.isEmptySequence(choice.getAction(i))) {
                branches.add(truth(choice.getCondition(i), scope).and(toMatter(choice.getAction(i), scope)));
            }
        }
        return Condition.any(branches);
    }

    /** From one clause on, up to the first that looks at several tuples together. */
    static Condition ofClauses(FLWORExpression flwor, int from, Scope outer) {
        Scope scope = outer;
        Condition all = Condition.NONE;
        for (Clause clause :
                flwor.getClauseList().subList(from, flwor.getClauseList().size())) {
            if (clause instanceof WhereClause where && Shapes.isHarmless(where.getPredicate())) {
                all = all.and(truth(where.getPredicate(), scope));
            } else if (clause instanceof LetClause let && Shapes.isHarmless(let.getSequence())) {
                scope = scope.withLet(let.getRangeVariable(), let.getSequence());
            } else if (clause instanceof ForClause loop
                    && !loop.isAllowingEmpty()
                    && Shapes.isHarmless(loop.getSequence())) {
                all = all.and(toMatter(loop.getSequence(), scope));
                scope = scope.withEach(loop.getRangeVariable(), loop.getPositionVariable(), loop.getSequence());
            } else {
                return all;
            }
        }
        return all.and(toMatter(flwor.getReturnClause(), scope));
    }

    private static Condition ofId(List<Expression> arguments, Scope scope) {
        Expression node = arguments.size() == 1 ? null : arguments.get(1);
        while (node instanceof CardinalityChecker || node instanceof ItemChecker) {
            node = ((UnaryExpression) node).getBaseExpression();
        }
        boolean inItem = node == null ? scope.focus() != null : Shapes.isHarmless(node) && scope.placeOf(node) != null;
        Keys ids = inItem ? scope.keysOf(arguments.get(0)) : null;
        return ids == null ? Condition.NONE : new Condition.HasId(ids);
    }
}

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
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.IntegerRangeTest;
import net.sf.saxon.expr.ItemChecker;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.OrExpression;
import net.sf.saxon.expr.QuantifiedExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.SubscriptExpression;
import net.sf.saxon.expr.SwitchCaseComparison;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.UnaryExpression;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.OuterForExpression;
import net.sf.saxon.expr.flwor.WhereClause;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.expr.parser.OperatorInfo;
import net.sf.saxon.expr.parser.OperatorSymbol;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.functions.CollatingFunctionFixed;
import net.sf.saxon.functions.IntegratedFunctionCall;
import net.sf.saxon.lib.NamespaceConstant;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.BooleanValue;
import org.jspecify.annotations.Nullable;

/** Derives from an expression the {@link Condition} that an item must meet to matter. In doubt it gives {@link Condition#NONE}. */
final class ConditionInference {
    private ConditionInference() {}

    /** Returns what the item must meet for the expression to be true. */
    static Condition whenTrue(Expression test, Scope scope) {
        return Analysis.isEffectFree(test) ? ofTest(test, scope) : Condition.NONE;
    }

    private static Condition ofTest(Expression test, Scope scope) {
        // The case of a switch is no such comparison: it also matches where both sides are empty.
        if (test instanceof ComparisonExpression comparison && !(test instanceof SwitchCaseComparison)) {
            return ofComparison(comparison, scope);
        }
        if (test instanceof IntegerRangeTest range) {
            return ofComparison(range, scope);
        }
        // Saxon moves a collation that is a literal from the arguments into the function.
        if (Analysis.isCallOf(test, "contains-token")
                && ((SystemFunctionCall) test).getTargetFunction() instanceof CollatingFunctionFixed function
                && function.getStringCollator() instanceof CodepointCollator) {
            List<Expression> arguments = Expressions.children(test);
            return comparing(test, scope.tokensOf(arguments.get(0)), OperatorSymbol.FEQ, arguments.get(1), scope);
        }
        if (test instanceof AndExpression || test instanceof OrExpression) {
            List<Condition> sides = Expressions.children(test).stream()
                    .map(side -> test instanceof OrExpression ? alternative(side, scope) : ofTest(side, scope))
                    .toList();
            return test instanceof AndExpression ? Condition.all(sides) : Condition.any(sides);
        }
        if (test instanceof Sequenced || Analysis.isCallOf(test, "boolean")) {
            return ofTest(Expressions.children(test).get(0), scope);
        }
        if (test instanceof LetExpression let) {
            return ofTest(let.getAction(), scope.withLet(let, let.getSequence()));
        }
        if (test instanceof QuantifiedExpression some && some.getOperator() == QuantifiedExpression.Qualifier.SOME) {
            return whenRelevant(some.getSequence(), scope)
                    .and(ofTest(some.getAction(), scope.withEach(some, null, some.getSequence())));
        }
        return whenRelevant(
                Analysis.isCallOf(test, "exists") ? Expressions.children(test).get(0) : test, scope);
    }

    private static Condition alternative(Expression test, Scope scope) {
        SearchKeys independent = scope.keysOf(test);
        return independent != null && test.getItemType().getUType().equals(UType.BOOLEAN)
                ? new Condition.Invariant(independent)
                : ofTest(test, scope);
    }

    /** Returns what the item must meet for the expression to have items or an effect. */
    static Condition whenRelevant(Expression expression, Scope scope) {
        if (expression instanceof FilterExpression filter) {
            Expression items = filter.getBase();
            return after(items, scope, () -> whenTrue(filter.getFilter(), scope.withFocusOnEach(items)));
        }
        Expression base =
                expression instanceof Sequenced pinned ? pinned.getBaseExpression() : Analysis.someItems(expression);
        if (base != null) {
            return expression instanceof SubscriptExpression && !Analysis.isEffectFree(expression)
                    ? Condition.NONE
                    : whenRelevant(base, scope);
        }
        if (expression instanceof SlashExpression || expression instanceof ForEach) {
            ContextSwitchingExpression path = (ContextSwitchingExpression) expression;
            Expression start = path.getSelectExpression();
            return after(start, scope, () -> whenRelevant(path.getActionExpression(), scope.withFocusOnEach(start)));
        }
        if (expression instanceof ForExpression loop && !(loop instanceof OuterForExpression)) {
            Expression items = loop.getSequence();
            Supplier<Condition> body =
                    () -> whenRelevant(loop.getAction(), scope.withEach(loop, loop.getPositionVariable(), items));
            return after(items, scope, body);
        }
        if (expression instanceof LetExpression let) {
            return Analysis.isEffectFree(let.getSequence())
                    ? whenRelevant(let.getAction(), scope.withLet(let, let.getSequence()))
                    : Condition.NONE;
        }
        if (expression instanceof FLWORExpression flwor) {
            return ofClauses(flwor, 0, scope);
        }
        if (expression instanceof Choose choice) {
            return ofBranches(choice, scope);
        }
        if (expression instanceof IntegratedFunctionCall call) {
            return Analysis.isEffectFree(call) ? TextCondition.of(call, scope) : Condition.NONE;
        }
        if (Analysis.isUnion(expression)) {
            return Condition.any(Expressions.children(expression).stream()
                    .map(part -> whenRelevant(part, scope))
                    .toList());
        }
        return Analysis.isCallOf(expression, "id") ? ofId(Expressions.children(expression), scope) : Condition.NONE;
    }

    /** Adds the condition of the later expression only if the first expression has no effect. */
    private static Condition after(Expression first, Scope scope, Supplier<Condition> later) {
        return whenRelevant(first, scope).and(Analysis.isEffectFree(first) ? later.get() : Condition.NONE);
    }

    private static Condition ofBranches(Choose choice, Scope scope) {
        List<Condition> branches = new ArrayList<>();
        for (int i = 0; i < choice.size(); i++) {
            if (!Analysis.isEffectFree(choice.getCondition(i))) {
                return Condition.NONE;
            }
            if (!Literal.isEmptySequence(choice.getAction(i))) {
                branches.add(ofTest(choice.getCondition(i), scope).and(whenRelevant(choice.getAction(i), scope)));
            }
        }
        return Condition.any(branches);
    }

    /** Returns the condition of the clauses from an index on, up to the first clause that has an effect or looks at several tuples. */
    static Condition ofClauses(FLWORExpression flwor, int from, Scope outer) {
        Scope scope = outer;
        Condition all = Condition.NONE;
        for (Clause clause :
                flwor.getClauseList().subList(from, flwor.getClauseList().size())) {
            if (clause instanceof WhereClause where && Analysis.isEffectFree(where.getPredicate())) {
                all = all.and(ofTest(where.getPredicate(), scope));
            } else if (clause instanceof LetClause let && Analysis.isEffectFree(let.getSequence())) {
                scope = scope.withLet(let.getRangeVariable(), let.getSequence());
            } else if (clause instanceof ForClause loop
                    && !loop.isAllowingEmpty()
                    && Analysis.isEffectFree(loop.getSequence())) {
                all = all.and(whenRelevant(loop.getSequence(), scope));
                scope = scope.withEach(loop.getRangeVariable(), loop.getPositionVariable(), loop.getSequence());
            } else {
                return all;
            }
        }
        return all.and(whenRelevant(flwor.getReturnClause(), scope));
    }

    private static Condition ofId(List<Expression> arguments, Scope scope) {
        Expression node = arguments.size() == 1 ? null : arguments.get(1);
        while (node instanceof CardinalityChecker || node instanceof ItemChecker) {
            node = ((UnaryExpression) node).getBaseExpression();
        }
        boolean inItem =
                node == null ? scope.focus() != null : Analysis.isEffectFree(node) && scope.pathOf(node) != null;
        SearchKeys ids = inItem ? scope.keysOf(arguments.get(0)) : null;
        return ids == null ? Condition.NONE : new Condition.HasId(ids);
    }

    private static Condition ofComparison(ComparisonExpression comparison, Scope scope) {
        OperatorSymbol operator = comparison.getSingletonOperator();
        if (!Comparison.OPERATORS.containsKey(operator)
                || (comparison instanceof ValueComparison value && value.getResultWhenEmpty() == BooleanValue.TRUE)) {
            return Condition.NONE;
        }
        Expression left = comparison.getLhsExpression();
        Expression right = comparison.getRhsExpression();
        return ofComparison((Expression) comparison, left, operator, right, scope)
                .and(ofComparison((Expression) comparison, right, OperatorInfo.inverse(operator), left, scope));
    }

    /** Reads the range test into which Saxon turns {@code @n = (3 to 5)}. */
    private static Condition ofComparison(IntegerRangeTest range, Scope scope) {
        return ofComparison(range, range.getValue(), OperatorSymbol.FGE, range.getMin(), scope)
                .and(ofComparison(range, range.getValue(), OperatorSymbol.FLE, range.getMax(), scope));
    }

    private static Condition ofComparison(
            Expression comparison, Expression nodes, OperatorSymbol operator, Expression others, Scope scope) {
        return comparing(comparison, scope.comparandOf(nodes), operator, others, scope);
    }

    private static Condition comparing(
            Expression comparison,
            Scope.@Nullable Comparand side,
            OperatorSymbol operator,
            Expression others,
            Scope scope) {
        SearchKeys keys = side == null ? null : scope.keysOf(others);
        if (side == null || keys == null) {
            return Condition.NONE;
        }
        boolean general = comparison instanceof GeneralComparison || comparison instanceof IntegerRangeTest;
        boolean byCodePoints = NamespaceConstant.CODEPOINT_COLLATION_URI.equals(
                comparison.getRetainedStaticContext().getDefaultCollationName());
        return new Comparison(side, operator, general, byCodePoints, keys);
    }
}

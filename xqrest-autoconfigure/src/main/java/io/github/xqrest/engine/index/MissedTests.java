package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Expressions;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.ContextSwitchingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.QuantifiedExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.UnaryExpression;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.WhereClause;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.type.UType;
import org.jspecify.annotations.Nullable;

/** Finds, for the expressions that supply items, a test of those items. It explains a scan where {@link PredicatePushDown} has no condition. */
final class MissedTests {
    private final Map<Expression, Missed> bySupplier = new IdentityHashMap<>();

    record Missed(Expression test, ScanCause cause) {}

    MissedTests(Expression body) {
        collect(body, null);
    }

    @Nullable
    Missed on(Expression items) {
        return bySupplier.get(items);
    }

    /** @param later a test that the items of the expression meet later */
    private void collect(Expression expression, @Nullable Missed later) {
        if (later != null) {
            bySupplier.put(expression, later);
        }
        Map<Expression, Missed> passedOn = new IdentityHashMap<>(2);
        Expression supplier = Analysis.sameItems(expression);
        Missed missed = later;
        if (expression instanceof FilterExpression filter) {
            supplier = filter.getBase();
            missed = ofFilter(filter, later);
        } else if (expression instanceof SlashExpression || expression instanceof ForEach) {
            ContextSwitchingExpression path = (ContextSwitchingExpression) expression;
            supplier = path.getSelectExpression();
            missed = later != null ? later : inStep(path.getActionExpression());
        } else if (expression instanceof Assignation loop && !(loop instanceof LetExpression)) {
            supplier = loop.getSequence();
            missed = loop instanceof QuantifiedExpression ? of(loop.getAction()) : inStep(loop.getAction());
        } else if (expression instanceof FLWORExpression flwor) {
            ofClauses(flwor.getClauseList(), passedOn);
        }
        if (supplier != null && missed != null) {
            passedOn.put(supplier, missed);
        }
        Expressions.children(expression).forEach(child -> collect(child, passedOn.get(child)));
    }

    private static Missed of(Expression test) {
        return new Missed(test, ScanCause.of(test));
    }

    private static @Nullable Missed ofFilter(FilterExpression filter, @Nullable Missed later) {
        // A function without a declared type might return a position, but hardly ever does.
        boolean isPosition =
                UType.NUMERIC.subsumes(filter.getFilter().getItemType().getUType())
                        || Analysis.usesPosition(filter.getFilter());
        if (!isPosition || !Analysis.isEffectFree(filter.getFilter())) {
            return of(filter.getFilter());
        }
        return later == null ? null : new Missed(later.test, ScanCause.POSITION);
    }

    /** Returns the first test in what is evaluated for each item. */
    private static @Nullable Missed inStep(Expression step) {
        if (step instanceof FilterExpression filter) {
            Missed earlier = inStep(filter.getBase());
            return earlier != null ? earlier : ofFilter(filter, null);
        }
        if (step instanceof Choose choice) {
            return choice.size() == 1 ? of(choice.getCondition(0)) : null;
        }
        return step instanceof SlashExpression || step instanceof UnaryExpression || step instanceof Assignation
                ? Expressions.children(step).stream()
                        .map(MissedTests::inStep)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null)
                : null;
    }

    private static void ofClauses(List<Clause> clauses, Map<Expression, Missed> bySequence) {
        Missed next = null;
        for (int at = clauses.size() - 1; at >= 0; at--) {
            if (clauses.get(at) instanceof WhereClause where) {
                next = of(where.getPredicate());
            } else if (clauses.get(at) instanceof ForClause loop && next != null) {
                bySequence.put(
                        loop.getSequence(),
                        loop.getPositionVariable() == null ? next : new Missed(next.test, ScanCause.POSITION));
            }
        }
    }
}

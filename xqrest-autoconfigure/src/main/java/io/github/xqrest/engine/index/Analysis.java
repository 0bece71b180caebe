package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.effects.Sequenced;
import java.util.List;
import java.util.stream.Stream;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.ItemChecker;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.SingleItemFilter;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.UnaryExpression;
import net.sf.saxon.expr.VennExpression;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.parser.OperatorSymbol;
import net.sf.saxon.expr.sort.DocumentSorter;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.type.UType;
import net.sf.saxon.type.gnode.AnyXNodeType;
import net.sf.saxon.value.Cardinality;
import org.jspecify.annotations.Nullable;

/** Static analysis of optimized expressions, for the planner. */
final class Analysis {
    private static final int POSITION = StaticProperty.DEPENDS_ON_POSITION | StaticProperty.DEPENDS_ON_LAST;

    private Analysis() {}

    /** Tells whether the expression at most reads, so that nobody can observe how often it is evaluated. */
    static boolean isEffectFree(Expression expression) {
        return !Sequenced.actsWithin(expression);
    }

    static boolean usesFocus(Expression expression) {
        return depends(expression, StaticProperty.DEPENDS_ON_FOCUS);
    }

    static boolean usesPosition(Expression expression) {
        return depends(expression, POSITION);
    }

    /** Computes a dependency anew, because {@link Sequenced} makes Saxon believe that it depends on the focus. */
    private static boolean depends(Expression expression, int on) {
        if (!(expression instanceof Sequenced) && (expression.getIntrinsicDependencies() & on) != 0) {
            return true;
        }
        for (Operand operand : expression.operands()) {
            if (operand.hasSameFocus() && depends(operand.getChildExpression(), on)) {
                return true;
            }
        }
        return false;
    }

    /** Tells whether the filter tests each item regardless of its position, and has no effect. */
    static boolean isPerItemFilter(FilterExpression filter) {
        Expression result = filter.getFilter();
        while (result instanceof Sequenced || result instanceof LetExpression) {
            result = result instanceof LetExpression let ? let.getAction() : ((Sequenced) result).getBaseExpression();
        }
        return !result.getItemType().getUType().overlaps(UType.NUMERIC)
                && !usesPosition(filter.getFilter())
                && isEffectFree(filter.getFilter());
    }

    /** Returns the operand if the expression yields all of the operand's items, or else null. */
    static @Nullable Expression sameItems(Expression expression) {
        return expression instanceof DocumentSorter || expression instanceof ItemChecker
                ? ((UnaryExpression) expression).getBaseExpression()
                : null;
    }

    /** Returns the operand if the expression yields some or all of the operand's items, or else null. */
    static @Nullable Expression someItems(Expression expression) {
        if (expression instanceof FilterExpression filter) {
            return filter.getBase();
        }
        return expression instanceof SingleItemFilter one ? one.getBaseExpression() : sameItems(expression);
    }

    /** Tells whether the expression yields the items of all its operands. */
    static boolean isUnion(Expression expression) {
        return expression instanceof Block
                || (expression instanceof VennExpression venn && venn.getOperator() == OperatorSymbol.UNION);
    }

    static boolean isCallOf(Expression expression, String function) {
        return expression instanceof SystemFunctionCall call
                && call.getFunctionName().hasURI(NamespaceUri.FN)
                && call.getFunctionName().getLocalPart().equals(function);
    }

    static boolean mayBeManyNodes(Expression expression) {
        return Cardinality.allowsMany(expression.getCardinality())
                && expression.getItemType().getUType().overlaps(UType.XNODE);
    }

    /** Tells whether the step yields only nodes of the context node's tree. */
    static boolean staysInTree(Expression step) {
        Expression base = someItems(step);
        if (base != null) {
            return staysInTree(base);
        }
        if (step instanceof SlashExpression || step instanceof VennExpression || step instanceof Block) {
            return Expressions.children(step).stream().allMatch(Analysis::staysInTree);
        }
        return step instanceof AxisExpression
                || step instanceof ContextItemExpression
                || step instanceof RootExpression
                || (isCallOf(step, "id") && Expressions.children(step).size() == 1);
    }

    /** A path without predicates: downward steps from the items of {@code start}. */
    record Path(Expression start, List<Step> steps) {
        static Path of(Expression expression) {
            Expression base = sameItems(expression);
            if (base != null) {
                Path inner = of(base);
                return expression instanceof ItemChecker check && !passes(check, inner)
                        ? new Path(expression, List.of())
                        : inner;
            }
            List<Step> steps = expression instanceof SlashExpression slash ? stepsOf(slash.getStep()) : null;
            if (steps == null) {
                return new Path(expression, List.of());
            }
            Path first = of(((SlashExpression) expression).getStart());
            return new Path(
                    first.start,
                    Stream.concat(first.steps.stream(), steps.stream()).toList());
        }

        private static boolean passes(ItemChecker check, Path checked) {
            return checked.steps.isEmpty()
                    && check.getConfiguration()
                            .getTypeHierarchy()
                            .isSubType(AnyXNodeType.getInstance(), check.getRequiredType());
        }

        private static @Nullable List<Step> stepsOf(Expression relative) {
            Step one = Step.of(relative);
            if (one != null) {
                return List.of(one);
            }
            Path path = of(relative);
            Step first = Step.of(path.start);
            return first == null
                    ? null
                    : Stream.concat(Stream.of(first), path.steps.stream()).toList();
        }
    }
}

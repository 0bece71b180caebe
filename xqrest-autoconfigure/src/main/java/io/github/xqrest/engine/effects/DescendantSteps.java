package io.github.xqrest.engine.effects;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.SpecialForms;
import java.util.Set;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.BooleanExpression;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.VennExpression;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NamespaceUri;

/**
 * Turns {@code //a[p]} into {@code /descendant::a[p]} if a predicate reads, as a full-text test does. Saxon does that only for pure
 * predicates, and no index can narrow a step that is taken from every node.
 */
record DescendantSteps(EffectAnalysis effects, EffectAnalysis actions, ModuleParser parser) {
    private static final Set<String> TESTS =
            Set.of("not", "exists", "empty", "contains", "contains-token", "starts-with", "ends-with", "matches");
    private static final Set<String> OF_POSITION = Set.of("position", "last", "function-lookup");

    void shorten(SlashExpression path) {
        if (!(path.getStart() instanceof SlashExpression start
                && start.getStep() instanceof AxisExpression all
                && all.getAxis() == AxisInfo.DESCENDANT_OR_SELF
                && all.getNodeTest() == null)) {
            return;
        }
        FilterExpression first = null;
        for (Expression step = path.getStep(); step instanceof FilterExpression filter; step = filter.getBase()) {
            if (mayBeNumber(filter.getFilter()) || mayUsePosition(filter.getFilter())) {
                return;
            }
            first = filter;
        }
        if (first != null
                && selectsChildren(first.getBase())
                && effects.reachesEffect(path.getStep(), parser)
                && !actions.reachesEffect(path.getStep(), parser)) {
            first.setBase(descending(first.getBase()));
            path.setStart(start.getStart());
        }
    }

    private static boolean selectsChildren(Expression step) {
        return step instanceof AxisExpression axis
                ? axis.getAxis() == AxisInfo.CHILD
                : step instanceof VennExpression
                        && Expressions.children(step).stream().allMatch(DescendantSteps::selectsChildren);
    }

    private static Expression descending(Expression step) {
        if (step instanceof AxisExpression child) {
            AxisExpression descendant = new AxisExpression(AxisInfo.DESCENDANT, child.getNodeTest());
            ExpressionTool.copyLocationInfo(child, descendant);
            return descendant;
        }
        step.operands().forEach(part -> part.setChildExpression(descending(part.getChildExpression())));
        return step;
    }

    private boolean mayBeNumber(Expression test) {
        FunctionUse use = FunctionUse.of(test, parser);
        return !(test instanceof ComparisonExpression
                || test instanceof BooleanExpression
                || test instanceof AxisExpression
                || (use != null
                        && use.name().hasURI(NamespaceUri.FN)
                        && TESTS.contains(use.name().getLocalPart()))
                || (use != null
                        && SpecialForms.of(use.name().getLocalPart(), parser.module())
                                        .get(use.name().getURI())
                                instanceof SpecialForm.TestsText));
    }

    private boolean mayUsePosition(Expression test) {
        FunctionUse use = FunctionUse.of(test, parser);
        boolean uses = (use != null && OF_POSITION.contains(use.name().getLocalPart()))
                || (test.getIntrinsicDependencies()
                                & (StaticProperty.DEPENDS_ON_POSITION | StaticProperty.DEPENDS_ON_LAST))
                        != 0;
        for (Operand operand : test.operands()) {
            uses |= operand.hasSameFocus() && mayUsePosition(operand.getChildExpression());
        }
        return uses;
    }
}

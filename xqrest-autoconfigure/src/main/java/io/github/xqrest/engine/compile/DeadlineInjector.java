package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.limits.Watchdog;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import net.sf.saxon.expr.AttributeGetter;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.PseudoExpression;
import net.sf.saxon.expr.RangeExpression;
import net.sf.saxon.expr.SimpleStepExpression;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.TailCallLoop;
import net.sf.saxon.expr.UnaryExpression;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.CodeInjector;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.trace.TraceableComponent;
import net.sf.saxon.value.IntegerRange;

/**
 * Puts a {@link DeadlineCheck} at the start of every function and template and into every loop. It runs after the
 * optimizer, which therefore does the same as without the checks.
 *
 * @param visitor is called for every expression, to make other changes that must not affect the optimizer
 */
record DeadlineInjector(Watchdog watchdog, Consumer<Expression> visitor) implements CodeInjector {
    /** Functions that walk through their argument. Given a range, they are a loop that no memory limit ends. */
    private static final Set<String> CONSUMERS = Set.of(
            "sum",
            "avg",
            "min",
            "max",
            "distinct-values",
            "index-of",
            "string-join",
            "deep-equal",
            "fold-left",
            "fold-right",
            "filter",
            "for-each",
            "for-each-pair");

    public void process(XQueryExpression query, List<XQueryFunction> functions) {
        visit(query.getExpression(), false);
        functions.forEach(function -> process(function.getUserFunction()));
        for (GlobalVariable variable : query.getPackageData().getGlobalVariableList()) {
            if (variable.getBody() != null) {
                visit(variable.getBody(), false);
            }
        }
    }

    @Override
    public void process(TraceableComponent component) {
        Expression body = component.getBody();
        if (body == null || body instanceof DeadlineCheck) {
            return;
        }
        if (body instanceof TailCallLoop loop) {
            visit(loop, false);
            loop.setBaseExpression(checked(loop.getBaseExpression(), false));
        } else {
            component.setBody(checked(body, false));
            visit(body, false);
        }
    }

    private void visit(Expression expression, boolean consumed) {
        UserFunction inline = Expressions.functionItem(expression);
        if (inline != null) {
            process(inline);
        }
        visitor.accept(expression);
        boolean consumes = expression instanceof SystemFunctionCall call
                ? CONSUMERS.contains(call.getFunctionName().getLocalPart())
                : consumed && expression instanceof UnaryExpression;
        for (Operand operand : expression.operands()) {
            Expression child = operand.getChildExpression();
            visit(child, consumes);
            if (child instanceof PseudoExpression || operand.getOperandRole().isConstrainedClass()) {
                continue;
            }
            if (consumes && isRange(child)) {
                operand.setChildExpression(checked(child, true));
            } else if (operand.isEvaluatedRepeatedly()
                    && !(expression instanceof SimpleStepExpression)
                    && !isShortStep(child)) {
                operand.setChildExpression(checked(child, false));
            }
        }
    }

    private static boolean isRange(Expression expression) {
        return expression instanceof RangeExpression
                || (expression instanceof Literal literal && literal.getGroundedValue() instanceof IntegerRange);
    }

    private static boolean isShortStep(Expression expression) {
        return expression instanceof AttributeGetter
                || (expression instanceof AxisExpression step
                        && (step.getAxis() == AxisInfo.CHILD || step.getAxis() == AxisInfo.ATTRIBUTE));
    }

    private Expression checked(Expression expression, boolean perItem) {
        return expression instanceof DeadlineCheck ? expression : new DeadlineCheck(expression, watchdog, perItem);
    }
}

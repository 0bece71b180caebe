package io.github.xqrest.engine.marklogic;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Namespaces;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.DraftFunctionReference;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.GeneralComparison20;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.OperandUsage;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.expr.instruct.ParentNodeConstructor;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.OperatorSymbol;
import net.sf.saxon.functions.hof.DynamicPartialApply;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.om.Genre;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.value.NumericValue;

/** Gives standard syntax the meaning that it has in MarkLogic. */
final class MarkLogicRewrites {
    private static final Map<OperatorSymbol, OperatorSymbol> GENERAL = Map.ofEntries(
            Map.entry(OperatorSymbol.FEQ, OperatorSymbol.EQUALS),
            Map.entry(OperatorSymbol.FNE, OperatorSymbol.NE),
            Map.entry(OperatorSymbol.FLT, OperatorSymbol.LT),
            Map.entry(OperatorSymbol.FLE, OperatorSymbol.LE),
            Map.entry(OperatorSymbol.FGT, OperatorSymbol.GT),
            Map.entry(OperatorSymbol.FGE, OperatorSymbol.GE));

    private static final Set<String> HIGHER_ORDER =
            Set.of("for-each", "for-each-pair", "filter", "fold-left", "fold-right");

    private MarkLogicRewrites() {}

    static Expression adapt(Expression expression, QueryModule module) {
        if (expression instanceof FilterExpression filter && mayHoldPositions(filter.getFilter())) {
            return byPositions(filter, new ExpressionBuilder(module, filter));
        }
        if (expression instanceof ParentNodeConstructor constructor) {
            constructor.setContentExpression(withMapsAsXml(constructor.getContentExpression(), module));
        }
        if (expression instanceof ValueComparison comparison
                && (isLoose(comparison.getLhsExpression(), comparison.getRhsExpression())
                        || isLoose(comparison.getRhsExpression(), comparison.getLhsExpression()))) {
            Expression general = new GeneralComparison20(
                    comparison.getLhsExpression(),
                    requireNonNull(GENERAL.get(comparison.getOperator())),
                    comparison.getRhsExpression());
            ExpressionTool.copyLocationInfo(comparison, general);
            return general;
        }
        return expression;
    }

    /**
     * Whether a value comparison must become a general comparison. In {@code @n gt 3}, MarkLogic casts the node to the other side's type,
     * and it accepts several items.
     */
    private static boolean isLoose(Expression one, Expression other) {
        if (one instanceof HomogeneityChecker path) {
            return isLoose(path.getBaseExpression(), other);
        }
        if (one instanceof Block
                || (one instanceof Literal several && several.getGroundedValue().getLength() > 1)) {
            return true;
        }
        if (one instanceof SlashExpression || one instanceof AxisExpression || one instanceof ContextItemExpression) {
            return !(other instanceof StringLiteral);
        }
        boolean mayBeUntyped = one instanceof VariableReference
                || (one instanceof DraftFunctionCall && one.getExpressionName().equals("Q{" + Namespaces.FN + "}data"));
        return mayBeUntyped && other instanceof Literal number && number.getGroundedValue() instanceof NumericValue;
    }

    /** MarkLogic's higher-order functions come from a draft of the standard, in which the function was the first argument. */
    static Expression withFunctionLast(Expression call, StructuredQName function, QueryModule module) {
        List<Expression> arguments = Expressions.children(call);
        if (!HIGHER_ORDER.contains(function.getLocalPart())
                || !isFunction(arguments.get(0))
                || isFunction(arguments.get(arguments.size() - 1))) {
            return call;
        }
        if (function.getLocalPart().startsWith("fold-")) {
            Collections.reverse(arguments);
        } else {
            Collections.rotate(arguments, -1);
        }
        return new ExpressionBuilder(module, call).call(function, arguments.toArray(Expression[]::new));
    }

    private static boolean isFunction(Expression expression) {
        return expression instanceof UserFunctionReference
                || expression instanceof DraftFunctionReference
                || expression instanceof DynamicPartialApply
                || (expression instanceof LocalVariableReference variable
                        && variable.getBinding()
                                        .getRequiredType()
                                        .getPrimaryType()
                                        .getGenre()
                                == Genre.FUNCTION);
    }

    private static boolean mayHoldPositions(Expression predicate) {
        return predicate instanceof Block list
                ? Expressions.children(list).stream()
                        .allMatch(part -> part instanceof Literal || part instanceof VariableReference)
                : predicate instanceof Literal several
                        ? several.getGroundedValue().getLength() > 1
                        : predicate instanceof VariableReference && !FunctionMapping.isOneItem(predicate);
    }

    /** A variable in a predicate may hold several positions. */
    private static Expression byPositions(FilterExpression filter, ExpressionBuilder builder) {
        Expression positions = builder.call("positions", filter.getFilter());
        return builder.let(
                filter.getBase(),
                items -> builder.forEach(
                        positions,
                        position -> builder.placed(
                                new FilterExpression(builder.reference(items), builder.reference(position)))));
    }

    /** In element content a map:map becomes XML. Only variables and calls can yield a map:map. */
    private static Expression withMapsAsXml(Expression content, QueryModule module) {
        if (content instanceof VariableReference || content instanceof DraftFunctionCall) {
            content.setRetainedStaticContextLocally(content.getRetainedStaticContext());
            return new ExpressionBuilder(module, content).call("content", content);
        }
        for (Operand part : content.operands()) {
            if (content instanceof Block
                    || (content instanceof Choose && part.getUsage() == OperandUsage.TRANSMISSION)
                    || (content instanceof Assignation binding && part == binding.getActionOp())
                    || (content instanceof FLWORExpression flwor
                            && part.getChildExpression() == flwor.getReturnClause())) {
                part.setChildExpression(withMapsAsXml(part.getChildExpression(), module));
            }
        }
        return content;
    }
}

package io.github.xqrest.engine.marklogic;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison20;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.ParentNodeConstructor;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.OperatorSymbol;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.value.NumericValue;

/** Gives standard syntax the meaning that it has in MarkLogic. */
final class MarkLogicRewrites {
    private static final Map<OperatorSymbol, OperatorSymbol> GENERAL = Map.of(
            OperatorSymbol.FEQ,
            OperatorSymbol.EQUALS,
            OperatorSymbol.FNE,
            OperatorSymbol.NE,
            OperatorSymbol.FLT,
            OperatorSymbol.LT,
            OperatorSymbol.FLE,
            OperatorSymbol.LE,
            OperatorSymbol.FGT,
            OperatorSymbol.GT,
            OperatorSymbol.FGE,
            OperatorSymbol.GE);

    private MarkLogicRewrites() {}

    static Expression adapt(Expression expression, MarkLogicParser parser) {
        if (expression instanceof ParentNodeConstructor constructor) {
            constructor.setContentExpression(withMapsAsXml(constructor.getContentExpression(), parser));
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

    /** In {@code @n gt 3}, MarkLogic casts the node to the other side's type, as only general comparisons do in XQuery. */
    private static boolean isLoose(Expression one, Expression other) {
        if (one instanceof HomogeneityChecker path) {
            return isLoose(path.getBaseExpression(), other);
        }
        return (one instanceof SlashExpression || one instanceof AxisExpression || one instanceof ContextItemExpression)
                ? !(other instanceof StringLiteral)
                : one instanceof VariableReference
                        && other instanceof Literal number
                        && number.getGroundedValue() instanceof NumericValue;
    }

    /** In element content a map:map becomes XML. Only variables and calls can yield one. */
    private static Expression withMapsAsXml(Expression content, MarkLogicParser parser) {
        if (content instanceof Block) {
            content.operands()
                    .forEach(part -> part.setChildExpression(withMapsAsXml(part.getChildExpression(), parser)));
        }
        if (!(content instanceof VariableReference || content instanceof DraftFunctionCall)) {
            return content;
        }
        Location location = content.getLocation();
        content.setRetainedStaticContextLocally(content.getRetainedStaticContext());
        Expression converted = parser.call("content", content);
        converted.setLocation(location);
        return converted;
    }
}

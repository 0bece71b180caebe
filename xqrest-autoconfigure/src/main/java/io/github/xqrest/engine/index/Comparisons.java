package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Expressions;
import java.util.List;
import net.sf.saxon.expr.AtomicSequenceConverter;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.expr.CardinalityChecker;
import net.sf.saxon.expr.CastExpression;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.ContextSwitchingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.IntegerRangeTest;
import net.sf.saxon.expr.ItemChecker;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.SingletonAtomizer;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.expr.parser.OperatorInfo;
import net.sf.saxon.expr.parser.OperatorSymbol;
import net.sf.saxon.lib.NamespaceConstant;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import net.sf.saxon.type.coercion.SequenceCoercer;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.Cardinality;
import org.jspecify.annotations.Nullable;

/** Reads a comparison between nodes of the item and keys. */
final class Comparisons {
    private Comparisons() {}

    record Side(Scope.Place place, Comparison.@Nullable Cast cast, boolean single) {}

    static Condition read(ComparisonExpression comparison, Scope scope) {
        OperatorSymbol operator = comparison.getSingletonOperator();
        if (!Comparison.OPERATORS.containsKey(operator)
                || (comparison instanceof ValueComparison value && value.getResultWhenEmpty() == BooleanValue.TRUE)) {
            return Condition.NONE;
        }
        Expression left = comparison.getLhsExpression();
        Expression right = comparison.getRhsExpression();
        return read((Expression) comparison, left, operator, right, scope)
                .and(read((Expression) comparison, right, OperatorInfo.inverse(operator), left, scope));
    }

    /** What Saxon makes of {@code @n = (3 to 5)}. */
    static Condition read(IntegerRangeTest range, Scope scope) {
        return read(range, range.getValue(), OperatorSymbol.FGE, range.getMin(), scope)
                .and(read(range, range.getValue(), OperatorSymbol.FLE, range.getMax(), scope));
    }

    private static Condition read(
            Expression comparison, Expression nodes, OperatorSymbol operator, Expression others, Scope scope) {
        Side side = sideOf(nodes, scope);
        Keys keys = side == null ? null : scope.keysOf(others);
        if (side == null || keys == null) {
            return Condition.NONE;
        }
        boolean general = comparison instanceof GeneralComparison || comparison instanceof IntegerRangeTest;
        boolean byCodePoints = NamespaceConstant.CODEPOINT_COLLATION_URI.equals(
                comparison.getRetainedStaticContext().getDefaultCollationName());
        return new Comparison(
                side.place.subject(),
                side.place.written(),
                side.place.trail(),
                operator,
                side.cast,
                side.single,
                general,
                byCodePoints,
                keys);
    }

    static @Nullable Side sideOf(Expression values, Scope scope) {
        Scope.Place place = scope.placeOf(values);
        if (place != null) {
            return new Side(place, null, false);
        }
        if (values instanceof LocalVariableReference variable) {
            Scope.Bound bound = scope.variables().get(variable.getSlotNumber());
            Side side = bound == null ? null : bound.side();
            // Of several values, each comparison may be met by another.
            return side == null || !Cardinality.allowsMany(values.getCardinality())
                    ? side
                    : new Side(
                            new Scope.Place(side.place.trail(), new Object(), side.place.written()),
                            side.cast,
                            side.single);
        }
        if (values instanceof SlashExpression || values instanceof ForEach) {
            ContextSwitchingExpression mapping = (ContextSwitchingExpression) values;
            return sideOf(mapping.getActionExpression(), scope.withFocusOnEach(mapping.getSelectExpression()));
        }
        List<Expression> operands = Expressions.children(values);
        Side inner = operands.size() == 1 ? sideOf(operands.get(0), scope) : null;
        if (inner == null) {
            return null;
        }
        Side side = new Side(inner.place, inner.cast, inner.single || !Cardinality.allowsMany(values.getCardinality()));
        if (values instanceof Atomizer
                || values instanceof SingletonAtomizer
                || values instanceof CardinalityChecker
                || values instanceof ItemChecker) {
            return side;
        }
        if (Shapes.isCallOf(values, "string")) {
            return side.cast == null ? new Side(side.place, Comparison.Cast.STRING_OR_BLANK, true) : null;
        }
        ItemType target = values instanceof SequenceCoercer check
                ? check.getItemType()
                : values instanceof CastExpression cast
                        ? cast.getTargetType()
                        : values instanceof AtomicSequenceConverter conversion
                                ? conversion.getRequiredItemType()
                                : Shapes.isCallOf(values, "number") ? BuiltInAtomicType.DOUBLE : null;
        return target == null ? null : target == BuiltInAtomicType.ANY_ATOMIC ? side : converted(side, target);
    }

    /** Null for conversions that may change which values are equal. */
    private static @Nullable Side converted(Side side, ItemType target) {
        UType type = target.getUType();
        if (side.cast == Comparison.Cast.NUMBER) {
            return type.equals(UType.DOUBLE) ? side : null;
        }
        if (target == BuiltInAtomicType.STRING) {
            return side.cast == null ? new Side(side.place, Comparison.Cast.STRING, side.single) : null;
        }
        Comparison.Cast cast = type.equals(UType.DOUBLE) || type.equals(UType.DECIMAL)
                ? Comparison.Cast.NUMBER
                : type.equals(UType.DATE)
                        ? Comparison.Cast.DATE
                        : type.equals(UType.DATE_TIME) ? Comparison.Cast.DATE_TIME : null;
        boolean ofText = side.cast == null
                || side.cast == Comparison.Cast.STRING
                || side.cast == Comparison.Cast.STRING_OR_BLANK;
        return cast != null && ofText ? new Side(side.place, cast, side.single) : null;
    }
}

package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.WrappingExpression;
import java.util.function.Supplier;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.UntypedSequenceConverter;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.expr.parser.RoleDiagnostic;
import net.sf.saxon.expr.parser.TypeChecker;
import net.sf.saxon.functions.Minimax;
import net.sf.saxon.functions.PositionAndLast.Last;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ErrorType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.Cardinality;
import net.sf.saxon.value.SequenceType;

/** Saxon's type checker, which also corrects the operands that Saxon draws wrong conclusions from. */
class CorrectedTypeChecker extends TypeChecker {
    @Override
    public Expression staticTypeCheck(
            Expression supplied, SequenceType required, Supplier<RoleDiagnostic> role, ExpressionVisitor visitor)
            throws XPathException {
        Expression checked = supplied;
        if (required.getPrimaryType().isPlainType() && givesNoItem(supplied)) {
            checked = new Opaque(supplied, required.getPrimaryType());
        } else if (isLastAmongMany(supplied)) {
            checked = new Opaque(supplied, supplied.getItemType());
        } else if (isUntypedBesideExtreme(supplied)) {
            checked = UntypedSequenceConverter.makeUntypedSequenceConverter(
                    visitor.getConfiguration(), supplied, BuiltInAtomicType.DOUBLE);
            ExpressionTool.copyLocationInfo(supplied, checked);
        }
        return super.staticTypeCheck(checked, required, role, visitor);
    }

    /** An example is the variable of a loop over {@code ()}. Saxon would take it for a string, and refuse to compare it with a number. */
    private static boolean givesNoItem(Expression code) {
        return !(code instanceof Literal) && code.getItemType() == ErrorType.getInstance();
    }

    /** Saxon would read {@code [last() = 1 to 3]} as {@code [position() = 1 to 3]}. */
    private static boolean isLastAmongMany(Expression code) {
        return code.isCallOn(Last.class)
                && code.getParentExpression() instanceof GeneralComparison comparison
                && Expressions.children(comparison).stream()
                        .anyMatch(side -> Cardinality.allowsMany(side.getCardinality()));
    }

    /** Saxon may make {@code @n < $numbers} into {@code @n lt max($numbers)}, where the attribute no longer counts as a number. */
    private static boolean isUntypedBesideExtreme(Expression code) {
        return code.getParentExpression() instanceof ValueComparison comparison
                && code.getItemType().getUType().overlaps(UType.UNTYPED_ATOMIC)
                && !(code instanceof UntypedSequenceConverter)
                && Expressions.children(comparison).stream()
                        .anyMatch(side -> side != code
                                && side instanceof SystemFunctionCall call
                                && call.getTargetFunction() instanceof Minimax extreme
                                && extreme.isIgnoreNaN());
    }

    private static final class Opaque extends WrappingExpression {
        private final ItemType type;

        Opaque(Expression code, ItemType type) {
            super(code);
            this.type = type;
            ExpressionTool.copyLocationInfo(code, this);
        }

        @Override
        public ItemType getItemType() {
            return type;
        }

        @Override
        public Elaborator getElaborator() {
            return delegating();
        }

        @Override
        public Expression copy(RebindingMap rebindings) {
            return new Opaque(getBaseExpression().copy(rebindings), type);
        }
    }
}

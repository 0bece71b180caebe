package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.FileBinary;
import io.github.xqrest.engine.WrappingExpression;
import java.util.List;
import java.util.function.Consumer;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.ItemMappingIterator;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.type.UType;

/** Loads a {@link FileBinary} before a comparison, because Saxon's operators read the bytes of a value directly from its field. */
final class LoadFileOperand extends WrappingExpression {
    /** The pass that wraps the operands of an expression. */
    static final Consumer<Expression> INSERTION = LoadFileOperand::insertInto;

    private LoadFileOperand(Expression operand) {
        super(operand);
    }

    private static void insertInto(Expression expression) {
        if (expression instanceof ComparisonExpression comparison
                && mayMeetBinary(comparison.getLhsExpression())
                && mayMeetBinary(comparison.getRhsExpression())) {
            for (Operand operand : List.of(comparison.getLhs(), comparison.getRhs())) {
                Expression value = operand.getChildExpression();
                if (value.getItemType().getUType().overlaps(UType.BASE64_BINARY)
                        && !(value instanceof Literal || value instanceof LoadFileOperand)) {
                    operand.setChildExpression(new LoadFileOperand(value));
                }
            }
        }
    }

    private static boolean mayMeetBinary(Expression operand) {
        return operand.getItemType()
                .getUType()
                .overlaps(UType.BASE64_BINARY.union(UType.HEX_BINARY).union(UType.UNTYPED_ATOMIC));
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new LoadFileOperand(getBaseExpression().copy(rebindings));
    }

    @Override
    public String getExpressionName() {
        return "comparedFile";
    }

    @Override
    public Elaborator getElaborator() {
        return pulling(() -> {
            PullEvaluator values = getBaseExpression().makeElaborator().elaborateForPull();
            return context -> ItemMappingIterator.map(
                    values.iterate(context), item -> item instanceof FileBinary file ? file.loaded() : item);
        });
    }
}

package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.FileBinary;
import io.github.xqrest.engine.WrappingExpression;
import io.github.xqrest.engine.resources.Resources;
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

/** Reads a {@link FileBinary} before it is compared, for Saxon's operators take the bytes of a value without asking it. */
final class ComparedFile extends WrappingExpression {
    private ComparedFile(Expression operand) {
        super(operand);
    }

    /** Only where files outside the roots can be read are any left unread. */
    static Consumer<Expression> insertionFor(Resources resources) {
        return resources.policy().allowsFiles() ? ComparedFile::insertInto : expression -> {};
    }

    private static void insertInto(Expression expression) {
        if (expression instanceof ComparisonExpression comparison
                && mayMeetBinary(comparison.getLhsExpression())
                && mayMeetBinary(comparison.getRhsExpression())) {
            for (Operand operand : List.of(comparison.getLhs(), comparison.getRhs())) {
                Expression value = operand.getChildExpression();
                if (value.getItemType().getUType().overlaps(UType.BASE64_BINARY)
                        && !(value instanceof Literal || value instanceof ComparedFile)) {
                    operand.setChildExpression(new ComparedFile(value));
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
        return new ComparedFile(getBaseExpression().copy(rebindings));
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

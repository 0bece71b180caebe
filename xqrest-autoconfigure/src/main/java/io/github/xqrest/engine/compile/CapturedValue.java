package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.WrappingExpression;
import io.github.xqrest.engine.index.DeferredPath;
import java.util.List;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.PlaceHolder;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.SequenceEvaluator;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.functions.hof.DynamicPartialApply;
import net.sf.saxon.value.Cardinality;

/** A value that a closure captures. It is read at once, because the closure may be called when its transaction has ended. */
final class CapturedValue extends WrappingExpression {
    private CapturedValue(Expression operand) {
        super(operand);
    }

    /** Wraps what each closure in the code captures. */
    static void insertInto(Expression code) {
        UserFunction inline = Expressions.functionItem(code);
        (inline == null ? Expressions.children(code) : List.of(inline.getBody())).forEach(CapturedValue::insertInto);
        if (code instanceof DynamicPartialApply) {
            for (Operand operand : code.operands()) {
                Expression value = operand.getChildExpression();
                if (!(value instanceof PlaceHolder) && Cardinality.allowsMany(value.getCardinality())) {
                    operand.setChildExpression(new CapturedValue(value));
                }
            }
        }
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new CapturedValue(getBaseExpression().copy(rebindings));
    }

    @Override
    public String getExpressionName() {
        return "capturedValue";
    }

    @Override
    public Elaborator getElaborator() {
        return pulling(() -> {
            SequenceEvaluator value = getBaseExpression().makeElaborator().eagerly();
            return context ->
                    DeferredPath.inMemory(value.evaluate(context).materialize()).iterate();
        });
    }
}

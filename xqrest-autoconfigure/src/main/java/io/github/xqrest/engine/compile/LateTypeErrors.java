package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.WrappingExpression;
import io.github.xqrest.engine.syntax.Code;
import java.util.stream.IntStream;
import net.sf.saxon.expr.ErrorExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.TryCatch;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.trans.XPathException;

/**
 * Stands around a branch until its types are checked. A type error in the branch is then raised when the branch runs, and does not keep the
 * function from loading.
 */
final class LateTypeErrors extends WrappingExpression {
    private LateTypeErrors(Expression branch) {
        super(branch);
        ExpressionTool.copyLocationInfo(branch, this);
    }

    static void allowIn(Code code) {
        code.replace(Expressions.rewrite(code.body(), expression -> {
            if (expression instanceof Choose choice) {
                IntStream.range(0, choice.size())
                        .mapToObj(choice::getActionOperand)
                        .forEach(LateTypeErrors::wrap);
            } else if (expression instanceof TryCatch attempt) {
                attempt.operands().forEach(LateTypeErrors::wrap);
            }
            return expression;
        }));
    }

    private static void wrap(Operand branch) {
        if (!(branch.getChildExpression() instanceof Literal)) {
            branch.setChildExpression(new LateTypeErrors(branch.getChildExpression()));
        }
    }

    /** Returns what raises a type error at run time, and throws any other error. */
    static Expression deferred(XPathException error, Expression place) throws XPathException {
        if (!error.isTypeError()) {
            throw error;
        }
        Expression raising = new ErrorExpression(error.getMessage(), "XPTY0004", false);
        ExpressionTool.copyLocationInfo(place, raising);
        return raising;
    }

    @Override
    public Expression typeCheck(ExpressionVisitor visitor, ContextItemStaticInfo focus) throws XPathException {
        try {
            getOperand().typeCheck(visitor, focus);
            return getBaseExpression();
        } catch (XPathException error) {
            return deferred(error, this);
        }
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new LateTypeErrors(getBaseExpression().copy(rebindings));
    }

    @Override
    public String getExpressionName() {
        return "lateTypeErrors";
    }

    @Override
    public Elaborator getElaborator() {
        return delegating();
    }
}

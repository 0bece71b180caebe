package io.github.xqrest.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.functions.hof.FunctionLiteral;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** Reads Saxon's expression trees, for the passes of the compiler. */
public final class Expressions {
    private Expressions() {}

    /** Returns the function that an inline function expression defines, or null. */
    public static @Nullable UserFunction inlineFunction(Expression expression) {
        if (expression instanceof UserFunctionReference reference
                && reference.getNominalTarget() != null
                && reference.getNominalTarget().getFunctionName().hasURI(NamespaceUri.ANONYMOUS)) {
            return reference.getNominalTarget();
        }
        return null;
    }

    public static List<Expression> children(Expression expression) {
        List<Expression> children = new ArrayList<>();
        for (Operand operand : expression.operands()) {
            children.add(operand.getChildExpression());
        }
        return children;
    }

    /** Returns the children of an expression, or the body of an inline function. */
    public static List<Expression> parts(Expression expression) {
        UserFunction inline = inlineFunction(expression);
        return inline == null ? children(expression) : List.of(inline.getBody());
    }

    /** Returns an untyped {@code let} that still needs its action. */
    public static LetExpression let(StructuredQName name, Expression value) {
        LetExpression let = new LetExpression();
        let.setVariableQName(name);
        let.setRequiredType(SequenceType.ANY_SEQUENCE);
        let.setSequence(value);
        return let;
    }

    /** Like {@link #inlineFunction}, for optimized code, in which the function may have become a literal. */
    public static @Nullable UserFunction functionItem(Expression expression) {
        return expression instanceof FunctionLiteral literal
                        && literal.getGroundedValue() instanceof UserFunction function
                        && function.getFunctionName().hasURI(NamespaceUri.ANONYMOUS)
                ? function
                : inlineFunction(expression);
    }

    /** Replaces each expression by what the function makes of it, the operands first. It enters inline functions too. */
    public static Expression rewrite(Expression expression, UnaryOperator<Expression> change) {
        for (Operand operand : expression.operands()) {
            operand.setChildExpression(rewrite(operand.getChildExpression(), change));
        }
        UserFunction inline = inlineFunction(expression);
        if (inline != null) {
            inline.setBody(rewrite(inline.getBody(), change));
        }
        return change.apply(expression);
    }
}

package io.github.xqrest.engine;

import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.functions.hof.FunctionLiteral;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.om.NamespaceUri;
import org.jspecify.annotations.Nullable;

/** Reads Saxon's expression trees, for the passes of the compiler. */
public final class Expressions {
    private Expressions() {}

    /** The function that an inline function expression defines, or null. */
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

    /** The same after the optimizer, which may have made a literal of it. */
    public static @Nullable UserFunction functionItem(Expression expression) {
        return expression instanceof FunctionLiteral literal
                        && literal.getGroundedValue() instanceof UserFunction function
                        && function.getFunctionName().hasURI(NamespaceUri.ANONYMOUS)
                ? function
                : inlineFunction(expression);
    }
}

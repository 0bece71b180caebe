package io.github.xqrest.engine.marklogic;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.syntax.Code;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.om.NamespaceUri;

/** Where there is no context item, a path from {@code /} or {@code //} starts at every stored document. */
final class DatabaseRoots {

    private DatabaseRoots() {}

    static Library library() {
        return new Library(SyntaxFunctions.NAMESPACE)
                .usingFocus()
                .pure("has-focus() as xs:boolean", call -> Values.bool(call.focus() != null));
    }

    static void applyTo(Code code) {
        boolean isFunction = !code.isVariable() && !code.key().equals(Code.MAIN);
        code.replace(rewritten(code.body(), code, false, !isFunction));
    }

    /** @param mayBeGiven whether whoever runs the code can give it a context item */
    private static Expression rewritten(Expression expression, Code code, boolean focused, boolean mayBeGiven) {
        if (expression instanceof RootExpression && !focused) {
            ExpressionBuilder builder = new ExpressionBuilder(code.parser().module(), expression);
            Expression documents = builder.call(NamespaceUri.FN.qName("collection"));
            return mayBeGiven ? builder.choose(builder.call("has-focus"), expression, documents) : documents;
        }
        UserFunction inline = Expressions.inlineFunction(expression);
        if (inline != null) {
            inline.setBody(rewritten(inline.getBody(), code, false, false));
        }
        for (Operand operand : expression.operands()) {
            operand.setChildExpression(
                    rewritten(operand.getChildExpression(), code, focused || !operand.hasSameFocus(), mayBeGiven));
        }
        return expression;
    }
}

package io.github.xqrest.engine.index;

import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.WrappingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.ItemChecker;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.UnaryExpression;
import net.sf.saxon.expr.UserFunctionCall;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.functions.IntegratedFunctionCall;
import org.jspecify.annotations.Nullable;

/** Finds at compile time the expressions that start at stored documents, so that their indexes can be built ahead of use. */
final class StoredPaths {

    private static final int MAX_HOPS = 40;

    private StoredPaths() {}

    /** Returns the path from the documents to the items, or null if the items do not evidently come from the store. */
    static @Nullable PathEnd to(Expression items) {
        PathEnd rest = PathEnd.START;
        Expression at = items;
        for (int i = 0; at != null && i < MAX_HOPS; i++) {
            if (at instanceof IntegratedFunctionCall call) {
                return call.getFunction().getDefinition() instanceof SpecialForm.Holder function
                                && function.form() instanceof SpecialForm.ListsDocuments lists
                                && call.getArity() <= lists.mostArguments()
                        ? rest
                        : null;
            }
            Analysis.Path path = Analysis.Path.of(at);
            rest = PathEnd.of(path.steps()).then(rest);
            at = path.start() != at ? path.start() : sourceOf(at);
        }
        return null;
    }

    private static @Nullable Expression sourceOf(Expression items) {
        if (items instanceof VariableReference variable) {
            return variable.getBinding() instanceof LetExpression let
                    ? let.getSequence()
                    : variable.getBinding() instanceof GlobalVariable global ? global.getBody() : null;
        }
        if (items instanceof UserFunctionCall call) {
            return call.getFunction() == null ? null : call.getFunction().getBody();
        }
        if (items instanceof WrappingExpression || items instanceof ItemChecker) {
            return ((UnaryExpression) items).getBaseExpression();
        }
        return items instanceof LetExpression let ? let.getAction() : null;
    }
}

package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.resources.ResourceFunctions;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import java.util.List;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.DraftFunctionReference;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.TryCatch;
import net.sf.saxon.functions.hof.DynamicPartialApply;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.value.SequenceType;
import net.sf.saxon.value.StringValue;

/** Binds each function call to its real target. A use of an unknown name becomes a stub, because Saxon would stop at the first. */
record Linker(FunctionRegistry functions, boolean hasStore, FaultAnalysis faults) {

    void link(Code code) {
        if (code.part().faults().isEmpty()) {
            code.replace(Expressions.rewrite(code.body(), expression -> link(expression, code)));
        } else {
            code.part().uses().forEach(use -> faults.note(use, code));
            code.replace(InternalCalls.unreachable(code.body(), code.parser(), List.of()));
        }
    }

    private Expression link(Expression expression, Code code) {
        ModuleParser parser = code.parser();
        if (expression instanceof TryCatch attempt) {
            // Otherwise an error inside a constructor cannot be caught once part of the content has been written.
            attempt.setRollbackOutput(true);
        }
        StringValue doctype =
                expression instanceof StringLiteral literal ? Provenance.asWrittenDoctype(literal.stringify()) : null;
        if (doctype != null) {
            return withLocationOf(expression, new StringLiteral(doctype));
        }
        if (!faults.note(expression, code)) {
            return InternalCalls.unreachable(expression, parser, Expressions.children(expression));
        }
        LenientTypeChecker.allowIn(expression, parser);
        FunctionUse use = FunctionUse.of(expression, parser);
        if (use == null) {
            return parser.adapt(expression);
        }
        if (use.key().equals(InternalCalls.DOCUMENT_URI_OF_FOCUS)) {
            // The replacement function cannot see the focus, so it gets the context item as an argument.
            return use.isReference()
                    ? expression
                    : withLocationOf(
                            expression,
                            InternalCalls.call(
                                    "document-uri",
                                    parser.module(),
                                    withLocationOf(expression, new ContextItemExpression())));
        }
        StructuredQName target = InternalCalls.targetOf(use);
        QueryModule module = parser.module();
        if (ResourceFunctions.readsText(target) && !use.isReference() && hasStore) {
            Operand uri = expression.operands().iterator().next();
            uri.setChildExpression(
                    withLocationOf(expression, InternalCalls.call("as-written", module, uri.getChildExpression())));
            return expression;
        }
        Expression linked = boundTo(target, use, expression, module);
        return use.isReference()
                ? linked
                : parser.adaptCall(linked, target, () -> parametersOf(target, use.arity(), module));
    }

    /** Returns an empty list for a standard function. */
    private List<SequenceType> parametersOf(StructuredQName function, int arity, QueryModule module) {
        XQueryFunction declared = FunctionUse.declaration(function, arity, module);
        return declared == null ? functions.parametersOf(function) : List.of(declared.getArgumentTypes());
    }

    /** Saxon resolves the name once more, so it is given an EQName, which has no other meaning. */
    private static Expression boundTo(
            StructuredQName target, FunctionUse use, Expression original, QueryModule module) {
        Expression[] arguments = Expressions.children(original).toArray(Expression[]::new);
        boolean declared = FunctionUse.declaration(target, use.arity(), module) != null;
        if (original instanceof DraftFunctionReference || (use.isReference() && declared)) {
            Expression reference =
                    withLocationOf(original, new DraftFunctionReference(target.getEQName(), module, use.arity()));
            // Saxon's own partial application crashes on a function that it has not compiled yet.
            return arguments.length == 0
                    ? reference
                    : withLocationOf(original, new DynamicPartialApply(reference, arguments));
        }
        return withLocationOf(
                original, new DraftFunctionCall(target.getEQName().replace("&", "&amp;"), module, arguments, null));
    }

    static Expression withLocationOf(Expression original, Expression replacement) {
        replacement.setRetainedStaticContext(original.getRetainedStaticContext());
        replacement.setLocation(original.getLocation());
        return replacement;
    }
}

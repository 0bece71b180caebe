package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.effects.CallGraph;
import io.github.xqrest.engine.syntax.Dialect;
import io.github.xqrest.engine.update.WorkContext;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.functions.IntegratedFunctionCall;
import net.sf.saxon.om.GroundedValue;

/**
 * MarkLogic's function mapping skips a call when an argument is empty. A check that is skipped lets everybody in, so there the
 * empty argument is an error, as it is without mapping.
 */
final class SkippedCalls {

    private final CallGraph calls;
    private final Set<List<String>> warned = new HashSet<>();

    SkippedCalls(CallGraph calls) {
        this.calls = calls;
    }

    static Library library() {
        return new Library(Dialect.SKIP_CALL.getURI())
                .pure(
                        Dialect.SKIP_CALL.getLocalPart() + "($key as xs:string, $name as xs:string) as item()*",
                        SkippedCalls::skip);
    }

    private static GroundedValue skip(Call call) {
        Call.Program program = call.program();
        boolean isCheck = program != null && program.mayRefuse(call.string(0));
        if (isCheck || WorkContext.of(call).isInGuard()) {
            throw QueryException.of(
                    "err:XPTY0004",
                    "An empty sequence is not allowed as an argument of " + call.string(1)
                            + "(). Function mapping skips no call "
                            + (isCheck ? "that can refuse a request." : "within a guard."));
        }
        return Values.EMPTY;
    }

    /** Warns once for each module and function. There is no warning where the optimizer has proved that an argument is never empty. */
    void warnOf(Expression optimized, Consumer<Problem> warnings) {
        if (optimized instanceof IntegratedFunctionCall call
                && call.getFunctionName().equals(Dialect.SKIP_CALL)) {
            String key = ((StringLiteral) call.getArg(0)).stringify();
            String module = ModuleUris.pathOf(String.valueOf(call.getLocation().getSystemId()));
            if (calls.mayRaiseError(key) && !calls.mayRefuse(key) && warned.add(List.of(module, key))) {
                warnings.accept(new Problem(
                        new Origin(module, call.getLocation().getLineNumber()),
                        ((StringLiteral) call.getArg(1)).stringify()
                                + "() can raise an error or run unknown code, but function mapping skips the call if an argument is empty.",
                        "If it is a check, make its parameters optional, or declare option xdmp:mapping \"false\"."));
            }
        }
        UserFunction inline = Expressions.functionItem(optimized);
        (inline == null ? Expressions.children(optimized) : List.of(inline.getBody()))
                .forEach(part -> warnOf(part, warnings));
    }
}

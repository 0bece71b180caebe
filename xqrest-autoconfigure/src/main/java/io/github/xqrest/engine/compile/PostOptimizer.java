package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.index.PathPlanner;
import io.github.xqrest.engine.syntax.Code;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import net.sf.saxon.expr.ErrorExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.trans.XmlProcessingException;

/** The passes that run after Saxon's optimizer: disabling faulty code, planning index use, and inserting deadline checks. */
record PostOptimizer(Engine engine, XQueryExpression query, List<XQueryFunction> functions) {

    /** Returns the planner, which knows what could use an index. */
    PathPlanner run(FaultAnalysis faults, CompilationContext context) {
        rewriteDeclarations((key, body) -> disabledIfFaulty(body, faults.of(key), context));
        JavaFunction.setCallSitesIn(query.getExpression(), context);
        PathPlanner planner = new PathPlanner(engine.usesIndexes());
        rewriteDeclarations((key, body) -> CorrectedLet.of(planner.plan(body)));
        query.setBody(CorrectedLet.of(planner.plan(query.getExpression())));
        new DeadlineInjector(engine.watchdog(), LoadFileOperand.INSERTION.andThen(CorrectedLet::applyToOperandsOf))
                .process(query, functions);

        return planner;
    }

    void forEachBody(Consumer<Expression> action) {
        rewriteDeclarations((key, body) -> {
            action.accept(body);
            return body;
        });
        action.accept(query.getExpression());
    }

    private void rewriteDeclarations(BiFunction<String, Expression, Expression> pass) {
        for (GlobalVariable variable : query.getPackageData().getGlobalVariableList()) {
            if (variable.getBody() != null) {
                variable.setBody(pass.apply(Code.variableKey(variable.getVariableQName()), variable.getBody()));
            }
        }
        for (XQueryFunction function : functions) {
            UserFunction compiled = function.getUserFunction();
            compiled.setBody(pass.apply(Code.functionKey(function), compiled.getBody()));
        }
    }

    /** Code that can reach a fault may still be looked up by its name. It must not run, not even in part. */
    private static Expression disabledIfFaulty(Expression body, List<Problem> faults, CompilationContext context) {
        if (faults.isEmpty()) {
            JavaFunction.setCallSitesIn(body, context);
            return body;
        }
        Expression refusal = new ErrorExpression(
                new XmlProcessingException(QueryException.raise(new CompileException(faults).asError())));
        refusal.setRetainedStaticContext(body.getRetainedStaticContext());
        return refusal;
    }
}

package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.effects.CallGraph;
import io.github.xqrest.engine.index.PathPlanner;
import io.github.xqrest.engine.syntax.Code;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import net.sf.saxon.expr.ErrorExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.trans.XmlProcessingException;

/** The passes that run after Saxon's optimizer: disabling faulty code, planning index use, and inserting deadline checks and clocks. */
record PostOptimizer(Engine engine, XQueryExpression query, List<XQueryFunction> functions) {

    /** Returns the planner, which knows what could use an index. */
    PathPlanner run(FaultAnalysis faults, CallGraph calls, CompilationContext context) {
        rewriteDeclarations((key, body) -> disabledIfFaulty(body, faults.of(key), context));
        JavaFunction.setCallSitesIn(query.getExpression(), context);
        PathPlanner planner = new PathPlanner(engine.usesIndexes(), engine.mayProfile());
        rewriteDeclarations((key, body) -> CorrectedLet.of(planner.plan(body)));
        query.setBody(CorrectedLet.of(planner.plan(query.getExpression())));
        forEachBody((key, body) -> {
            if (calls.effectsOf(key).stream().anyMatch(engine.functions()::detaches)) {
                CapturedValue.insertInto(body);
            }
        });
        new DeadlineInjector(engine.watchdog(), LoadFileOperand.INSERTION.andThen(CorrectedLet::applyToOperandsOf))
                .process(query, functions);
        if (engine.mayProfile()) {
            instrument();
        }

        return planner;
    }

    private void instrument() {
        Set<UserFunction> all = Collections.newSetFromMap(new IdentityHashMap<>());
        forEachBody((key, body) -> collectInlineFunctions(body, all));
        functions.forEach(function -> all.add(function.getUserFunction()));
        all.forEach(ProfiledBody::insertInto);
        query.getPackageData().getGlobalVariableList().stream()
                .filter(variable -> variable.getBody() != null)
                .forEach(ProfiledBody::insertInto);
    }

    private static void collectInlineFunctions(Expression code, Set<UserFunction> found) {
        UserFunction inline = Expressions.functionItem(code);
        if (inline != null && found.add(inline)) {
            collectInlineFunctions(inline.getBody(), found);
        }
        Expressions.children(code).forEach(child -> collectInlineFunctions(child, found));
    }

    void forEachBody(BiConsumer<String, Expression> action) {
        rewriteDeclarations((key, body) -> {
            action.accept(key, body);
            return body;
        });
        action.accept(Code.MAIN, query.getExpression());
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

package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.DocumentList;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.update.PendingUpdates;
import io.github.xqrest.engine.update.UpdateSyntaxFunctions;
import io.github.xqrest.engine.update.WorkContext;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.DynamicFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.LookupAllExpression;
import net.sf.saxon.expr.LookupExpression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * Makes a node that was bound before one of eXist's update statements show its effect. Trees are immutable, so each use of a variable or
 * of the focus that can come after a statement is given a call that finds the node in the document's draft. Code before the first
 * statement stays as it is, and keeps its indexes.
 */
final class LiveNodes {
    static final String FUNCTION = "as-updated";

    private static final Set<String> OF_FOCUS = Set.of(
            "string",
            "number",
            "data",
            "name",
            "local-name",
            "node-name",
            "string-length",
            "normalize-space",
            "has-children",
            "root");

    private final Set<String> updating;
    private final ModuleParser parser;

    /** Whether a statement can have run before the expression that is being visited. */
    private boolean afterStatement;

    /** Whether a statement can have run since the focus was set. */
    private boolean staleFocus;

    private LiveNodes(Set<String> updating, ModuleParser parser) {
        this.updating = updating;
        this.parser = parser;
    }

    static GroundedValue asUpdated(Call call) {
        PendingUpdates updates = WorkContext.of(call).updates();
        if (!updates.wantsToWrite()) {
            return call.value(0);
        }
        return call.value(0) instanceof DocumentList list
                ? updates.hasDrafts() ? list.showing(updates.drafts()) : list
                : Values.sequence(Values.each(
                        Values.items(call.value(0)),
                        item -> item instanceof NodeInfo node ? updates.asUpdated(node) : item));
    }

    static void applyTo(List<Code> program) {
        Set<String> updating = new HashSet<>();
        for (boolean grown = true; grown; ) {
            grown = updating.addAll(program.stream()
                    .filter(code -> !updating.contains(code.key())
                            && new LiveNodes(updating, code.parser()).updates(code.body()))
                    .map(Code::key)
                    .toList());
        }
        if (updating.isEmpty()) {
            return;
        }
        // Nothing refreshes the arguments of a function that is called as a value.
        Set<String> values = program.stream()
                .flatMap(code -> usesIn(code.body(), code.parser()))
                .filter(FunctionUse::isReference)
                .map(FunctionUse::key)
                .collect(Collectors.toSet());
        Set<String> called = new HashSet<>();
        Map<String, Code> byKey =
                program.stream().collect(Collectors.toMap(Code::key, code -> code, (first, second) -> first));
        Deque<String> open = new ArrayDeque<>(updating);
        while (!open.isEmpty()) {
            Code code = byKey.get(open.pop());
            if (code != null && !code.isVariable() && called.add(code.key())) {
                usesIn(code.body(), code.parser()).forEach(use -> open.push(use.key()));
                LiveNodes pass = new LiveNodes(updating, code.parser());
                pass.afterStatement = values.contains(code.key());
                Expression body = pass.visit(code.body());
                // The result may hold a node from before the last statement.
                code.replace(updating.contains(code.key()) ? pass.live(body) : body);
            }
        }
    }

    private static Stream<FunctionUse> usesIn(Expression code, ModuleParser parser) {
        List<FunctionUse> uses = new ArrayList<>();
        Deque<Expression> open = new ArrayDeque<>(List.of(code));
        while (!open.isEmpty()) {
            Expression next = open.pop();
            Stream.ofNullable(FunctionUse.of(next, parser)).forEach(uses::add);
            open.addAll(Expressions.parts(next));
        }
        return uses.stream();
    }

    private boolean updates(Expression code) {
        return !(updating.isEmpty() && !parser.source().text().contains("update"))
                && usesIn(code, parser).anyMatch(this::isUpdating);
    }

    private boolean isUpdating(@Nullable FunctionUse use) {
        return use != null
                && (updating.contains(use.key())
                        || (use.name().getURI().equals(UpdateSyntaxFunctions.NAMESPACE)
                                && use.name().getLocalPart().startsWith("statement-")));
    }

    private Expression visit(Expression expression) {
        if (expression instanceof TupleExpression) {
            // It lists the variables that order by or group by carries along, and is no use of them.
            return expression;
        }
        FunctionUse use = FunctionUse.of(expression, parser);
        if (expression instanceof VariableReference reference) {
            // A global variable may have been evaluated at any earlier time.
            return afterStatement || !(reference instanceof LocalVariableReference) ? live(reference) : reference;
        }
        if (staleFocus
                && (expression instanceof ContextItemExpression
                        || expression instanceof AxisExpression
                        || expression instanceof RootExpression
                        || (use != null
                                && use.arity() == 0
                                && !use.isReference()
                                && use.name().hasURI(NamespaceUri.FN)
                                && OF_FOCUS.contains(use.name().getLocalPart())))) {
            Expression focus = live(Linker.withLocationOf(expression, new ContextItemExpression()));
            return expression instanceof ContextItemExpression
                    ? focus
                    : Linker.withLocationOf(expression, new ForEach(focus, expression));
        }
        for (Operand operand : expression.operands()) {
            visit(operand, expression);
        }
        UserFunction inline = Expressions.inlineFunction(expression);
        if (inline != null) {
            // It may be called at any later time.
            LiveNodes inner = new LiveNodes(updating, parser);
            inner.afterStatement = true;
            inline.setBody(inner.visit(inline.getBody()));
        }
        if (isUpdating(use) || (inline != null && updates(inline.getBody()))) {
            afterStatement = true;
            staleFocus = true;
        }
        boolean looksUp = expression instanceof LookupExpression
                || expression instanceof LookupAllExpression
                || expression instanceof DynamicFunctionCall
                || (use != null
                        && !use.isReference()
                        && use.name().getURI().startsWith(Namespaces.FN + "/")
                        && !use.name().hasURI(NamespaceUri.MATH));
        return afterStatement && looksUp ? live(expression) : expression;
    }

    private void visit(Operand operand, Expression parent) {
        boolean inUpdatingLoop = operand.isEvaluatedRepeatedly() && updates(parent);
        boolean outerFocus = staleFocus;
        afterStatement |= inUpdatingLoop;
        staleFocus = inUpdatingLoop || (staleFocus && operand.hasSameFocus());
        operand.setChildExpression(visit(operand.getChildExpression()));
        staleFocus |= outerFocus;
    }

    private Expression live(Expression value) {
        return Linker.withLocationOf(value, InternalCalls.call(FUNCTION, parser.module(), value));
    }
}

package io.github.xqrest.engine.effects;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.update.UpdateSyntaxFunctions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.om.StructuredQName;

/** Which functions and variables each piece of a program names. */
public final class CallGraph {
    private static final StructuredQName MODIFY =
            new StructuredQName("", UpdateSyntaxFunctions.NAMESPACE, UpdateSyntaxFunctions.END_MODIFY);

    private final Map<String, Set<String>> uses = new HashMap<>();
    private final Set<String> updating = new HashSet<>();

    public CallGraph(List<Code> program, Predicate<StructuredQName> isUpdate) {
        program.forEach(code -> read(code.body(), code, isUpdate));
    }

    private void read(Expression expression, Code code, Predicate<StructuredQName> isUpdate) {
        FunctionUse use = FunctionUse.of(expression, code.parser());
        if (use != null && use.name().equals(MODIFY)) {
            return;
        }
        Set<String> named = uses.computeIfAbsent(code.key(), key -> new HashSet<>());
        if (use != null && isUpdate.test(use.name())) {
            updating.add(code.key());
        } else if (use != null) {
            named.add(use.key());
        } else if (expression instanceof GlobalVariableReference variable) {
            named.add(Code.variableKey(variable.getVariableName()));
        }
        UserFunction inline = Expressions.inlineFunction(expression);
        (inline == null ? Expressions.children(expression) : List.of(inline.getBody()))
                .forEach(child -> read(child, code, isUpdate));
    }

    /** Whether the code names an update, itself or through others. Those in a {@code modify} clause do not count. */
    public boolean isUpdating(String key) {
        Set<String> seen = new HashSet<>(Set.of(key));
        for (Deque<String> pending = new ArrayDeque<>(seen); !pending.isEmpty(); ) {
            String next = pending.pop();
            if (updating.contains(next)) {
                return true;
            }
            uses.getOrDefault(next, Set.of()).stream().filter(seen::add).forEach(pending::push);
        }
        return false;
    }
}

package io.github.xqrest.engine.effects;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.SpecialForms;
import io.github.xqrest.engine.update.UpdateSyntaxFunctions;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import net.sf.saxon.expr.DynamicFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;

/** Finds the functions that each {@link Code} names, directly or through other functions and variables. */
public final class CallGraph {
    private static final StructuredQName MODIFY =
            new StructuredQName("", UpdateSyntaxFunctions.NAMESPACE, UpdateSyntaxFunctions.END_MODIFY);

    private static final Set<StructuredQName> RAISING =
            Set.of(NamespaceUri.FN.qName("error"), NamespaceUri.FN.qName("apply"));

    private final Function<StructuredQName, Library.Kind> kinds;
    private final Propagation<StructuredQName> effects = new Propagation<>();
    private final Propagation<Boolean> errors = new Propagation<>();

    public CallGraph(List<Code> program, Function<StructuredQName, Library.Kind> kinds) {
        this.kinds = kinds;
        program.forEach(code -> read(code.body(), code, false));
        effects.propagate();
        errors.propagate();
    }

    /** @param modifying whether this is in a {@code modify} clause, whose pending updates change only copies */
    private void read(Expression expression, Code code, boolean modifying) {
        FunctionUse use = FunctionUse.of(expression, code.parser());
        if (expression instanceof DynamicFunctionCall || (use != null && mayRaise(use.name(), code))) {
            errors.add(code.key(), Set.of(true));
        }
        if (use != null && kinds.apply(use.name()) != Library.Kind.PURE) {
            if (!modifying || !use.name().hasURI(MODIFY.getNamespaceUri())) {
                effects.add(code.key(), Set.of(use.name()));
            }
        } else if (use != null || expression instanceof GlobalVariableReference) {
            String used = use != null
                    ? use.key()
                    : Code.variableKey(((GlobalVariableReference) expression).getVariableName());
            effects.addUse(code.key(), used);
            errors.addUse(code.key(), used);
        }
        boolean inClause = modifying || (use != null && use.name().equals(MODIFY));
        Expressions.parts(expression).forEach(child -> read(child, code, inClause));
    }

    private static boolean mayRaise(StructuredQName function, Code code) {
        SpecialForm form =
                SpecialForms.of(function.getLocalPart(), code.parser().module()).get(function.getURI());
        return RAISING.contains(function)
                || form instanceof SpecialForm.RunsCode
                || form instanceof SpecialForm.InCallersScope;
    }

    /** Returns the effectful Java functions that the code can reach by name. */
    public Set<StructuredQName> effectsOf(String key) {
        return effects.of(key);
    }

    /** Whether the code can reach by name a function that refuses requests. */
    public boolean mayRefuse(String key) {
        return effectsOf(key).stream().map(kinds).anyMatch(Library.Kind.REFUSAL::equals);
    }

    /** Whether the code can reach {@code fn:error}, or code that is known only at run time. */
    public boolean mayRaiseError(String key) {
        return !errors.of(key).isEmpty();
    }

    public Stream<StructuredQName> allEffects() {
        return effects.all();
    }
}

package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.effects.CallGraph;
import io.github.xqrest.engine.update.WorkContext;
import java.util.EnumSet;
import java.util.Set;
import net.sf.saxon.om.StructuredQName;

/** The kinds of effect that static analysis finds in a function or main module. The unit of work is told of them before the code runs. */
record ExpectedEffects(Set<Library.Kind> kinds, boolean unobserved) {
    static ExpectedEffects of(String key, CallGraph calls, FunctionRegistry functions) {
        Set<StructuredQName> effects = calls.effectsOf(key);
        Set<Library.Kind> kinds = EnumSet.noneOf(Library.Kind.class);
        effects.forEach(function -> kinds.add(functions.kindOf(function)));
        return new ExpectedEffects(kinds, effects.stream().anyMatch(functions::isUnobserved));
    }

    void announce() {
        if (!kinds.isEmpty()) {
            WorkContext work = WorkContext.current();
            work.expect(kinds);
            if (unobserved) {
                work.markNotRetryable();
            }
        }
    }
}

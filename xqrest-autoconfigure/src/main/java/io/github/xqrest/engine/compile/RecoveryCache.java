package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.RecoveryPlan;
import java.util.HashMap;
import java.util.Map;

/**
 * The {@link RecoveryPlan} of each module, across the compiler runs of one program. Most plans hold in any program, so they are shared with the
 * codebase. A plan with a name conflict is not shared.
 */
final class RecoveryCache {
    private final Map<ModuleSource, RecoveryPlan> shared;
    private final Map<ModuleSource, RecoveryPlan> own = new HashMap<>();

    RecoveryCache(Map<ModuleSource, RecoveryPlan> shared) {
        this.shared = shared;
    }

    /** Two declarations of one name may be in two files, each of which is sound without the other. */
    static boolean isConflict(Problem fault) {
        return fault.code().equals("XQST0034") || fault.code().equals("XQST0049");
    }

    RecoveryPlan of(ModuleSource source) {
        return own.computeIfAbsent(source, key -> shared.getOrDefault(source, RecoveryPlan.NONE));
    }

    void note(ModuleSource source, RecoveryPlan damage) {
        own.put(source, damage);
        if (damage.faults().noneMatch(RecoveryCache::isConflict)) {
            shared.put(source, damage);
        }
    }
}

package io.github.xqrest.engine.update;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.limits.Execution;
import io.github.xqrest.engine.resources.FileChanges;
import org.jspecify.annotations.Nullable;

/** What the code that is running has changed, and not yet committed. */
public interface UpdateContext {
    PendingUpdates updates();

    FileChanges files();

    static UpdateContext current() {
        return requireNonNull(currentIfAny());
    }

    static @Nullable UpdateContext currentIfAny() {
        Execution execution = Execution.current();
        return execution != null && execution.context() instanceof UpdateContext context ? context : null;
    }
}

package io.github.xqrest.engine.update;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.resources.ExternalResources;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The unit of work that code runs in, as far as the engine has to know it. */
public interface WorkContext extends ExternalResources.Context {
    Deadline deadline();

    PendingUpdates updates();

    /** Learns what the code that is about to run may do. */
    void expect(Set<Library.Kind> kinds);

    /** Whether the code that is running decides if a request may go on. */
    default boolean isInGuard() {
        return false;
    }

    static WorkContext of(Call call) {
        return requireNonNull(call.find(WorkContext.class));
    }

    /** For code that Saxon runs outside the call of a function. */
    static WorkContext current() {
        return requireNonNull(currentIfAny());
    }

    static @Nullable WorkContext currentIfAny() {
        Deadline deadline = Deadline.current();
        return deadline != null && deadline.owner() instanceof WorkContext context ? context : null;
    }
}

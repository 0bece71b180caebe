package io.github.xqrest.engine.update;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.resources.ExternalResources;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The engine's view of the running unit of work. It is found through the current call, or as the owner of the thread's deadline. */
public interface WorkContext extends ExternalResources.Context {
    Deadline deadline();

    PendingUpdates updates();

    /** Announces the kinds of effect that the code which is about to run may have. */
    void expect(Set<Library.Kind> kinds);

    /** Notes that code is about to run whose text was given at run time. */
    default void noteEvaluatedCode() {}

    /** Tells whether the running code is a guard, which decides if a request may go on. */
    default boolean isInGuard() {
        return false;
    }

    static WorkContext of(Call call) {
        return requireNonNull(call.find(WorkContext.class));
    }

    /** Returns the context of this thread, for code that Saxon runs outside a function call. */
    static WorkContext current() {
        return requireNonNull(currentIfAny());
    }

    static @Nullable WorkContext currentIfAny() {
        Deadline deadline = Deadline.current();
        return deadline != null && deadline.owner() instanceof WorkContext context ? context : null;
    }
}

package io.github.xqrest.work;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The steps that follow the end of a unit of work's transaction. Each is told whether the transaction has committed. */
public final class Completion {
    private final List<Consumer<Boolean>> steps = new ArrayList<>(0);
    private @Nullable Consumer<Consumer<Boolean>> caller;

    public void then(Consumer<Boolean> step) {
        steps.add(step);
    }

    /**
     * Notes that the unit of work runs in the transaction of the Java code that has started it.
     *
     * @param afterCaller has a step run when that transaction has ended
     */
    public void follow(Consumer<Consumer<Boolean>> afterCaller) {
        caller = afterCaller;
    }

    public boolean followsCaller() {
        return caller != null;
    }

    void complete(boolean committed) {
        if (steps.isEmpty()) {
            return;
        }
        List<Consumer<Boolean>> due = List.copyOf(steps);
        steps.clear();
        Consumer<Boolean> all = outcome -> due.forEach(step -> step.accept(outcome));
        if (committed && caller != null) {
            caller.accept(all);
        } else {
            all.accept(committed);
        }
    }
}

package io.github.xqrest.exchange;

import io.github.xqrest.work.Restart;
import io.github.xqrest.work.Work;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The steps that one dispatch has run since its transaction began: interceptors, the target, a view. When one of them
 * meets a conflict, all are undone and run again.
 */
final class Steps {
    private final Exchange exchange;
    private final List<Done> done = new ArrayList<>(2);
    private final Deque<Runnable> undoing = new ArrayDeque<>(0);
    private Exchange.@Nullable Saved start;

    /** How a step has left the reply decides which steps Spring's chain runs after it. */
    private record Course(boolean ended, boolean delegated) {}

    private record Done(Runnable step, Course course) {}

    Steps(Exchange exchange) {
        this.exchange = exchange;
    }

    void run(Runnable step) {
        Work work = exchange.work();
        if (start == null && work.hasBegun()) {
            // It began before a forward, and that dispatch cannot be entered again.
            work.attempts().ruleOut();
            start = exchange.save();
        } else if (start == null || (!work.hasBegun() && exchange.isRestorable(start))) {
            start = exchange.save();
            done.clear();
            undoing.clear();
            work.attempts().beginAnew();
        }
        Exchange.Saved beginning = start;
        for (Restart restart = attempt(step); restart != null; ) {
            Restart cause = restart;
            undoing.forEach(Runnable::run);
            undoing.clear();
            exchange.restore(beginning);
            work.prepareNextAttempt();
            restart = attempt(() -> repeat(step, cause));
        }
        done.add(new Done(step, course()));
    }

    private @Nullable Restart attempt(Runnable step) {
        try {
            exchange.work().attempts().supervising(step);
            return null;
        } catch (Restart restart) {
            return restart;
        }
    }

    private void repeat(Runnable last, Restart cause) {
        for (Done earlier : done) {
            earlier.step.run();
            if (course().ended && !earlier.course.ended) {
                // A guard refuses this time.
                exchange.work().attempts().ruleOut();
                return;
            }
            if (!course().equals(earlier.course)) {
                throw cause.conflict();
            }
        }
        last.run();
    }

    private Course course() {
        return new Course(exchange.reply().isEnded(), exchange.reply().isDelegated());
    }

    void undoOnRestart(Runnable undo) {
        undoing.push(undo);
    }
}

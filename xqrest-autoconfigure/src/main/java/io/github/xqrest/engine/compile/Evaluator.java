package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.index.DeferredPath;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.SaxonResolvers;
import io.github.xqrest.engine.update.PendingUpdates;
import io.github.xqrest.engine.update.WorkContext;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Runs compiled code, and knows whose code is running on this thread. */
final class Evaluator {
    private static final ThreadLocal<@Nullable Codebase> RUNNING = new ThreadLocal<>();

    private Evaluator() {}

    static @Nullable Codebase running() {
        return RUNNING.get();
    }

    /**
     * Runs an evaluation under the current deadline, or a new one, and turns Saxon's errors into ours. When the outermost
     * evaluation returns, the pending updates are applied.
     */
    static <T> T evaluate(Codebase codebase, Evaluation<T> evaluation) {
        Deadline deadline = Deadline.current();
        if (deadline == null) {
            return codebase.engine().withoutWork(() -> evaluate(codebase, evaluation));
        }
        if (deadline.isRunning()) {
            return run(evaluation, false);
        }
        // Not null where a request reloads the application.
        Codebase outer = RUNNING.get();
        RUNNING.set(codebase);
        try {
            return deadline.timed(() -> run(evaluation, true));
        } finally {
            RUNNING.set(outer);
        }
    }

    /** An error handler runs after the rollback, when the error's value can no longer be read. */
    private static QueryException settled(XPathException raised) {
        QueryException error = QueryException.from(raised);
        try {
            DeferredPath.settle(error.value(), true);
        } catch (UncheckedXPathException unreadable) {
            error.addSuppressed(unreadable);
        }
        return error;
    }

    private static <T> T run(Evaluation<T> evaluation, boolean outermost) {
        PendingUpdates updates = WorkContext.current().updates();
        PendingUpdates.Mark before = updates.mark();
        boolean failed = true;
        try {
            T result = evaluation.run();
            if (outermost) {
                updates.apply();
            }
            failed = false;
            return result;
        } catch (XPathException error) {
            throw settled(error);
        } catch (UncheckedXPathException error) {
            throw settled(error.getXPathException());
        } catch (SaxonResolvers.Escape escape) {
            throw escape.failure();
        } catch (StackOverflowError error) {
            throw QueryException.of("err:SXLM0001", "Too many nested calls. The cause may be endless recursion.");
        } finally {
            if (failed) {
                before.discardLater();
            }
            // A call that the checks could not interrupt may have overrun; its result must not count.
            Watchdog.unwindIfStopped();
        }
    }

    interface Evaluation<T> {
        T run() throws XPathException;
    }
}

package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNull;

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

/** Runs compiled code, and tracks which codebase is running on this thread. The caller must have bound a {@link Deadline}. */
final class Evaluator {
    private static final ThreadLocal<@Nullable Object> RUNNING = new ThreadLocal<>();

    private Evaluator() {}

    /** Returns the {@link Codebase} whose code runs on this thread. The evaluator only carries it, for {@code Call.find}. */
    static @Nullable Object running() {
        return RUNNING.get();
    }

    /**
     * Runs an evaluation under the current deadline, and turns Saxon's errors into ours. When the outermost
     * evaluation returns, the pending updates are applied.
     */
    static <T> T evaluate(Object codebase, Evaluation<T> evaluation) {
        Deadline deadline = requireNonNull(Deadline.current());
        if (deadline.isRunning()) {
            return run(evaluation, false);
        }
        // There is an outer codebase when a request reloads the application.
        Object outer = RUNNING.get();
        RUNNING.set(codebase);
        try {
            return deadline.timed(() -> run(evaluation, true));
        } finally {
            RUNNING.set(outer);
        }
    }

    /** Converts an error and reads its value now, because an error handler runs after the rollback, when the value can no longer be read. */
    private static QueryException settled(XPathException raised) {
        QueryException error = QueryException.from(raised);
        try {
            DeferredPath.force(error.value(), true);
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
                before.rollBack();
            }
            // A call that the checks could not interrupt may have overrun; its result must not count.
            Watchdog.unwindIfStopped();
        }
    }

    interface Evaluation<T> {
        T run() throws XPathException;
    }
}

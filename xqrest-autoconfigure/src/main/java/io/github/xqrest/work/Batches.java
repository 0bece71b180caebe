package io.github.xqrest.work;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import java.util.function.Supplier;

/** Divides a unit of work into several transactions. Its time limit holds for all of them together. */
public final class Batches {
    private final UnitOfWork work;

    private Batches(UnitOfWork work) {
        this.work = work;
    }

    /** Commits what the unit of work has done so far. Raises an error if its transaction is not its own to end. */
    public static Batches afterCommitting(UnitOfWork work) {
        if (work.isNested() || work.completion().followsCaller()) {
            throw QueryException.of(
                    "xqrest:batches",
                    "The transaction cannot be committed here: it belongs to a batch, or to Java code.");
        }
        work.updates().apply();
        work.commit();
        work.markNotRetryable();
        return new Batches(work);
    }

    /** Runs a step in a transaction of its own. After a conflict, only this step is run again. */
    public <T> T run(Supplier<T> batch) {
        work.retries().reset();
        try {
            return work.runWithRetries(requireNonNull(work.client()), () -> work.withOwnUpdates(batch));
        } finally {
            work.retries().reset();
            work.markNotRetryable();
        }
    }
}

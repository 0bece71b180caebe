package io.github.xqrest.jobs.queue;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.limits.StoppedException;
import io.github.xqrest.work.CallObserver;
import io.github.xqrest.work.UnitOfWork;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.trans.UncheckedXPathException;
import org.jspecify.annotations.Nullable;

/**
 * Runs a job once, on the calling thread, as a unit of work of its own.
 *
 * @param latest gives the codebase that is being served
 * @param usualLimit holds for a job that has no time limit of its own
 */
public record JobExecution(Supplier<Codebase> latest, CallObserver observer, JobOptions.TimeLimit usualLimit) {

    BackgroundJob.Outcome run(BackgroundJob job) {
        try {
            AtomicReference<@Nullable KeptValue> result = new AtomicReference<>();
            job.starter().security().execute(() -> result.set(commit(job)));
            return new BackgroundJob.Outcome(Instant.now(), result.get(), null);
        } catch (RuntimeException failure) {
            return new BackgroundJob.Outcome(Instant.now(), null, failure);
        } catch (Error fatal) {
            return new BackgroundJob.Outcome(Instant.now(), null, new IllegalStateException(fatal));
        }
    }

    private @Nullable KeptValue commit(BackgroundJob job) {
        Task task = job.task();
        Codebase codebase = requireNonNullElseGet(task.codebase(), latest);
        UnitOfWork work = new UnitOfWork(codebase.engine());
        JobOptions.TimeLimit limit = requireNonNullElse(job.options().limit(), usualLimit);
        work.deadline().declare(limit.length(), limit.setting());
        work.refuseWrites(job.starter().writeRefusal());
        job.runUnder(work.deadline());
        try {
            return work.<@Nullable KeptValue>runWithRetries(
                    job,
                    () -> observer.<@Nullable KeptValue>observe(task.point(), task.module(), task.function(), () -> {
                        GroundedValue result = task.code().apply(codebase);
                        return job.options().keepsResult() ? kept(result, work) : null;
                    }));
        } catch (StoppedException stopped) {
            throw QueryException.of(stopped, work.diagnostics().stoppedAt());
        }
    }

    /** Reads the result under the deadline, because documents are loaded lazily. */
    private static KeptValue kept(GroundedValue result, UnitOfWork work) {
        return work.deadline().timed(() -> {
            try {
                return new KeptValue(
                        work.updates().withOutput(result), work.engine().xml());
            } catch (UncheckedXPathException unreadable) {
                throw QueryException.from(unreadable.getXPathException());
            }
        });
    }

    /** Returns the code, message and XQuery stack of a failure. */
    public static String describe(RuntimeException failure) {
        return failure instanceof QueryException error ? error.report() : String.valueOf(failure.getMessage());
    }
}

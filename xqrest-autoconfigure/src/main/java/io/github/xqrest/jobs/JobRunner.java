package io.github.xqrest.jobs;

import io.github.xqrest.application.Job;
import io.github.xqrest.client.XQueryExecutor;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Runs each job as a unit of work, and records the result of its latest run. */
public final class JobRunner {

    private final XQueryExecutor calls;
    private final DocumentStore store;
    private final Map<String, Run> latest = new ConcurrentHashMap<>();

    /** @param failure null if the run succeeded */
    public record Run(
            Instant started, Duration took, @Nullable String failure) {}

    public JobRunner(XQueryExecutor calls, DocumentStore store) {
        this.calls = calls;
        this.store = store;
    }

    public @Nullable Run latestOf(Job job) {
        return latest.get(job.key());
    }

    void run(Job job) {
        DeclaredFunction function = job.function();
        boolean atStart = job instanceof Job.AtStart;
        Duration timeout = job.timeout();
        Instant started = Instant.now();
        try {
            calls.run(
                    atStart ? "startup" : "scheduled",
                    function.module().codebase(),
                    new XQueryExecutor.Target(
                            function.origin().path(), function.name().getLocalPart(), () -> {
                                if (timeout != null) {
                                    UnitOfWork.current().deadline().declare(timeout);
                                }
                                if (atStart && function.mayWrite()) {
                                    store.lockForStartUp(UnitOfWork.current());
                                }
                                return function.call(List.of());
                            }));
            latest.put(job.key(), new Run(started, Duration.between(started, Instant.now()), null));
        } catch (RuntimeException failure) {
            String report =
                    failure instanceof QueryException error ? error.report() : String.valueOf(failure.getMessage());
            latest.put(job.key(), new Run(started, Duration.between(started, Instant.now()), report));
            throw new JobException(
                    "The " + (atStart ? "start-up" : "scheduled") + " function " + function + " (" + function.origin()
                            + ") has failed. " + report,
                    failure instanceof QueryException ? failure.getCause() : failure);
        }
    }
}

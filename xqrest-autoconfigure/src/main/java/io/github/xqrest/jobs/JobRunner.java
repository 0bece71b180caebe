package io.github.xqrest.jobs;

import io.github.xqrest.application.Job;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.jobs.queue.JobExecution;
import io.github.xqrest.jobs.queue.JobOptions;
import io.github.xqrest.jobs.queue.JobQueue;
import io.github.xqrest.jobs.queue.Task;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Runs the start-up and scheduled functions, and records the result of the latest run of each. */
public final class JobRunner {

    private final JobQueue queue;
    private final DocumentStore store;
    private final Duration usualLimit;
    private final Map<String, Run> latest = new ConcurrentHashMap<>();

    /** @param failure null if the run succeeded */
    public record Run(
            Instant started, Duration took, @Nullable String failure) {}

    public JobRunner(JobQueue queue, DocumentStore store, Duration usualLimit) {
        this.queue = queue;
        this.store = store;
        this.usualLimit = usualLimit;
    }

    public @Nullable Run latestOf(Job job) {
        return latest.get(job.key());
    }

    void run(Job job) {
        Duration declared = job.timeout();
        JobOptions.TimeLimit limit = declared == null
                ? new JobOptions.TimeLimit(usualLimit, Deadline.PROPERTY)
                : new JobOptions.TimeLimit(declared, Deadline.ANNOTATION);
        if (job instanceof Job.Scheduled scheduled && scheduled.once()) {
            new ScheduleClaims(store).runIfClaimed(scheduled, limit.length(), () -> run(job, limit));
        } else {
            run(job, limit);
        }
    }

    private void run(Job job, JobOptions.TimeLimit limit) {
        DeclaredFunction function = job.function();
        boolean atStart = job instanceof Job.AtStart;
        Instant started = Instant.now();
        Task task = new Task(
                atStart ? "startup" : "scheduled",
                function.origin().path(),
                function.name().getLocalPart(),
                function.toString(),
                null,
                function.module().codebase(),
                codebase -> {
                    if (atStart && function.mayWrite()) {
                        store.lockForStartUp(UnitOfWork.current());
                    }
                    return function.call(List.of());
                });
        RuntimeException failure = queue.runHere(task, limit);
        String report = failure == null ? null : JobExecution.describe(failure);
        latest.put(job.key(), new Run(started, Duration.between(started, Instant.now()), report));
        if (failure != null) {
            throw new JobException(
                    "The " + (atStart ? "start-up" : "scheduled") + " function " + function + " (" + function.origin()
                            + ") has failed. " + report,
                    failure instanceof QueryException ? failure.getCause() : failure);
        }
    }
}

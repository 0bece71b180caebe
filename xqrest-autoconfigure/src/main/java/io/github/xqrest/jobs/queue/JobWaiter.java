package io.github.xqrest.jobs.queue;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/** Lets XQuery wait for a job, within its own time limit. A wait that could never end is an error. */
public record JobWaiter(JobQueue queue, DocumentStore store) {
    static final Duration POLL_INTERVAL = Duration.ofMillis(20);

    /** Finds a job that the code asks about. If the code holds the job back and has not written, the job may begin now. */
    public @Nullable BackgroundJob observe(String id, UnitOfWork work) {
        BackgroundJob job = queue.find(id);
        if (job != null && job.holder == work && !work.hasWritten()) {
            work.markNotRetryable();
            queue.releaseAll(work);
        }
        return job;
    }

    public void await(BackgroundJob job, UnitOfWork work) {
        observe(job.id(), work);
        BackgroundJob self = work.client() instanceof BackgroundJob running ? running : null;
        job.isAwaited = true;
        if (self != null) {
            self.awaited = job;
        }
        try {
            do {
                Watchdog.unwindIfStopped();
                checkCanEnd(job);
            } while (!hasEndedSoon(job));
        } finally {
            job.isAwaited = false;
            if (self != null) {
                self.awaited = null;
            }
        }
    }

    private boolean hasEndedSoon(BackgroundJob job) {
        try {
            job.end().get(POLL_INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
            return true;
        } catch (TimeoutException notYet) {
            queue.hurry(job);
            return false;
        } catch (InterruptedException | ExecutionException stopping) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("The wait for a job was interrupted.", stopping);
        }
    }

    /** Follows the jobs that wait for each other, and raises an error if one of them waits for this thread. */
    private void checkCanEnd(BackgroundJob awaited) {
        Set<BackgroundJob> seen = new HashSet<>();
        for (BackgroundJob job = awaited; job != null && seen.add(job); job = job.awaited) {
            Thread thread = job.thread;
            if (thread == Thread.currentThread()) {
                throw job.state() == BackgroundJob.State.HELD
                        ? deadlock(job, "begins only when this transaction has committed its writes")
                        : QueryException.of("job:self", "The job " + job.id() + " would wait for itself.");
            }
            if (thread != null && store.isHoldingUp(thread)) {
                throw deadlock(job, "needs documents that this transaction has locked");
            }
        }
    }

    private static QueryException deadlock(BackgroundJob job, String reason) {
        return QueryException.of(
                "job:deadlock",
                "The job " + job.id() + " " + reason
                        + ", so the wait would never end. Do its work in this transaction, or ask for its result in a later request.");
    }

    /** Runs a job at once, and returns its result. The job is stopped if the caller is. */
    public GroundedValue execute(Task task, UnitOfWork work) {
        BackgroundJob job = queue.submit(task, JobOptions.now(true), work);
        try {
            await(job, work);
            if (job.state() == BackgroundJob.State.CANCELLED) {
                throw QueryException.of("xqrest:cancelled", "The job " + job.id() + " has been cancelled.");
            }
            return resultOf(job, work);
        } finally {
            queue.remove(job);
        }
    }

    /** Returns the result of a job that has ended, or raises its error. */
    public static GroundedValue resultOf(BackgroundJob job, UnitOfWork work) {
        BackgroundJob.Outcome outcome = job.outcome();
        if (outcome != null && outcome.failure() != null) {
            throw outcome.failure();
        }
        return outcome == null || outcome.result() == null
                ? Values.EMPTY
                : outcome.result().in(work.engine().xml());
    }
}

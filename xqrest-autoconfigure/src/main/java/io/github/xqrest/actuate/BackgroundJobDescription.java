package io.github.xqrest.actuate;

import io.github.xqrest.jobs.queue.BackgroundJob;
import io.github.xqrest.jobs.queue.JobExecution;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A job that has not ended, or whose result is kept, as Actuator shows it. It leaves out the query and its values.
 *
 * @param file the module that has started the job
 */
record BackgroundJobDescription(
        String id,
        String kind,
        String state,
        String file,
        @Nullable String function,
        @Nullable String user,
        Instant created,
        @Nullable Instant next,
        @Nullable Instant started,
        Duration took,
        BackgroundJob.@Nullable Progress progress,
        @Nullable String failure) {

    static BackgroundJobDescription of(BackgroundJob job) {
        BackgroundJob.Outcome outcome = job.outcome();
        return new BackgroundJobDescription(
                job.id(),
                job.task().point(),
                job.state().name().toLowerCase(Locale.ROOT),
                job.task().module(),
                job.task().function().isEmpty() ? null : job.task().function(),
                job.userName(),
                job.created(),
                job.next(),
                job.started(),
                job.duration(),
                job.progress(),
                outcome == null || outcome.failure() == null ? null : JobExecution.describe(outcome.failure()));
    }
}

package io.github.xqrest.actuate;

import io.github.xqrest.application.Job;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.jobs.JobRunner;
import io.github.xqrest.jobs.ScheduledJobs;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A start-up or scheduled function as Actuator shows it.
 *
 * @param latest null if the job has not run on this instance
 */
public record JobDescription(
        String kind,
        String function,
        String file,
        int line,
        @Nullable Integer order,
        @Nullable String cron,
        @Nullable String zone,
        @Nullable Instant next,
        JobRunner.@Nullable Run latest) {

    static JobDescription of(Job job, JobRunner runner, @Nullable ScheduledJobs schedule) {
        Origin origin = job.function().origin();
        String function = job.function().toString();
        JobRunner.Run latest = runner.latestOf(job);
        if (job instanceof Job.Scheduled scheduled) {
            Instant next = schedule == null ? null : schedule.nextRunOf(job);
            String zone = scheduled.zone().getId();
            return new JobDescription(
                    "scheduled", function, origin.path(), origin.line(), null, scheduled.cron(), zone, next, latest);
        }
        int order = ((Job.AtStart) job).order();
        return new JobDescription("startup", function, origin.path(), origin.line(), order, null, null, null, latest);
    }
}

package io.github.xqrest.jobs.queue;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.support.CronExpression;

/**
 * When a job runs. A time that comes while the job is still running is skipped.
 *
 * @param interval null unless the job is repeated at a fixed rate
 * @param cron null unless the job is repeated by a calendar, in the system's time zone
 * @param end null if there is no time after which the job no longer runs
 * @param runs how often the job runs at most
 */
public record Schedule(
        Instant start,
        @Nullable Duration interval,
        @Nullable CronExpression cron,
        @Nullable Instant end,
        long runs) {

    public static Schedule once(Instant start) {
        return new Schedule(start, null, null, null, 1);
    }

    public boolean repeats() {
        return runs > 1;
    }

    /** Returns the time of the next run, or null if there is none. */
    @Nullable
    Instant next(long runsSoFar, Instant now) {
        Instant next = runsSoFar == 0 ? start : null;
        if (cron != null) {
            ZonedDateTime time = cron.next(now.atZone(ZoneId.systemDefault()));
            next = time == null ? null : time.toInstant();
        } else if (interval != null && runsSoFar > 0) {
            next = start.plus(interval.multipliedBy(
                    Math.max(0, Duration.between(start, now).dividedBy(interval)) + 1));
        }
        return runsSoFar >= runs || next == null || (end != null && next.isAfter(end)) ? null : next;
    }
}

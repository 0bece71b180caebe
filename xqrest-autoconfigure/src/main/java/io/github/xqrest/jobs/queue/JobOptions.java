package io.github.xqrest.jobs.queue;

import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.limits.Deadline;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How a job is to run.
 *
 * @param id null for a new one that nobody can guess
 * @param keepsResult whether the job's result or error is kept when it has ended
 * @param limit null for the usual time limit of jobs
 * @param endsOnError whether a failure ends a repeated job
 */
public record JobOptions(
        @Nullable String id,
        Schedule schedule,
        boolean keepsResult,
        @Nullable TimeLimit limit,
        boolean endsOnError) {

    /** @param setting names what has set the limit, for the error */
    public record TimeLimit(Duration length, String setting) {

        /** Reads the option {@code timeout}, which is in seconds. Returns null if there is none. */
        public static @Nullable TimeLimit of(FunctionOptions options) {
            double seconds = options.number("timeout");
            if (seconds > Deadline.LONGEST.toSeconds()) {
                throw options.refusal("timeout", "A time limit is at most 20 days.");
            }
            return seconds == 0
                    ? null
                    : new TimeLimit(Duration.ofNanos((long) (seconds * 1e9)), "the job's option timeout");
        }
    }

    /** Returns the options of a job that runs once, as soon as it can. */
    public static JobOptions now(boolean keepsResult) {
        return new JobOptions(null, Schedule.once(Instant.now()), keepsResult, null, false);
    }
}

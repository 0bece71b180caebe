package io.github.xqrest.autoconfigure;

import io.github.xqrest.engine.limits.Deadline;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.Assert;

/**
 * The settings of the jobs that XQuery starts.
 *
 * @param threads How many jobs run at a time. A job that somebody waits for runs in any case.
 * @param capacity Most jobs that have not ended, and most results that are kept.
 * @param timeout Time that one run of such a job may take.
 * @param keepResults How long the result of a job is kept.
 */
@ConfigurationProperties("xqrest.jobs")
public record JobProperties(
        @DefaultValue("4") int threads,
        @DefaultValue("10000") int capacity,

        @DefaultValue("1h") @DurationUnit(ChronoUnit.SECONDS)
        Duration timeout,

        @DefaultValue("1h") @DurationUnit(ChronoUnit.SECONDS)
        Duration keepResults) {
    public JobProperties {
        Assert.isTrue(
                threads > 0
                        && capacity > 0
                        && timeout.compareTo(Duration.ZERO) > 0
                        && keepResults.compareTo(Duration.ZERO) > 0,
                "The settings of jobs must be more than zero");
        Assert.isTrue(timeout.compareTo(Deadline.LONGEST) <= 0, "The time limit of jobs is at most 20 days");
    }
}

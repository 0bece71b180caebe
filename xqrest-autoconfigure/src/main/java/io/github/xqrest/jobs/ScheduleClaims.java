package io.github.xqrest.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.application.Job;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.KeyValueStore;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.support.CronExpression;

/**
 * Lets the instances agree on which of them runs a scheduled function. The store has, for each such function, the time before which it must
 * not run again. An instance that finds that time past moves it on, in a short transaction, and so has the run.
 */
record ScheduleClaims(DocumentStore store) {
    /** A scheduler may wake a little early. */
    private static final Duration EARLY = Duration.ofMillis(200);

    /** Runs the step unless another instance has taken this turn, or is still busy with an earlier one. */
    void runIfClaimed(Job.Scheduled job, Duration timeLimit, Runnable step) {
        Instant now = Instant.now().plus(EARLY);
        ZonedDateTime following = CronExpression.parse(job.cron()).next(now.atZone(job.zone()));
        Instant nextTurn = following == null ? Instant.MAX : following.toInstant();
        Instant lease = Collections.max(List.of(nextTurn, now.plus(timeLimit)));
        if (moveOn(job, stored -> stored == null || !stored.isAfter(now), lease)) {
            try {
                step.run();
            } finally {
                moveOn(job, lease::equals, nextTurn);
            }
        }
    }

    private boolean moveOn(Job job, Predicate<@Nullable Instant> expected, Instant later) {
        UnitOfWork work = new UnitOfWork(job.function().module().codebase().engine());
        return work.runWithRetries(this, () -> {
            KeyValueStore values = store.documentsForWriting(work).keyValues();
            byte[] stored = values.get(KeyValueStore.Space.SCHEDULES, job.key());
            boolean moves = expected.test(stored == null ? null : Instant.parse(new String(stored, UTF_8)));
            if (moves) {
                values.put(
                        KeyValueStore.Space.SCHEDULES,
                        job.key(),
                        later.toString().getBytes(UTF_8));
            }
            return moves;
        });
    }
}

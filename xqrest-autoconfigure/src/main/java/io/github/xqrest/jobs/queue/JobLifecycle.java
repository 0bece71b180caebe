package io.github.xqrest.jobs.queue;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;

/**
 * Opens the queue when the application has started. At a stop, it gives the running jobs time to end, and then rolls them back.
 *
 * @param allowed how long Spring waits for one phase of a stop
 */
public record JobLifecycle(JobQueue queue, Duration allowed) implements SmartLifecycle {
    private static final Logger log = LoggerFactory.getLogger(JobLifecycle.class);

    /** Jobs stop after the web server, whose last requests may wait for them, and before the executor, which would interrupt them. */
    @Override
    public int getPhase() {
        return DEFAULT_PHASE - 4096;
    }

    @Override
    public void start() {
        queue.setOpen(true);
    }

    @Override
    public boolean isRunning() {
        return queue.isOpen();
    }

    /** A test framework that pauses its contexts must not lose their jobs. */
    @Override
    public boolean isPauseable() {
        return false;
    }

    @Override
    public void stop() {
        queue.setOpen(false);
        awaitEnd(running(), allowed.multipliedBy(2).dividedBy(3));
        List<BackgroundJob> left = queue.unfinished();
        for (BackgroundJob job : left) {
            log.warn(
                    job.state() == BackgroundJob.State.RUNNING
                            ? "The job {} is rolled back, because the application stops."
                            : "The job {} is dropped, because the application stops.",
                    job);
            queue.remove(job);
        }
        awaitEnd(left, allowed.dividedBy(3));
    }

    private List<BackgroundJob> running() {
        return queue.unfinished().stream()
                .filter(job -> job.state() == BackgroundJob.State.RUNNING)
                .toList();
    }

    private static void awaitEnd(List<BackgroundJob> jobs, Duration patience) {
        long until = System.nanoTime() + patience.toNanos();
        while (jobs.stream().anyMatch(job -> job.state() == BackgroundJob.State.RUNNING)
                && until - System.nanoTime() > 0) {
            LockSupport.parkNanos(JobWaiter.POLL_INTERVAL.toNanos());
        }
    }
}

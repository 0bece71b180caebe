package io.github.xqrest.jobs.queue;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.jobs.queue.BackgroundJob.State;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Knows the jobs of this instance, and moves each through its states. A few at a time run on the application's executor. No thread is ever
 * interrupted, because H2 would close its file.
 */
public final class JobQueue {
    private static final Logger log = LoggerFactory.getLogger(JobQueue.class);

    private final Settings settings;
    private final JobExecution execution;
    private final Executor executor;
    private final Executor spare = new SimpleAsyncTaskExecutor("xqrest-awaited-job-");
    private final ScheduledThreadPoolExecutor timers;
    private final Cache<String, BackgroundJob> ended;

    // The queue's monitor guards these.
    private final Map<String, BackgroundJob> unfinished = new LinkedHashMap<>();
    private final Set<BackgroundJob> ready = new LinkedHashSet<>();
    private int busy;
    private boolean open;

    /**
     * @param threads how many jobs run at a time, beside those that somebody waits for
     * @param capacity how many jobs may be unfinished, and how many results are kept
     */
    public record Settings(int threads, int capacity, Duration keepResults) {}

    public JobQueue(Settings settings, JobExecution execution, Executor executor) {
        this.settings = settings;
        this.execution = execution;
        this.executor = executor;
        CustomizableThreadFactory threads = new CustomizableThreadFactory("xqrest-job-timer-");
        threads.setDaemon(true);
        this.timers = new ScheduledThreadPoolExecutor(0, threads);
        timers.setRemoveOnCancelPolicy(true);
        timers.setKeepAliveTime(1, TimeUnit.MINUTES);
        this.ended = Caffeine.newBuilder()
                .maximumSize(settings.capacity)
                .expireAfterWrite(settings.keepResults)
                .executor(Runnable::run)
                .build();
    }

    public int capacity() {
        return settings.capacity;
    }

    /** Takes a job. If the starter may write, the job is held back until that has committed. */
    public BackgroundJob submit(Task task, JobOptions options, UnitOfWork starter) {
        BackgroundJob job = new BackgroundJob(task, options, Starter.of(starter));
        job.holder = starter;
        job.thread = Thread.currentThread();
        register(job);
        if (starter.expectsOnlyReads() && !starter.completion().followsCaller()) {
            starter.markNotRetryable();
            release(job, true);
        } else {
            starter.completion().then(committed -> release(job, committed));
        }
        return job;
    }

    private synchronized void register(BackgroundJob job) {
        if (unfinished.containsKey(job.id())) {
            throw withStatus(409, "job:id", "A job with the id " + job.id() + " has not ended yet.");
        }
        if (unfinished.size() >= settings.capacity) {
            throw withStatus(503, "job:overflow", "There are too many jobs (xqrest.jobs.capacity).");
        }
        unfinished.put(job.id(), job);
    }

    private static QueryException withStatus(int status, String code, String message) {
        return new QueryException(QueryException.of(code, message).code(), message, Values.integer(status));
    }

    /** Runs a job of the application's own on this thread. Returns what it has failed with, or null. */
    public @Nullable RuntimeException runHere(Task task, JobOptions.TimeLimit limit) {
        BackgroundJob job = new BackgroundJob(
                task, new JobOptions(null, Schedule.once(Instant.now()), false, limit, false), Starter.APPLICATION);
        synchronized (this) {
            unfinished.put(job.id(), job);
            job.beginRun();
        }
        BackgroundJob.Outcome outcome = execution.run(job);
        afterRun(job, outcome);
        return outcome.failure();
    }

    /** Lets the jobs begin that a unit of work holds back. */
    void releaseAll(UnitOfWork holder) {
        unfinished().stream().filter(job -> job.holder == holder).forEach(job -> release(job, true));
    }

    private void release(BackgroundJob job, boolean committed) {
        synchronized (this) {
            if (job.state() != State.HELD) {
                return;
            }
            job.holder = null;
            job.thread = null;
            if (!committed) {
                end(job, State.CANCELLED);
                return;
            }
            ended.invalidate(job.id());
            planNextRun(job);
        }
        dispatch();
    }

    private synchronized void planNextRun(BackgroundJob job) {
        Instant now = Instant.now();
        Instant next = job.options().schedule().next(job.runs, now);
        if (next == null) {
            BackgroundJob.Outcome last = job.outcome();
            end(job, last != null && last.failure() != null ? State.FAILED : State.DONE);
        } else if (job.paused) {
            job.moveTo(State.PAUSED);
        } else if (next.isAfter(now)) {
            job.waitUntil(next);
            job.timer = timers.schedule(
                    () -> becomeDue(job), Duration.between(now, next).toMillis() + 1, TimeUnit.MILLISECONDS);
        } else {
            job.moveTo(State.QUEUED);
            ready.add(job);
        }
    }

    private void becomeDue(BackgroundJob job) {
        synchronized (this) {
            if (job.state() == State.SCHEDULED) {
                job.moveTo(State.QUEUED);
                ready.add(job);
            }
        }
        dispatch();
    }

    private void dispatch() {
        for (BackgroundJob next = takeReady(); next != null; next = takeReady()) {
            BackgroundJob job = next;
            try {
                executor.execute(() -> {
                    try {
                        runIfQueued(job);
                    } finally {
                        freeThread();
                        dispatch();
                    }
                });
            } catch (RuntimeException rejected) {
                freeThread();
                if (claim(job)) {
                    report(job, new BackgroundJob.Outcome(Instant.now(), null, rejected));
                }
            }
        }
    }

    private synchronized @Nullable BackgroundJob takeReady() {
        if (!open || busy >= settings.threads || ready.isEmpty()) {
            return null;
        }
        BackgroundJob job = ready.iterator().next();
        ready.remove(job);
        busy++;
        return job;
    }

    private synchronized void freeThread() {
        busy--;
    }

    /** Runs a queued job on a new thread, in place of a thread that waits for it. Jobs that wait for jobs could otherwise take all threads. */
    void hurry(BackgroundJob job) {
        if (job.state() == State.QUEUED) {
            spare.execute(() -> {
                runIfQueued(job);
                dispatch();
            });
        }
    }

    private void runIfQueued(BackgroundJob job) {
        if (claim(job)) {
            report(job, execution.run(job));
        }
    }

    private synchronized boolean claim(BackgroundJob job) {
        if (job.state() != State.QUEUED) {
            return false;
        }
        ready.remove(job);
        job.beginRun();
        return true;
    }

    /** Logs a failure unless somebody waits to be told of it, and then moves the job on. */
    private void report(BackgroundJob job, BackgroundJob.Outcome outcome) {
        RuntimeException failure = outcome.failure();
        if (failure != null
                && !job.isCancelled()
                && !(job.isAwaited && job.options().keepsResult())) {
            log.error(
                    "The job {} has failed. {}",
                    job,
                    JobExecution.describe(failure),
                    failure instanceof QueryException ? failure.getCause() : failure);
        }
        afterRun(job, outcome);
    }

    private synchronized void afterRun(BackgroundJob job, BackgroundJob.Outcome outcome) {
        job.endRun(outcome);
        if (job.isCancelled()) {
            end(job, State.CANCELLED);
        } else if (outcome.failure() != null && job.options().endsOnError()) {
            end(job, State.FAILED);
        } else {
            planNextRun(job);
        }
    }

    private synchronized void end(BackgroundJob job, State how) {
        unfinished.remove(job.id());
        if (job.options().keepsResult() && how != State.CANCELLED) {
            ended.put(job.id(), job);
        }
        job.moveTo(how);
    }

    /** Forgets a job and its result. If the job is running, it is stopped and rolled back. */
    public synchronized void remove(BackgroundJob job) {
        ended.asMap().remove(job.id(), job);
        job.cancel();
        if (!job.hasEnded() && job.state() != State.RUNNING) {
            unplan(job);
            end(job, State.CANCELLED);
        }
    }

    private synchronized void unplan(BackgroundJob job) {
        ready.remove(job);
        if (job.timer != null) {
            job.timer.cancel(false);
        }
    }

    /** A paused job begins no further run until it is resumed. */
    public void setPaused(BackgroundJob job, boolean paused) {
        synchronized (this) {
            job.paused = paused;
            if (EnumSet.of(State.SCHEDULED, State.PAUSED, State.QUEUED).contains(job.state())) {
                unplan(job);
                planNextRun(job);
            }
        }
        dispatch();
    }

    /** Returns null if this instance does not know the job, or no longer. */
    public synchronized @Nullable BackgroundJob find(String id) {
        BackgroundJob job = unfinished.get(id);
        return job != null ? job : ended.getIfPresent(id);
    }

    public synchronized List<BackgroundJob> unfinished() {
        return List.copyOf(unfinished.values());
    }

    /** Returns the unfinished jobs and those whose results are kept, the oldest first. */
    public synchronized List<BackgroundJob> all() {
        return Stream.concat(
                        unfinished.values().stream(),
                        ended.asMap().values().stream().filter(job -> !unfinished.containsKey(job.id())))
                .sorted(Comparator.comparing(BackgroundJob::created))
                .toList();
    }

    /** While the queue is closed, only the jobs that somebody waits for can begin. */
    void setOpen(boolean dispatches) {
        synchronized (this) {
            open = dispatches;
        }
        dispatch();
    }

    synchronized boolean isOpen() {
        return open;
    }
}

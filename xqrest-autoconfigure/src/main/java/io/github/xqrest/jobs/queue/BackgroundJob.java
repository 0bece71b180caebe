package io.github.xqrest.jobs.queue;

import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.limits.StoppedException;
import io.github.xqrest.exchange.User;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** One job from its start to its end. It is the client of the unit of work that runs it. Only the {@link JobQueue} changes its state. */
public final class BackgroundJob implements User.Holder {
    public enum State {
        /** It waits for the commit of the unit of work that has started it. */
        HELD,
        SCHEDULED,
        PAUSED,
        QUEUED,
        RUNNING,
        DONE,
        FAILED,
        CANCELLED
    }

    /** @param total null if it is not known */
    public record Progress(
            long done, @Nullable Long total, @Nullable String message) {}

    /**
     * How a run has ended.
     *
     * @param result null if the run has failed, or if its result is not kept
     */
    public record Outcome(
            Instant ended,
            @Nullable KeptValue result,
            @Nullable RuntimeException failure) {}

    private final String id;
    private final Task task;
    private final JobOptions options;
    private final Starter starter;
    private final Instant created = Instant.now();
    private final CompletableFuture<State> end = new CompletableFuture<>();
    private volatile State state = State.HELD;
    private volatile @Nullable Instant next;
    private volatile @Nullable Instant started;
    private volatile @Nullable Progress progress;
    private volatile @Nullable Outcome outcome;
    private volatile @Nullable Deadline deadline;
    private volatile boolean cancelled;

    /** The thread that runs the job, or that of the unit of work which holds it back. */
    volatile @Nullable Thread thread;

    volatile @Nullable UnitOfWork holder;
    volatile @Nullable BackgroundJob awaited;
    volatile boolean isAwaited;

    @Nullable
    Future<?> timer;

    boolean paused;
    long runs;

    BackgroundJob(Task task, JobOptions options, Starter starter) {
        this.id = requireNonNullElseGet(options.id(), BackgroundJob::newId);
        this.task = task;
        this.options = options;
        this.starter = starter;
    }

    public static String newId() {
        return "job-" + UUID.randomUUID();
    }

    /** Returns the job that a function is called in, or null. */
    public static @Nullable BackgroundJob of(Call call) {
        return UnitOfWork.of(call).client() instanceof BackgroundJob job ? job : null;
    }

    public String id() {
        return id;
    }

    public Task task() {
        return task;
    }

    public JobOptions options() {
        return options;
    }

    Starter starter() {
        return starter;
    }

    @Override
    public @Nullable User user() {
        return starter.user();
    }

    public @Nullable String userName() {
        User user = user();
        return user == null ? null : user.name();
    }

    public State state() {
        return state;
    }

    public Instant created() {
        return created;
    }

    /** Returns the time of the next run while the job waits for that time, or else null. */
    public @Nullable Instant next() {
        return state == State.SCHEDULED ? next : null;
    }

    /** Returns when the latest run began, or null. */
    public @Nullable Instant started() {
        return started;
    }

    /** Returns how long the latest run has taken so far. */
    public Duration duration() {
        Outcome last = outcome;
        Instant began = started;
        return began == null ? Duration.ZERO : Duration.between(began, last == null ? Instant.now() : last.ended);
    }

    public @Nullable Progress progress() {
        return progress;
    }

    public void report(Progress latest) {
        progress = latest;
    }

    /** Returns how the latest run has ended. Returns null before and during a run. */
    public @Nullable Outcome outcome() {
        return outcome;
    }

    public boolean hasEnded() {
        return state.compareTo(State.DONE) >= 0;
    }

    Future<State> end() {
        return end;
    }

    void moveTo(State later) {
        state = later;
        if (hasEnded()) {
            end.complete(later);
        }
    }

    void waitUntil(Instant time) {
        next = time;
        state = State.SCHEDULED;
    }

    void beginRun() {
        runs++;
        started = Instant.now();
        progress = null;
        outcome = null;
        state = State.RUNNING;
    }

    /** Called on the job's thread before any XQuery runs. */
    void runUnder(Deadline own) {
        thread = Thread.currentThread();
        deadline = own;
        if (cancelled) {
            cancel();
        }
    }

    void endRun(Outcome last) {
        thread = null;
        deadline = null;
        outcome = last;
    }

    /** Has a run unwind and roll back. */
    void cancel() {
        cancelled = true;
        Deadline running = deadline;
        if (running != null) {
            running.stop(StoppedException.Reason.CANCELLED);
        }
    }

    boolean isCancelled() {
        return cancelled;
    }

    @Override
    public String toString() {
        return Values.oneLine(id) + " (from " + task.module() + ")";
    }
}

package io.github.xqrest.jobs;

import io.github.xqrest.application.Job;
import io.github.xqrest.application.LiveApplication;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.context.SmartLifecycle;
import org.springframework.scheduling.config.CronTask;
import org.springframework.scheduling.config.ScheduledTask;
import org.springframework.scheduling.config.ScheduledTaskHolder;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.scheduling.config.TaskSchedulerRouter;
import org.springframework.scheduling.support.CronTrigger;

/** Keeps the scheduled functions of the application that is being served on Spring's scheduler. */
public final class ScheduledJobs implements SmartLifecycle, ScheduledTaskHolder, DisposableBean {

    private final LiveApplication live;
    private final JobRunner runner;

    /** Finds the scheduler as {@code @Scheduled} does, and has a thread of its own if the application has none. */
    private final TaskSchedulerRouter scheduler = new TaskSchedulerRouter();

    private final ScheduledTaskRegistrar registrar = new ScheduledTaskRegistrar();
    private final Map<String, ScheduledTask> tasks = new ConcurrentHashMap<>();
    private volatile boolean running;

    public ScheduledJobs(LiveApplication live, JobRunner runner, BeanFactory beans) {
        this.live = live;
        this.runner = runner;
        scheduler.setBeanFactory(beans);
        registrar.setTaskScheduler(scheduler);
        live.afterReload(loaded -> syncTasks());
    }

    /** Schedules and cancels tasks to match the application. An unchanged job keeps its task, so that it never runs twice at once. */
    private synchronized void syncTasks() {
        Map<String, Job.Scheduled> wanted = new HashMap<>();
        if (running) {
            live.current().jobs(Job.Scheduled.class).forEach(job -> wanted.put(job.key(), job));
        }
        for (String key : List.copyOf(tasks.keySet())) {
            if (!wanted.containsKey(key)) {
                // An interrupt would make H2 close its file.
                Objects.requireNonNull(tasks.remove(key)).cancel(false);
            }
        }
        wanted.forEach((key, job) -> tasks.computeIfAbsent(
                key,
                absent -> registrar.scheduleCronTask(
                        new CronTask(new Task(key), new CronTrigger(job.cron(), job.zone())))));
    }

    private final class Task implements Runnable {
        private final String key;

        Task(String key) {
            this.key = key;
        }

        @Override
        public void run() {
            live.forRequest().jobs(Job.Scheduled.class).stream()
                    .filter(job -> job.key().equals(key))
                    .findFirst()
                    .ifPresent(runner::run);
        }

        /** Returns the name that Actuator lists. */
        @Override
        public String toString() {
            return "XQuery " + key;
        }
    }

    public @Nullable Instant nextRunOf(Job job) {
        ScheduledTask task = tasks.get(job.key());
        Instant next = task == null ? null : task.nextExecution();
        // Spring computes the time from a delay, so it has to be rounded.
        return next == null ? null : next.plusMillis(500).truncatedTo(ChronoUnit.SECONDS);
    }

    @Override
    public Set<ScheduledTask> getScheduledTasks() {
        return Set.copyOf(tasks.values());
    }

    @Override
    public void start() {
        running = true;
        syncTasks();
    }

    @Override
    public void stop() {
        running = false;
        syncTasks();
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public void destroy() {
        scheduler.destroy();
    }
}

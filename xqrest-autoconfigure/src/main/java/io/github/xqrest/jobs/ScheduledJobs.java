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
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.scheduling.config.CronTask;
import org.springframework.scheduling.config.ScheduledTask;
import org.springframework.scheduling.config.ScheduledTaskHolder;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.scheduling.config.TaskSchedulerRouter;
import org.springframework.scheduling.support.CronTrigger;

/** Keeps the scheduled functions of the application that is being served on a scheduler that can run them side by side. */
public final class ScheduledJobs implements SmartLifecycle, ScheduledTaskHolder, DisposableBean {

    private static final int SECONDS_TO_FINISH = 30;

    private final LiveApplication live;
    private final JobRunner runner;

    private final BeanFactory beans;

    /** Serves an application that has no scheduler, or one with fewer threads than there are functions. */
    private final ThreadPoolTaskScheduler own = new ThreadPoolTaskScheduler();

    private final Set<String> inProgress = ConcurrentHashMap.newKeySet();

    private final ScheduledTaskRegistrar registrar = new ScheduledTaskRegistrar();
    private final Map<String, ScheduledTask> tasks = new ConcurrentHashMap<>();
    private volatile boolean running;
    private boolean ownStarted;

    public ScheduledJobs(LiveApplication live, JobRunner runner, BeanFactory beans) {
        this.live = live;
        this.runner = runner;
        this.beans = beans;
        own.setThreadNamePrefix("xqrest-job-");
        // An interrupt would make H2 close its file.
        own.setWaitForTasksToCompleteOnShutdown(true);
        own.setAwaitTerminationSeconds(SECONDS_TO_FINISH);
        live.afterReload(loaded -> syncTasks());
    }

    /** Schedules and cancels tasks to match the application. An unchanged job keeps its task. */
    private synchronized void syncTasks() {
        Map<String, Job.Scheduled> wanted = new HashMap<>();
        if (running) {
            live.current().jobs(Job.Scheduled.class).forEach(job -> wanted.put(job.key(), job));
        }
        TaskScheduler before = registrar.getScheduler();
        if (!wanted.isEmpty()) {
            registrar.setTaskScheduler(schedulerFor(wanted.size()));
        }
        for (String key : List.copyOf(tasks.keySet())) {
            if (!wanted.containsKey(key) || registrar.getScheduler() != before) {
                // An interrupt would make H2 close its file.
                Objects.requireNonNull(tasks.remove(key)).cancel(false);
            }
        }
        wanted.forEach((key, job) -> tasks.computeIfAbsent(
                key,
                absent -> registrar.scheduleCronTask(
                        new CronTask(new Task(key), new CronTrigger(job.cron(), job.zone())))));
    }

    /** Finds the application's scheduler as {@code @Scheduled} does. Spring Boot's has one thread, unless it is given more. */
    private TaskScheduler schedulerFor(int jobs) {
        TaskScheduler theirs = beans.getBeanProvider(TaskScheduler.class)
                .getIfUnique(() -> beans.containsBean(TaskSchedulerRouter.DEFAULT_TASK_SCHEDULER_BEAN_NAME)
                        ? beans.getBean(TaskSchedulerRouter.DEFAULT_TASK_SCHEDULER_BEAN_NAME, TaskScheduler.class)
                        : own);
        if (theirs != own
                && !(theirs instanceof ThreadPoolTaskScheduler pool
                        && pool.getScheduledThreadPoolExecutor().getCorePoolSize() < jobs)) {
            return theirs;
        }
        own.setPoolSize(jobs);
        if (!ownStarted) {
            ownStarted = true;
            own.initialize();
        }
        return own;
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
                    .ifPresent(this::runAlone);
        }

        /** The scheduler for virtual threads starts a run whether or not the last one has ended, and a reload may start a new task. */
        private void runAlone(Job job) {
            if (inProgress.add(key)) {
                try {
                    runner.run(job);
                } finally {
                    inProgress.remove(key);
                }
            }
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
        own.destroy();
    }
}

package io.github.xqrest.autoconfigure;

import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.client.XQueryExecutor;
import io.github.xqrest.jobs.JobRunner;
import io.github.xqrest.jobs.ScheduledJobs;
import io.github.xqrest.jobs.StartupJobs;
import io.github.xqrest.jobs.queue.JobExecution;
import io.github.xqrest.jobs.queue.JobLifecycle;
import io.github.xqrest.jobs.queue.JobOptions;
import io.github.xqrest.jobs.queue.JobQueue;
import io.github.xqrest.jobs.queue.JobWaiter;
import io.github.xqrest.packages.PackageInstaller;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.work.CallObserver;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.util.function.SingletonSupplier;

/** Declares what runs XQuery without a request: the queue of jobs, and the start-up and scheduled functions. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(JobProperties.class)
final class JobsConfiguration {
    private static final String EXECUTOR = TaskExecutionAutoConfiguration.APPLICATION_TASK_EXECUTOR_BEAN_NAME;
    private static final Duration USUAL_SHUTDOWN_PHASE = Duration.ofSeconds(30);

    @Bean
    JobQueue xqrestJobQueue(
            JobProperties properties,
            ObjectProvider<LiveApplication> live,
            ObjectProvider<ObservationRegistry> observations,
            BeanFactory beans) {
        Supplier<Executor> executor = SingletonSupplier.of(() -> beans.containsBean(EXECUTOR)
                ? beans.getBean(EXECUTOR, Executor.class)
                : new SimpleAsyncTaskExecutor("xqrest-job-"));
        return new JobQueue(
                new JobQueue.Settings(properties.threads(), properties.capacity(), properties.keepResults()),
                new JobExecution(
                        () -> live.getObject().forRequest().codebase(),
                        new CallObserver(observations.getIfAvailable(() -> ObservationRegistry.NOOP), failure -> false),
                        new JobOptions.TimeLimit(properties.timeout(), "xqrest.jobs.timeout")),
                job -> executor.get().execute(job));
    }

    @Bean
    JobWaiter xqrestJobWaiter(JobQueue queue, DocumentStore store) {
        return new JobWaiter(queue, store);
    }

    @Bean
    JobLifecycle xqrestJobLifecycle(JobQueue queue, Environment environment) {
        return new JobLifecycle(
                queue,
                Binder.get(environment)
                        .bind("spring.lifecycle.timeout-per-shutdown-phase", Duration.class)
                        .orElse(USUAL_SHUTDOWN_PHASE));
    }

    @Bean
    JobRunner xqrestJobRunner(JobQueue queue, DocumentStore store, XqrestProperties properties) {
        return new JobRunner(queue, store, properties.limits().timeout());
    }

    @Bean
    @ConditionalOnBooleanProperty(name = "xqrest.jobs.startup", matchIfMissing = true)
    StartupJobs xqrestStartupJobs(
            LiveApplication live,
            JobRunner runner,
            XQueryExecutor calls,
            DocumentStore store,
            XqrestProperties properties) {
        return new StartupJobs(
                live,
                runner,
                new PackageInstaller(calls, store, properties.onError() == XqrestProperties.OnError.SKIP));
    }

    @Bean
    @Lazy(false)
    @ConditionalOnBooleanProperty(name = "xqrest.jobs.scheduled", matchIfMissing = true)
    ScheduledJobs xqrestScheduledJobs(LiveApplication live, JobRunner runner, BeanFactory beans) {
        return new ScheduledJobs(live, runner, beans);
    }
}

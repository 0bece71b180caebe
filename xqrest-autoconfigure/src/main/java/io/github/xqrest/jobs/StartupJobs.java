package io.github.xqrest.jobs;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.Job;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.application.Skipped;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.packages.PackageInstaller;
import java.util.Comparator;
import java.util.stream.Collectors;
import org.springframework.beans.factory.SmartInitializingSingleton;

/** Runs the install scripts and the start-up functions after all singletons are created, and before a server or a listener is started. */
public record StartupJobs(LiveApplication live, JobRunner runner, PackageInstaller packages)
        implements SmartInitializingSingleton {

    @Override
    public void afterSingletonsInstantiated() {
        Application application = live.current();
        // Routes may depend on a start-up function, so skipping it could give wrong answers.
        application.skipped(Skipped.Kind.STARTUP).stream().findFirst().ifPresent(faulty -> {
            throw new JobException(
                    "The start-up function at " + faulty.origin() + " did not load.\n"
                            + faulty.reasons().stream().map(Problem::toString).collect(Collectors.joining("\n")),
                    null);
        });
        try {
            packages.install(application.codebase());
        } catch (QueryException failure) {
            throw new JobException("An install script has failed. " + failure.report(), failure.getCause());
        }
        application.jobs(Job.AtStart.class).stream()
                .sorted(Comparator.comparingInt(Job.AtStart::order)
                        .thenComparing(job -> job.function().origin()))
                .forEach(runner::run);
    }
}

package io.github.xqrest.application;

import io.github.xqrest.engine.compile.DeclaredFunction;
import java.time.Duration;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** A function that runs without a request. */
public sealed interface Job {

    DeclaredFunction function();

    /** Returns the time limit that the job declares, or null. */
    @Nullable
    Duration timeout();

    /** Returns a key that identifies the job across reloads. */
    default String key() {
        return function().origin().path() + " " + function();
    }

    record AtStart(
            DeclaredFunction function, int order, @Nullable Duration timeout) implements Job {}

    /** @param once whether only one of all instances runs the function at each time */
    record Scheduled(
            DeclaredFunction function,
            String cron,
            ZoneId zone,
            boolean once,
            @Nullable Duration timeout) implements Job {
        @Override
        public String key() {
            return Job.super.key() + " " + cron + " " + zone;
        }
    }
}

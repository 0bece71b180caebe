package io.github.xqrest.application;

import io.github.xqrest.engine.compile.DeclaredFunction;
import java.time.ZoneId;

/** A function that runs without a request. */
public sealed interface Job {

    DeclaredFunction function();

    /** Returns a key that identifies the job across reloads. */
    default String key() {
        return function().origin().path() + " " + function();
    }

    record AtStart(DeclaredFunction function, int order) implements Job {}

    record Scheduled(DeclaredFunction function, String cron, ZoneId zone) implements Job {
        @Override
        public String key() {
            return Job.super.key() + " " + cron + " " + zone;
        }
    }
}

package io.github.xqrest.actuate;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.store.DocumentStore;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.binder.cache.CaffeineCacheMetrics;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;

/** The meters of the application as a whole. Each call of XQuery is an observation of its own. */
public record XqrestMetrics(LiveApplication live, DocumentStore store) implements MeterBinder {
    @Override
    public void bindTo(MeterRegistry registry) {
        Gauge.builder(
                        "xqrest.routes",
                        live,
                        source -> source.current().routes().endpoints().size())
                .description("XQuery routes being served")
                .register(registry);
        Gauge.builder(
                        "xqrest.problems",
                        live,
                        source -> requireNonNullElse(source.rejected(), source.current())
                                .problems()
                                .size())
                .description("Problems found by the latest load")
                .register(registry);
        TimeGauge.builder(
                        "xqrest.load.time",
                        live,
                        TimeUnit.NANOSECONDS,
                        source -> source.current().loadTime().toNanos())
                .description("How long the served application took to load")
                .register(registry);
        FunctionCounter.builder(
                        "xqrest.timeouts", live.current().codebase().engine().watchdog(), Watchdog::timeouts)
                .description("Requests whose XQuery ran out of time")
                .register(registry);
        if (store.isAvailable()) {
            store.scanned()
                    .subscribe((route, counter) -> FunctionCounter.builder(
                                    "xqrest.documents.scanned", counter, LongAdder::sum)
                            .tag("route", route)
                            .description("Documents parsed because no index narrowed their collection")
                            .register(registry));
            CaffeineCacheMetrics.monitor(
                    registry, store.cache(), "xqrest.documents", "cache.manager", "xqrest", "name", "xqrest.documents");
        }
    }
}

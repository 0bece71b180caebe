package io.github.xqrest.work;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.common.KeyValue;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.observation.DefaultMeterObservationHandler;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import org.junit.jupiter.api.Test;

class CallObserverTest {
    @Test
    @SuppressWarnings({"deprecation", "removal"}) // The Micrometer of Spring Boot 4.0 has no builder for the handler.
    void aFilterCanReadAddReplaceAndRemoveTags() {
        SimpleMeterRegistry meters = new SimpleMeterRegistry();
        ObservationRegistry registry = ObservationRegistry.create();
        registry.observationConfig()
                .observationHandler(new DefaultMeterObservationHandler(meters))
                .observationFilter(context -> context.addLowCardinalityKeyValue(KeyValue.of(
                                "area",
                                context.getLowCardinalityKeyValue("module").getValue()))
                        .addLowCardinalityKeyValue(KeyValue.of("function", "any"))
                        .removeLowCardinalityKeyValues("module"));

        new CallObserver(registry, failure -> false).observe("route", "m.xqm", "m:f#0", () -> 1);

        assertThat(meters.get("xqrest.call").timer().getId().getTags())
                .containsExactly(
                        Tag.of("area", "m.xqm"),
                        Tag.of("error", "none"),
                        Tag.of("function", "any"),
                        Tag.of("outcome", "success"),
                        Tag.of("point", "route"));
    }
}

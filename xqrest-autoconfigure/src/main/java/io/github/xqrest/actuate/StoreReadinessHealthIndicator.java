package io.github.xqrest.actuate;

import io.github.xqrest.store.DocumentStore;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.AvailabilityState;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.health.application.ReadinessStateHealthIndicator;

/** Spring Boot's readiness, which also refuses traffic while the store cannot be used. */
public final class StoreReadinessHealthIndicator extends ReadinessStateHealthIndicator {
    private final DocumentStore store;

    public StoreReadinessHealthIndicator(ApplicationAvailability availability, DocumentStore store) {
        super(availability);
        this.store = store;
    }

    @Override
    protected AvailabilityState getState(ApplicationAvailability availability) {
        AvailabilityState state = super.getState(availability);
        return state == ReadinessState.ACCEPTING_TRAFFIC && store.problem() != null
                ? ReadinessState.REFUSING_TRAFFIC
                : state;
    }
}

package io.github.xqrest.actuate;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.store.DocumentStore;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/** Reports DOWN while the store cannot be used, and while the served code is not the deployed code because a reload has failed. */
public record XqrestHealthIndicator(LiveApplication live, DocumentStore store) implements HealthIndicator {
    @Override
    public Health health() {
        Application served = live.forRequest();
        Application rejected = live.rejected();
        String problem = store.problem();
        Health.Builder health = rejected == null && problem == null ? Health.up() : Health.down();
        if (problem != null) {
            health.withDetail("store", problem);
        }
        if (rejected != null) {
            health.withDetail(
                    "reloadFailed",
                    rejected.problems().stream().map(Problem::toString).toList());
        }
        return health.withDetail("routes", served.routes().endpoints().size())
                .withDetail("skippedRoutes", served.skippedRoutes())
                .build();
    }
}

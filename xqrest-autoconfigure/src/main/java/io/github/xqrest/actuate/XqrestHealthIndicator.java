package io.github.xqrest.actuate;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.engine.Problem;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/** Reports DOWN while the latest reload has failed, because the served code is then not the deployed code. */
public record XqrestHealthIndicator(LiveApplication live) implements HealthIndicator {
    @Override
    public Health health() {
        Application served = live.forRequest();
        Application rejected = live.rejected();
        Health.Builder health = rejected == null ? Health.up() : Health.down();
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

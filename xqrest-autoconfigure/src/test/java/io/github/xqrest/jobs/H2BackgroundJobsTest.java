package io.github.xqrest.jobs;

import java.util.UUID;

class H2BackgroundJobsTest extends BackgroundJobsContract {
    @Override
    String newDatabase() {
        return "jdbc:h2:mem:" + UUID.randomUUID();
    }
}

package io.github.xqrest.jobs;

import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Slow;

@Slow
class PostgresBackgroundJobsTest extends BackgroundJobsContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }
}

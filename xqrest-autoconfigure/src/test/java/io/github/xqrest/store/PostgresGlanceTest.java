package io.github.xqrest.store;

import io.github.xqrest.support.Postgres;

class PostgresGlanceTest extends GlanceContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }
}

package io.github.xqrest.store;

import io.github.xqrest.support.Postgres;

class PostgresMigrationTest extends MigrationContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }
}

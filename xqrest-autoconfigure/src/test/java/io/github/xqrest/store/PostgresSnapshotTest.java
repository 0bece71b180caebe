package io.github.xqrest.store;

import io.github.xqrest.support.Postgres;

class PostgresSnapshotTest extends SnapshotContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }
}

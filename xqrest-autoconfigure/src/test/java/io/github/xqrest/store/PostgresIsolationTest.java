package io.github.xqrest.store;

import io.github.xqrest.support.Postgres;

class PostgresIsolationTest extends IsolationContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }
}

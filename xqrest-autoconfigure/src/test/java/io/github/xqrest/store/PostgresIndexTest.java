package io.github.xqrest.store;

import io.github.xqrest.support.Postgres;

class PostgresIndexTest extends IndexContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }

    @Override
    int firstSeed() {
        return 1_000_001;
    }
}

package io.github.xqrest.store;

import io.github.xqrest.support.Postgres;

class PostgresTextSearchTest extends TextSearchContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }

    @Override
    int firstSeed() {
        return 1000;
    }
}

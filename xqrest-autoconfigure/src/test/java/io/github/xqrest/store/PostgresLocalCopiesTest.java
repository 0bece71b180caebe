package io.github.xqrest.store;

import io.github.xqrest.support.Postgres;

class PostgresLocalCopiesTest extends LocalCopiesContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }
}

package io.github.xqrest.store;

import io.github.xqrest.support.Postgres;

class PostgresIndexRoomTest extends IndexRoomContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }
}

package io.github.xqrest.store;

import io.github.xqrest.support.Postgres;

class PostgresFairnessTest extends FairnessContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }
}

package io.github.xqrest.restapi;

import io.github.xqrest.support.Postgres;

class PostgresSearchTest extends SearchContract {
    @Override
    String url() {
        return Postgres.newDatabase();
    }
}

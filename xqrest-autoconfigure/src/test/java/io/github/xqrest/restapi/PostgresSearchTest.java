package io.github.xqrest.restapi;

import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Slow;

@Slow
class PostgresSearchTest extends SearchContract {
    @Override
    String url() {
        return Postgres.newDatabase();
    }
}

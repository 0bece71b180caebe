package io.github.xqrest.client;

import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Slow;

@Slow
class PostgresClientTest extends ClientContract {
    @Override
    String url() {
        return Postgres.newDatabase();
    }
}

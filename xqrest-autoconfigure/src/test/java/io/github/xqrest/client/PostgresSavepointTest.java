package io.github.xqrest.client;

import io.github.xqrest.support.Postgres;

class PostgresSavepointTest extends SavepointContract {
    @Override
    String url() {
        return Postgres.newDatabase();
    }
}

package io.github.xqrest.store;

import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Slow;

@Slow
class PostgresSqlParametersTest extends SqlParametersContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }
}

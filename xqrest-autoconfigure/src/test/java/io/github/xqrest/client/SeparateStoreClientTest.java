package io.github.xqrest.client;

import io.github.xqrest.autoconfigure.XqrestDataSource;
import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Slow;
import javax.sql.DataSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;

@Slow
class SeparateStoreClientTest extends ClientContract {
    @org.springframework.context.annotation.Configuration(proxyBeanMethods = false)
    @Import(Clerk.class)
    static class StoreApart {
        @Bean(defaultCandidate = false)
        @XqrestDataSource
        DataSource documents(Environment environment) {
            return org.springframework.boot.jdbc.DataSourceBuilder.create()
                    .url(environment.getProperty("test.store"))
                    .build();
        }
    }

    @Override
    String url() {
        return Postgres.newDatabase();
    }

    @Override
    Class<?> beans() {
        return StoreApart.class;
    }
}

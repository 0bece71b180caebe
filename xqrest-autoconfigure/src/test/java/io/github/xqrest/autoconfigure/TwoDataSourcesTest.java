package io.github.xqrest.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.boot.webmvc.autoconfigure.WebMvcAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

@Slow
class TwoDataSourcesTest {
    private static DataSource newDatabase() {
        return new DriverManagerDataSource("jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1");
    }

    @Test
    void theManagerOfAnotherDataSourceIsNotUsed() throws IOException {
        Path root = Server.temporaryFolder();
        Files.writeString(root.resolve("t.xqm"), """
                module namespace t = 'urn:t';
                declare %rest:path('/fail') function t:fail() { db:put('d', <a/>, 'a.xml'), web:error(422, 'no') };
                declare %rest:path('/count') function t:count() { count(doc()) };""");
        new WebApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(
                        WebMvcAutoConfiguration.class,
                        XqrestStoreAutoConfiguration.class,
                        XqrestAutoConfiguration.class))
                .withPropertyValues("xqrest.locations=" + root.toUri(), "xqrest.store.initialize-schema=always")
                .withBean("own", DataSource.class, TwoDataSourcesTest::newDatabase, bean -> bean.setPrimary(true))
                .withBean(JdbcTransactionManager.class, () -> new JdbcTransactionManager(newDatabase()))
                .run(context -> {
                    MockMvcTester client = MockMvcTester.from(context);
                    assertThat(client.get().uri("/fail")).hasStatus(422);
                    assertThat(client.get().uri("/count")).hasBodyTextEqualTo("0");
                });
    }

    @Configuration(proxyBeanMethods = false)
    static class StoreApart {
        @Bean(defaultCandidate = false)
        @XqrestDataSource
        DataSource documents(Environment environment) {
            return new DriverManagerDataSource(environment.getProperty("test.store"));
        }
    }

    @Test
    void theStoreCanHaveADataSourceOfItsOwn() {
        String url = Postgres.newDatabase();
        try (Server server =
                Server.with(StoreApart.class, "test.store=" + url, "xqrest.store.initialize-schema=always")) {
            JdbcTemplate own = server.bean(JdbcTemplate.class);
            own.execute("create table ledger (sku varchar(20))");
            server.evaluate(
                            "db:put('d', <a/>, 'a.xml'), bean:record('tea', false()), xqrest:update(\"insert into ledger values ('sql')\")")
                    .is("1");
            server.evaluate("db:put('d', <a/>, 'b.xml'), bean:record('milk', false()), web:error(422, 'no')")
                    .is(422);
            assertThat(own.queryForList("select sku from ledger", String.class)).containsExactly("tea", "sql");
            assertThat(own.queryForList(
                            "select table_name from information_schema.tables where table_name like 'XQREST%'"))
                    .isEmpty();
            server.evaluate("db:list('d')").is("a.xml");
            server.evaluate("let $unread := collection('d') return (bean:price-of('tea', 4), count($unread))")
                    .is("5 1");
            assertThat(new JdbcTemplate(new DriverManagerDataSource(url))
                            .queryForList(
                                    "select table_name from information_schema.tables where table_name like 'xqrest%'"))
                    .isNotEmpty();
        }
    }

    @Test
    void withTwoAndNoChoiceTheMessageSaysWhatToDo() {
        new ApplicationContextRunner()
                .withConfiguration(
                        AutoConfigurations.of(XqrestStoreAutoConfiguration.class, XqrestAutoConfiguration.class))
                .withBean("one", DataSource.class, TwoDataSourcesTest::newDatabase)
                .withBean("other", DataSource.class, TwoDataSourcesTest::newDatabase)
                .run(context -> assertThatThrownBy(() -> context.getBean(XQueryClient.class)
                                .query("db:list()")
                                .run())
                        .hasMessageContainingAll("@XqrestDataSource", "@Primary"));
    }
}

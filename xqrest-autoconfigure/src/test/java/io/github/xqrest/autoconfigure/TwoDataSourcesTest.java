package io.github.xqrest.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.boot.webmvc.autoconfigure.WebMvcAutoConfiguration;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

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
}

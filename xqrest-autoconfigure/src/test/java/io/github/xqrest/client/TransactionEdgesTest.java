package io.github.xqrest.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import io.github.xqrest.autoconfigure.XqrestDataSource;
import io.github.xqrest.functions.XQueryFunction;
import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.jdbc.DataSourceBuilder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Where the store's transaction meets the application's in an unusual order. */
@Slow
class TransactionEdgesTest {
    record Hooks(XQueryClient xquery) {
        @XQueryFunction
        public void beforeCommit(String query) {
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void beforeCommit(boolean readOnly) {
                    xquery.query(query).run();
                }
            });
        }

        @XQueryFunction
        public void inAnotherDatabase(String query) {
            new TransactionTemplate(
                            new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:another")))
                    .executeWithoutResult(status -> xquery.query(query).run());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @Import(Hooks.class)
    static class StoreApart {
        @Bean(defaultCandidate = false)
        @XqrestDataSource
        DataSource documents() {
            return DataSourceBuilder.create()
                    .url("jdbc:h2:mem:" + UUID.randomUUID())
                    .build();
        }
    }

    @Test
    void aDocumentThatAListenerStoresDuringTheApplicationsCommitIsListed() {
        try (Server server = Server.with(StoreApart.class, "spring.datasource.url=jdbc:h2:mem:" + UUID.randomUUID())) {
            server.evaluate("db:put('d', <a/>, 'a.xml')").is(200);
            server.evaluate("count(collection('d'))").is("1");
            server.evaluate("db:put('e', <a/>, 'a.xml'), bean:before-commit(\"db:put('d', <b/>, 'b.xml')\")")
                    .is(200);
            server.evaluate("count(collection('d'))").is("2");
        }
    }

    @Test
    void locksLastAsLongAsTheRequestThoughABeansOtherTransactionTookTheFirst() {
        try (Server server = Server.with(Hooks.class)) {
            server.evaluate("bean:in-another-database(\"db:put('d', <a/>, 'a.xml')\"), db:put('d', <b/>, 'b.xml')")
                    .is(200);
            server.evaluate("db:put('d', <c/>, 'b.xml'), db:list('d')").is("a.xml b.xml");
        }
    }

    @Test
    void aReaderMayCatchAnOutageBeforeItHasRead() {
        try (Server server = Server.start(Server.temporaryFolder())) {
            server.evaluate("db:put('d', <a/>, 'a.xml'), name(doc('d/a.xml')/*)")
                    .is("a");
            server.bean(HikariDataSource.class).close();
            server.evaluate("try { doc('d/a.xml') } catch * { 'fallback' }").is("fallback");
        }
    }

    @Test
    void aCallerCannotCommitAfterItsCallHasAbortedTheTransaction() throws SQLException {
        try (Server server = Server.start(
                        Server.temporaryFolder(),
                        "spring.datasource.url=" + Postgres.newDatabase(),
                        "xqrest.store.initialize-schema=always");
                Connection rival = server.bean(DataSource.class).getConnection();
                Statement locking = rival.createStatement()) {
            XQueryClient xquery = server.bean(XQueryClient.class);
            JdbcTemplate jdbc = server.bean(JdbcTemplate.class);
            xquery.query("db:put('d', <a/>, 'a.xml')").run();
            rival.setAutoCommit(false);
            locking.execute("lock table xqrest_document");
            assertThatThrownBy(() -> server.bean(TransactionTemplate.class).executeWithoutResult(status -> {
                        jdbc.execute("set local lock_timeout = 1");
                        assertThatThrownBy(xquery.query("doc('d/a.xml')")::run).hasMessageContaining("conflicts");
                    }))
                    .isInstanceOf(UnexpectedRollbackException.class);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
    false | select sum(x) from system_range(1, 100000000000) where rand() < 2
    true  | select pg_sleep(600)
    """)
    void theTimeLimitReachesSqlInACallersTransactionAndLeavesItsConnectionAsItWas(boolean postgres, String endless) {
        String url = postgres ? Postgres.newDatabase() : "jdbc:h2:mem:" + UUID.randomUUID();
        try (Server server =
                Server.start(Server.temporaryFolder(), "spring.datasource.url=" + url, "xqrest.limits.timeout=2s")) {
            server.bean(TransactionTemplate.class).executeWithoutResult(status -> {
                assertThatThrownBy(server.bean(XQueryClient.class).query("xqrest:query('" + endless + "')")::run)
                        .hasMessageContaining("ran out of time");
                assertThat(server.bean(JdbcTemplate.class).execute(Statement::getQueryTimeout))
                        .isZero();
            });
        }
    }
}

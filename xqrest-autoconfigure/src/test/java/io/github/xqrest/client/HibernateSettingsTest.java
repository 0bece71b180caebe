package io.github.xqrest.client;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import io.github.xqrest.functions.XQueryFunction;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.IndexStatus;
import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceContext;
import jakarta.persistence.Version;
import java.util.Map;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;

/** Hibernate that gives its connection back after each transaction, and entities with a version. */
@Slow
class HibernateSettingsTest {
    @Entity(name = "account")
    static class Account {
        @Id
        int id = 1;

        @Version
        int version;

        int amount;
    }

    static class Accounts {
        @PersistenceContext
        private EntityManager entities;

        @Autowired
        private JdbcTemplate jdbc;

        /** The statement stands for another request that changes the row meanwhile. */
        @XQueryFunction
        public void raiseTooLate(boolean flush) {
            entities.find(Account.class, 1).amount++;
            jdbc.update("update account set version = version + 1");
            if (flush) {
                entities.flush();
            }
        }
    }

    @Configuration(proxyBeanMethods = false)
    @Import(Accounts.class)
    static class Jpa {

        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource dataSource) {
            return JpaClientTest.hibernate(
                    dataSource,
                    Account.class,
                    Map.of("hibernate.connection.handling_mode", "DELAYED_ACQUISITION_AND_RELEASE_AFTER_TRANSACTION"));
        }

        @Bean
        JpaTransactionManager transactionManager(EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @Import(Jpa.class)
    static class Lazy implements DisposableBean {
        private final HikariDataSource pool = new HikariDataSource();

        @Bean
        DataSource dataSource() {
            pool.setJdbcUrl("jdbc:h2:mem:" + UUID.randomUUID());
            return new LazyConnectionDataSourceProxy(pool);
        }

        @XQueryFunction
        public int connectionsInUse() {
            return pool.getHikariPoolMXBean().getActiveConnections();
        }

        @Override
        public void destroy() {
            pool.close();
        }
    }

    @ParameterizedTest
    @CsvSource({"false, READ_COMMITTED", "true, READ_COMMITTED", "true, REPEATABLE_READ"})
    void theStoreWorksAndAStaleVersionIsAConflict(boolean onPostgres, String level) {
        try (Server server = Server.with(
                Jpa.class,
                "spring.datasource.url=" + (onPostgres ? Postgres.newDatabase() : "jdbc:h2:mem:" + UUID.randomUUID()),
                "spring.datasource.hikari.transaction-isolation=TRANSACTION_" + level,
                "xqrest.store.initialize-schema=always")) {
            server.evaluate("(1 to 40) ! db:put('d', <o k='k{.}'/>, . || '.xml')")
                    .is(200);
            server.evaluate("count(collection('d')/o[@k = 'k7'])").is("1");
            DocumentStore store = server.bean(DocumentStore.class);
            assertThat(store.awaitIndexes(Patience.FOR_A_CONDITION)).isTrue();
            assertThat(store.indexes()).containsExactly(new IndexStatus("o/@k", true, 100));
            server.bean(JdbcTemplate.class).update("insert into account (id, version, amount) values (1, 0, 0)");
            server.evaluate("db:drop('d'), bean:raise-too-late(true())").is(409);
            server.evaluate("db:drop('d'), bean:raise-too-late(false())").is(409);
            server.evaluate("count(collection('d'))").is("40");
        }
    }

    @Test
    void withALazyDataSourceABeanThatRunsNoStatementTakesNoConnection() {
        try (Server server = Server.with(Lazy.class, "xqrest.store.initialize-schema=always")) {
            server.evaluate("bean:connections-in-use()").is("0");
            server.evaluate("bean:connections-in-use(), db:put('d', <a/>, 'a.xml'), db:list('d')")
                    .is("0 a.xml");
        }
    }
}

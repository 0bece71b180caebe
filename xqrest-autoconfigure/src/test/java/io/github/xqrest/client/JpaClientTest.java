package io.github.xqrest.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Slow;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import java.util.Map;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** The whole contract under Hibernate, with a session that is open on the calling thread, as open-in-view has it. */
@Slow
class JpaClientTest extends ClientContract {
    @Entity(name = "customer")
    static class Customer {
        @Id
        int id = 1;

        String name = "saved";
    }

    @Configuration(proxyBeanMethods = false)
    @Import(Clerk.class)
    static class Jpa {

        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource dataSource) {
            return hibernate(dataSource, Customer.class, Map.of());
        }

        @Bean
        JpaTransactionManager transactionManager(EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }
    }

    static LocalContainerEntityManagerFactoryBean hibernate(
            DataSource dataSource, Class<?> entity, Map<String, String> settings) {
        LocalContainerEntityManagerFactoryBean factory = new LocalContainerEntityManagerFactoryBean();
        factory.setDataSource(dataSource);
        factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
        factory.setManagedTypes(PersistenceManagedTypes.of(entity.getName()));
        factory.setJpaPropertyMap(settings);
        factory.getJpaPropertyMap().put("hibernate.hbm2ddl.auto", "create-only");
        return factory;
    }

    private EntityManager session;
    private Customer customer;

    @Override
    String url() {
        return Postgres.newDatabase();
    }

    @Override
    Class<?> beans() {
        return Jpa.class;
    }

    @BeforeEach
    void openInView() {
        EntityManagerFactory factory = server.bean(EntityManagerFactory.class);
        session = factory.createEntityManager();
        TransactionSynchronizationManager.bindResource(factory, new EntityManagerHolder(session));
        customer = server.bean(TransactionTemplate.class).execute(status -> session.merge(new Customer()));
    }

    @AfterEach
    void closeView() {
        TransactionSynchronizationManager.unbindResource(server.bean(EntityManagerFactory.class));
        session.close();
    }

    private String savedName() {
        return server.bean(JdbcTemplate.class).queryForObject("select name from customer", String.class);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "count(collection('jpa'))",
                "xqrest:query('select 1')",
                "bean:count-in('jpa')",
                "db:put('jpa', <a/>, 'a.xml')",
                "count(collection('jpa')), xquery:eval(\"db:put('jpa', <a/>, 'b.xml')\")"
            })
    void aCallNeitherSavesNorDropsTheChangesOfAnOpenSession(String query) {
        customer.name = "unsaved";
        xquery.query(query).run();
        assertThatThrownBy(xquery.query(query + ", error()")::run).isInstanceOf(QueryException.class);
        assertThat(savedName()).isEqualTo("saved");
        server.bean(TransactionTemplate.class).executeWithoutResult(status -> {});
        assertThat(savedName()).isEqualTo("unsaved");
    }

    @Test
    void inATransactionEntitiesAndDocumentsCommitTogether() {
        server.bean(TransactionTemplate.class).executeWithoutResult(status -> {
            customer.name = "changed";
            xquery.query("db:put('together', <a/>, 'a.xml')").run();
        });
        assertThat(savedName() + count("together")).isEqualTo("changed1");
    }
}

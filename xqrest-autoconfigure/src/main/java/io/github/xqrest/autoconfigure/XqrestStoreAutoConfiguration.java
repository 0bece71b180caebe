package io.github.xqrest.autoconfigure;

import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.isolation.ConnectionPool;
import io.github.xqrest.store.jdbc.JdbcDocumentStore;
import io.github.xqrest.store.sql.EmbeddedH2;
import io.github.xqrest.store.sql.SchemaManager;
import io.github.xqrest.transaction.ManagedDataSource;
import io.github.xqrest.transaction.SpringTransactions;
import io.github.xqrest.transaction.TransactionPolicy;
import io.github.xqrest.transaction.Transactions;
import java.util.Objects;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.jdbc.DataSourceBuilder;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SimpleDriverDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.util.Assert;

/** Puts the document store and SQL on the application's DataSource, or the store on the one marked {@link XqrestDataSource}. */
@AutoConfiguration(
        afterName = {
            "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration",
            "org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration",
            "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration"
        })
@ConditionalOnBooleanProperty(name = "xqrest.enabled", matchIfMissing = true)
@ConditionalOnClass(JdbcTemplate.class)
@Conditional({VersionCheck.class, DataSources.OnOneForTheStore.class})
@EnableConfigurationProperties({XqrestProperties.class, SearchProperties.class})
public final class XqrestStoreAutoConfiguration {
    @Bean
    @ConditionalOnMissingBean(DocumentStore.class)
    @ConditionalOnBooleanProperty(name = "xqrest.store.enabled", matchIfMissing = true)
    @DependsOnDatabaseInitialization
    JdbcDocumentStore xqrestDocumentStore(
            ConfigurableListableBeanFactory beans,
            Sources sources,
            XqrestProperties properties,
            SearchProperties search) {
        // This makes Spring close the DataSource after the store.
        beans.registerDependentBean(Objects.requireNonNull(new DataSources(beans).ofStore()), "xqrestDocumentStore");
        XqrestProperties.Store settings = properties.store();
        DataSource pool = sources.store.dataSource();
        return new JdbcDocumentStore(
                sources.store,
                new ConnectionPool(ManagedDataSource.targetOf(pool), Pools.usageOf(pool, beans)),
                new SchemaManager(
                        pool,
                        () -> unpooled(pool),
                        settings.initializeSchema(),
                        new EmbeddedH2(() -> Pools.evictConnections(pool))),
                new JdbcDocumentStore.Settings(
                        settings.cacheSize().toBytes(),
                        settings.localFolder(),
                        settings.localSize().toBytes(),
                        settings.useIndexes(),
                        search.settings()));
    }

    @Bean
    @ConditionalOnMissingBean(Transactions.class)
    @DependsOnDatabaseInitialization
    SpringTransactions xqrestTransactions(Sources sources, ObjectProvider<TransactionPolicy> store) {
        return new SpringTransactions(
                sources.application, sources.store, store.getIfAvailable(() -> TransactionPolicy.DEFAULT));
    }

    /** The two components are equal unless the store has a DataSource of its own. */
    record Sources(ManagedDataSource application, ManagedDataSource store) {}

    @Bean
    Sources xqrestDataSources(
            ConfigurableListableBeanFactory beans, ObjectProvider<PlatformTransactionManager> managers) {
        DataSources candidates = new DataSources(beans);
        Assert.state(
                !candidates.isAmbiguous(),
                "Beside the store's there are several DataSources. Mark the one for xqrest:query and for beans with @Primary.");
        String ofStore = Objects.requireNonNull(candidates.ofStore());
        String ofApplication = Objects.requireNonNullElse(candidates.ofApplication(), ofStore);
        ManagedDataSource store = managed(beans.getBean(ofStore, DataSource.class), managers);
        return new Sources(
                ofApplication.equals(ofStore)
                        ? store
                        : managed(beans.getBean(ofApplication, DataSource.class), managers),
                store);
    }

    /** Pairs a DataSource with its own transaction manager. Under another DataSource's manager, each statement would commit on its own. */
    private static ManagedDataSource managed(
            DataSource dataSource, ObjectProvider<PlatformTransactionManager> managers) {
        return new ManagedDataSource(
                dataSource,
                Stream.concat(Stream.ofNullable(managers.getIfUnique()), managers.orderedStream())
                        .filter(manager -> manages(manager, dataSource))
                        .findFirst()
                        .orElseGet(() -> new JdbcTransactionManager(dataSource)));
    }

    /** Spring's managers for JDBC, JPA and Hibernate all have the property {@code dataSource}. JTA's spans every resource. */
    private static boolean manages(PlatformTransactionManager manager, DataSource dataSource) {
        BeanWrapper properties = PropertyAccessorFactory.forBeanPropertyAccess(manager);
        return properties.isReadableProperty("dataSource")
                ? properties.getPropertyValue("dataSource") == ManagedDataSource.targetOf(dataSource)
                : properties.isReadableProperty("userTransaction");
    }

    /** Derives an unpooled DataSource as Spring Boot does for Flyway and Liquibase. A DataSource of an unknown kind is used as it is. */
    private static DataSource unpooled(DataSource pool) {
        try {
            return DataSourceBuilder.derivedFrom(pool)
                    .type(SimpleDriverDataSource.class)
                    .build();
        } catch (RuntimeException | NoClassDefFoundError unknownKind) {
            return ManagedDataSource.targetOf(pool);
        }
    }
}

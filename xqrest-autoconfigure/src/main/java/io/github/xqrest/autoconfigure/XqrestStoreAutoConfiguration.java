package io.github.xqrest.autoconfigure;

import io.github.xqrest.store.Database;
import io.github.xqrest.store.SeparateTransaction;
import java.util.Objects;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;

/** Puts the document store and SQL on the application's DataSource, or the store on the one marked {@link XqrestDataSource}. */
@AutoConfiguration(
        afterName = {
            "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration",
            "org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration",
            "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration"
        })
@ConditionalOnClass(JdbcTemplate.class)
@Conditional({VersionCheck.class, DataSources.OnOneForTheStore.class})
@EnableConfigurationProperties(XqrestProperties.class)
public final class XqrestStoreAutoConfiguration {
    @Bean
    @ConditionalOnMissingBean
    @DependsOnDatabaseInitialization
    Database xqrestDatabase(
            ConfigurableListableBeanFactory beans,
            ObjectProvider<PlatformTransactionManager> transactions,
            XqrestProperties properties) {
        String name = Objects.requireNonNull(new DataSources(beans).ofStore());
        DataSource dataSource = beans.getBean(name, DataSource.class);
        // So that it is closed after the store.
        beans.registerDependentBean(name, "xqrestDatabase");
        return new Database(
                dataSource,
                managerOf(dataSource, transactions),
                properties.store().initializeSchema(),
                properties.store().cacheSize().toBytes(),
                properties.store().useIndexes());
    }

    @Bean
    @Conditional(DataSources.OnAnotherForSql.class)
    SeparateTransaction.Source xqrestSqlSource(
            ConfigurableListableBeanFactory beans, ObjectProvider<PlatformTransactionManager> transactions) {
        DataSource dataSource =
                beans.getBean(Objects.requireNonNull(new DataSources(beans).ofApplication()), DataSource.class);
        return new SeparateTransaction.Source(new JdbcTemplate(dataSource), managerOf(dataSource, transactions));
    }

    /** Under the manager of another DataSource, the store's statements would each commit on their own. */
    private static PlatformTransactionManager managerOf(
            DataSource dataSource, ObjectProvider<PlatformTransactionManager> managers) {
        return Stream.concat(Stream.ofNullable(managers.getIfUnique()), managers.orderedStream())
                .filter(manager -> manages(manager, dataSource))
                .findFirst()
                .orElseGet(() -> new JdbcTransactionManager(dataSource));
    }

    /** Spring's managers for JDBC, JPA and Hibernate all have the property {@code dataSource}. JTA's spans every resource. */
    private static boolean manages(PlatformTransactionManager manager, DataSource dataSource) {
        BeanWrapper properties = PropertyAccessorFactory.forBeanPropertyAccess(manager);
        return properties.isReadableProperty("dataSource")
                ? properties.getPropertyValue("dataSource") == Database.keyOf(dataSource)
                : properties.isReadableProperty("userTransaction");
    }
}

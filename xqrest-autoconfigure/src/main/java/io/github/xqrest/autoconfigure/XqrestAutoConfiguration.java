package io.github.xqrest.autoconfigure;

import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.client.DefaultXQueryClient;
import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.client.XQueryExecutor;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.DocumentSource;
import io.github.xqrest.functions.common.ValueCaches;
import io.github.xqrest.store.AbsentStore;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.transaction.NoTransactions;
import io.github.xqrest.transaction.Transactions;
import io.micrometer.observation.ObservationRegistry;
import java.io.IOException;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;

/** Loads the XQuery under {@code xqrest.locations}, for Java to call and, in a web application, to serve through Spring MVC. */
@AutoConfiguration(
        after = XqrestStoreAutoConfiguration.class,
        afterName = "org.springframework.boot.webmvc.autoconfigure.WebMvcAutoConfiguration")
@ConditionalOnBooleanProperty(name = "xqrest.enabled", matchIfMissing = true)
@Conditional(VersionCheck.class)
@EnableConfigurationProperties({
    XqrestProperties.class,
    CompatibilityProperties.class,
    SearchProperties.class,
    CacheProperties.class,
    ProfilerProperties.class
})
@Import({NotationsConfiguration.class, JobsConfiguration.class, ServingConfiguration.class})
public final class XqrestAutoConfiguration {

    @Bean
    @ConditionalOnMissingBean
    DocumentStore xqrestAbsentStore(Environment environment) {
        return new AbsentStore(
                environment.getProperty("xqrest.store.enabled", Boolean.class, true)
                        ? "The store has no DataSource. " + DocumentSource.HOW_TO_HAVE_ONE
                        : "The store is switched off (xqrest.store.enabled).");
    }

    @Bean
    @ConditionalOnMissingBean
    Transactions xqrestNoTransactions() {
        return new NoTransactions();
    }

    @Bean
    Watchdog xqrestWatchdog() {
        return new Watchdog();
    }

    @Bean
    LiveApplication xqrestApplication(
            XqrestProperties properties,
            DocumentStore store,
            Transactions transactions,
            Watchdog watchdog,
            ObjectProvider<ResultWriter.Converters> converters,
            ApplicationContext context)
            throws IOException {
        return new LiveApplication(
                new GenerationFactory(
                        properties,
                        store,
                        transactions,
                        watchdog,
                        converters.getIfAvailable(() -> (value, type) -> null),
                        context),
                properties.onError() == XqrestProperties.OnError.SKIP,
                properties.reload().enabled());
    }

    @Bean
    XQueryExecutor xqrestCalls(
            LiveApplication live, Transactions transactions, ObjectProvider<ObservationRegistry> observations) {
        return new XQueryExecutor(live, transactions, observations.getIfAvailable(() -> ObservationRegistry.NOOP));
    }

    @Bean
    @ConditionalOnMissingBean
    XQueryClient xqueryClient(XQueryExecutor calls) {
        return new DefaultXQueryClient(calls);
    }

    @Bean
    ValueCaches xqrestCaches(ObjectProvider<CacheManager> manager, CacheProperties properties) {
        return new ValueCaches(manager::getIfUnique, properties.size().toBytes());
    }
}

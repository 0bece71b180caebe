package io.github.xqrest.autoconfigure;

import io.github.xqrest.actuate.StoreReadinessHealthIndicator;
import io.github.xqrest.actuate.XqrestEndpoint;
import io.github.xqrest.actuate.XqrestHealthIndicator;
import io.github.xqrest.actuate.XqrestMappings;
import io.github.xqrest.actuate.XqrestMetrics;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.jobs.JobRunner;
import io.github.xqrest.jobs.ScheduledJobs;
import io.github.xqrest.jobs.queue.JobQueue;
import io.github.xqrest.store.DocumentStore;
import io.micrometer.core.instrument.binder.MeterBinder;
import jakarta.servlet.ServletContext;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.availability.ApplicationAvailabilityAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.context.WebApplicationContext;

/** The endpoint, mappings, health indicator and meters, each where its library is present. */
@AutoConfiguration(
        after = {XqrestAutoConfiguration.class, ApplicationAvailabilityAutoConfiguration.class},
        beforeName = {
            "org.springframework.boot.health.autoconfigure.application.AvailabilityHealthContributorAutoConfiguration",
            "org.springframework.boot.health.autoconfigure.actuate.endpoint.AvailabilityProbesAutoConfiguration"
        })
@ConditionalOnBean(LiveApplication.class)
public final class XqrestActuatorAutoConfiguration {
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
    static class EndpointConfiguration {
        @Bean
        @ConditionalOnAvailableEndpoint
        XqrestEndpoint xqrestEndpoint(
                LiveApplication live,
                XqrestProperties properties,
                DocumentStore store,
                JobRunner runner,
                JobQueue queue,
                ObjectProvider<ScheduledJobs> schedule,
                ApplicationContext context) {
            ServletContext servlets = context instanceof WebApplicationContext web ? web.getServletContext() : null;
            String serverPath = (servlets == null ? "" : servlets.getContextPath())
                    + context.getEnvironment().getProperty("spring.mvc.servlet.path", "");
            return new XqrestEndpoint(
                    live,
                    XqrestProperties.inRoots(serverPath),
                    properties.prefix(),
                    store,
                    runner,
                    queue,
                    schedule.getIfAvailable());
        }

        @Bean
        XqrestMappings xqrestMappings(LiveApplication live, XqrestProperties properties) {
            return new XqrestMappings(live, properties.prefix());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(HealthIndicator.class)
    static class HealthConfiguration {
        @Bean
        @ConditionalOnMissingBean(name = "xqrestHealthIndicator")
        @ConditionalOnEnabledHealthIndicator("xqrest")
        XqrestHealthIndicator xqrestHealthIndicator(LiveApplication live, DocumentStore store) {
            return new XqrestHealthIndicator(live, store);
        }

        /** Takes the place of Spring Boot's indicator, which is the only member of the readiness group. */
        @Bean
        @ConditionalOnMissingBean(name = "readinessStateHealthIndicator")
        @ConditionalOnBean(ApplicationAvailability.class)
        @ConditionalOnEnabledHealthIndicator("xqrest")
        @ConditionalOnBooleanProperty(name = "management.endpoint.health.probes.enabled", matchIfMissing = true)
        StoreReadinessHealthIndicator readinessStateHealthIndicator(
                ApplicationAvailability availability, DocumentStore store) {
            return new StoreReadinessHealthIndicator(availability, store);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterBinder.class)
    static class MetricsConfiguration {
        @Bean
        XqrestMetrics xqrestMetrics(LiveApplication live, DocumentStore store) {
            return new XqrestMetrics(live, store);
        }
    }
}

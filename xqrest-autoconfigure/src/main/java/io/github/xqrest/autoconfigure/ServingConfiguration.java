package io.github.xqrest.autoconfigure;

import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.exchange.LoginCheck;
import io.github.xqrest.openapi.SpringdocRoutes;
import io.github.xqrest.web.ControllerGuard;
import io.github.xqrest.web.FormFilter;
import io.github.xqrest.web.MessageConverters;
import io.github.xqrest.web.Pipeline;
import io.github.xqrest.web.ProfileFilter;
import io.github.xqrest.web.XQueryExceptionResolver;
import io.github.xqrest.web.XQueryHandlerAdapter;
import io.github.xqrest.web.XQueryHandlerMapping;
import io.micrometer.observation.ObservationRegistry;
import java.util.List;
import org.springdoc.core.models.GroupedOpenApi;
import org.springdoc.core.properties.SpringDocConfigProperties;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.tomcat.TomcatConnectorCustomizer;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.handler.MappedInterceptor;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/** Serves the routes through Spring MVC. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(DispatcherServlet.class)
final class ServingConfiguration {

    @Bean
    @ConditionalOnMissingBean
    MessageConverters xqrestMessageConverters(
            @Qualifier("requestMappingHandlerAdapter") ObjectProvider<RequestMappingHandlerAdapter> controllers) {
        return new MessageConverters(() -> controllers.getObject().getMessageConverters());
    }

    @Bean
    Pipeline xqrestPipeline(
            XqrestProperties properties,
            CompatibilityProperties compatibility,
            MessageConverters converters,
            ObjectProvider<ObservationRegistry> observations,
            ApplicationContext context) {
        return new Pipeline(
                properties.prefix(),
                converters,
                observations.getIfAvailable(() -> ObservationRegistry.NOOP),
                new LoginCheck(compatibility.exist().guestsMayWrite()),
                context);
    }

    @Bean
    XQueryHandlerMapping xqrestHandlerMapping(
            LiveApplication live,
            Pipeline pipeline,
            @Qualifier("requestMappingHandlerMapping") RequestMappingHandlerMapping controllers,
            ApplicationContext context) {
        return new XQueryHandlerMapping(live, pipeline, controllers, context);
    }

    @Bean
    XQueryHandlerAdapter xqrestHandlerAdapter(Pipeline pipeline) {
        return new XQueryHandlerAdapter(pipeline);
    }

    @Bean
    FormFilter xqrestFormFilter(ObjectProvider<XQueryHandlerMapping> mapping, MessageConverters converters) {

        return new FormFilter(mapping::getObject, converters);
    }

    @Bean
    FilterRegistrationBean<ProfileFilter> xqrestProfileFilter(
            ObjectProvider<LiveApplication> live, ProfilerProperties profiler, XqrestProperties properties) {
        FilterRegistrationBean<ProfileFilter> registration =
                new FilterRegistrationBean<>(new ProfileFilter(live::getObject));
        registration.setEnabled(profiler.isOn(properties));
        return registration;
    }

    @Bean
    MappedInterceptor xqrestGuardOfOtherMappings(LiveApplication live, Pipeline pipeline, ApplicationContext context) {
        return XQueryHandlerMapping.guardForOtherMappings(live, pipeline, context);
    }

    @Bean
    WebMvcConfigurer xqrestWebMvcConfigurer(
            ObjectProvider<LiveApplication> live, ObjectProvider<Pipeline> pipeline, MessageConverters converters) {
        return new WebMvcConfigurer() {
            @Override
            public void addInterceptors(InterceptorRegistry registry) {
                registry.addInterceptor(new ControllerGuard(live.getObject(), pipeline.getObject()))
                        .order(Ordered.LOWEST_PRECEDENCE);
            }

            @Override
            public void extendHandlerExceptionResolvers(List<HandlerExceptionResolver> resolvers) {
                resolvers.add(0, new XQueryExceptionResolver(resolvers, converters, live::getObject));
            }
        };
    }

    @Bean
    @ConditionalOnBooleanProperty("xqrest.reload.enabled")
    static StaticSources xqrestStaticSources(ApplicationContext context) {
        return new StaticSources(context);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springdoc.core.customizers.GlobalOpenApiCustomizer")
    static class SpringdocConfiguration {
        @Bean
        SpringdocRoutes xqrestSpringdocRoutes(
                LiveApplication live,
                XqrestProperties properties,
                ObjectProvider<SpringDocConfigProperties> settings,
                ObjectProvider<GroupedOpenApi> groups) {
            SpringdocRoutes routes = new SpringdocRoutes(
                    live, properties.prefix(), settings.getIfAvailable(SpringDocConfigProperties::new));
            groups.forEach(routes::keepToPathsOf);
            return routes;
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnBooleanProperty("xqrest.encoded-slashes")
    @ConditionalOnClass(TomcatConnectorCustomizer.class)
    static class EncodedSlashesConfiguration {
        @Bean
        TomcatConnectorCustomizer xqrestEncodedSlashes() {
            return connector -> connector.setEncodedSolidusHandling("passthrough");
        }
    }
}

package io.github.xqrest.autoconfigure;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.marklogic.MarkLogicDialect;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.exchange.Services;
import io.github.xqrest.functions.BeanFunctions;
import io.github.xqrest.openapi.SpringdocRoutes;
import io.github.xqrest.restapi.RestApiFrontEnd;
import io.github.xqrest.restxq.RestxqFrontEnd;
import io.github.xqrest.rewrite.RewriteFrontEnd;
import io.github.xqrest.roxy.RoxyFrontEnd;
import io.github.xqrest.store.Database;
import io.github.xqrest.store.StoreAccess;
import io.github.xqrest.web.ControllerGuard;
import io.github.xqrest.web.FormFilter;
import io.github.xqrest.web.MessageConverters;
import io.github.xqrest.web.Pipeline;
import io.github.xqrest.web.XQueryExceptionResolver;
import io.github.xqrest.web.XQueryHandlerAdapter;
import io.github.xqrest.web.XQueryHandlerMapping;
import io.github.xqrest.xquerrail.XquerrailFrontEnd;
import io.micrometer.observation.ObservationRegistry;
import java.io.IOException;
import java.util.List;
import net.sf.saxon.lib.ExtensionFunctionDefinition;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.boot.webmvc.autoconfigure.WebMvcAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/** Serves the XQuery under {@code xqrest.locations} through Spring MVC. */
@AutoConfiguration(after = {WebMvcAutoConfiguration.class, XqrestStoreAutoConfiguration.class})
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(DispatcherServlet.class)
@EnableConfigurationProperties(XqrestProperties.class)
public final class XqrestAutoConfiguration {
    @Bean
    @ConditionalOnMissingBean
    StoreAccess xqrestStoreAccess(ObjectProvider<Database> database) {
        return new StoreAccess(database.getIfAvailable());
    }

    @Bean
    @ConditionalOnMissingBean
    Engine xqrestEngine(XqrestProperties properties, StoreAccess store, ApplicationContext context) throws IOException {
        ModuleRoots roots = ModuleLocations.resolve(
                properties.locations(), context, properties.reload().enabled());
        XqrestProperties.Limits limits = properties.limits();
        return new Engine(new Engine.Settings(
                roots,
                properties.resources().allow(),
                limits.timeout(),
                limits.depth(),
                new MarkLogicDialect(),
                store.database() == null ? null : store));
    }

    @Bean
    @ConditionalOnMissingBean
    MessageConverters xqrestMessageConverters(
            @Qualifier("requestMappingHandlerAdapter") ObjectProvider<RequestMappingHandlerAdapter> controllers) {
        return new MessageConverters(() -> controllers.getObject().getMessageConverters());
    }

    @Bean
    @ConditionalOnMissingBean
    Services xqrestServices(XqrestProperties properties, Engine engine, MessageConverters converters) {
        Serialization defaults;
        try {
            defaults = Serialization.of(properties.output(), engine.xml());
        } catch (QueryException invalid) {
            throw new InvalidConfigurationPropertyValueException(
                    "xqrest.output", properties.output(), invalid.description());
        }
        BodyReader reader = new BodyReader(
                engine.xml(), properties.input().json() == XqrestProperties.JsonBinding.TREE ? "direct" : "xquery");
        return new Services(
                engine,
                reader,
                new ResultWriter(engine.xml(), defaults, converters),
                properties.prefix(),
                properties.limits().bodySize().toBytes(),
                properties.limits().forwards());
    }

    @Bean
    @ConditionalOnMissingBean
    LiveApplication xqrestApplication(
            XqrestProperties properties, Services services, StoreAccess store, ApplicationContext context) {
        Engine engine = services.engine();
        StandardLibraries.all(
                        services,
                        store,
                        context.getEnvironment(),
                        properties.properties().allow())
                .forEach(engine.functions()::register);
        BeanFunctions.find(context, store, engine.xml()).forEach(engine.functions()::register);
        context.getBeanProvider(ExtensionFunctionDefinition.class).forEach(engine.functions()::register);
        List<FrontEnd> frontEnds = frontEnds(
                properties, store, () -> context.getBean(LiveApplication.class).reload());
        return new LiveApplication(
                engine,
                frontEnds,
                properties.onError() == XqrestProperties.OnError.SKIP,
                properties.reload().enabled());
    }

    /** Their order is that in which their rules are tried. */
    private static List<FrontEnd> frontEnds(XqrestProperties properties, StoreAccess store, Runnable reload) {
        XqrestProperties.Rewrite rewrite = properties.rewrite();
        XqrestProperties.RestApi.Documents documents = properties.restApi().documents();
        return List.of(
                new RestxqFrontEnd(reload),
                new RestApiFrontEnd(
                        new RestApiFrontEnd.Settings(
                                XqrestProperties.inRoots(properties.restApi().folder()),
                                documents.enabled(),
                                documents.readRole(),
                                documents.writeRole()),
                        store),
                new XquerrailFrontEnd(
                        XqrestProperties.inRoots(properties.xquerrail().config())),
                new RewriteFrontEnd(
                        XqrestProperties.inRoots(rewrite.routes()),
                        XqrestProperties.inRoots(rewrite.rewriter()),
                        XqrestProperties.inRoots(rewrite.errorHandler())),
                new RoxyFrontEnd(XqrestProperties.inRoots(properties.roxy().config())));
    }

    @Bean
    @ConditionalOnMissingBean
    Pipeline xqrestPipeline(
            Services services,
            MessageConverters converters,
            ObjectProvider<ObservationRegistry> observations,
            ApplicationContext context) {
        return new Pipeline(services, converters, observations.getIfAvailable(() -> ObservationRegistry.NOOP), context);
    }

    @Bean
    @ConditionalOnMissingBean
    XQueryHandlerMapping xqrestHandlerMapping(
            LiveApplication live,
            Pipeline pipeline,
            @Qualifier("requestMappingHandlerMapping") RequestMappingHandlerMapping controllers,
            ApplicationContext context) {
        return new XQueryHandlerMapping(live, pipeline, controllers, context);
    }

    @Bean
    @ConditionalOnMissingBean
    XQueryHandlerAdapter xqrestHandlerAdapter(Pipeline pipeline) {
        return new XQueryHandlerAdapter(pipeline);
    }

    @Bean
    @ConditionalOnMissingBean
    FormFilter xqrestFormFilter(
            ObjectProvider<XQueryHandlerMapping> mapping,
            ObjectProvider<Services> services,
            MessageConverters converters) {
        return new FormFilter(mapping::getObject, services::getObject, converters);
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
                resolvers.add(0, new XQueryExceptionResolver(resolvers, converters));
            }
        };
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springdoc.core.customizers.GlobalOpenApiCustomizer")
    static class SpringdocConfiguration {
        @Bean
        @ConditionalOnMissingBean
        SpringdocRoutes xqrestSpringdocRoutes(LiveApplication live, XqrestProperties properties) {
            return new SpringdocRoutes(live, properties.prefix());
        }
    }
}

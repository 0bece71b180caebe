package io.github.xqrest.autoconfigure;

import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.functions.basex.BasexLibraries;
import io.github.xqrest.functions.exist.ExistLibraries;
import io.github.xqrest.functions.marklogic.MarkLogicLibraries;
import io.github.xqrest.functions.web.Accounts;
import io.github.xqrest.packages.PackagesFrontEnd;
import io.github.xqrest.restapi.RestApiFrontEnd;
import io.github.xqrest.restxq.RestxqFrontEnd;
import io.github.xqrest.rewrite.RewriteFrontEnd;
import io.github.xqrest.roxy.RoxyFrontEnd;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.transaction.Transactions;
import io.github.xqrest.xquerrail.XquerrailFrontEnd;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;

/** Declares the function libraries and the front ends. Rules are tried in the order of their front ends. */
@Configuration(proxyBeanMethods = false)
final class NotationsConfiguration {
    @Bean
    @Order(100)
    CoreLibraries xqrestCoreLibraries(
            DocumentStore store, Transactions transactions, Environment environment, XqrestProperties properties) {
        return new CoreLibraries(
                store, transactions, environment, properties.properties().allow());
    }

    @Bean
    @Order(200)
    @ConditionalOnBooleanProperty(name = "xqrest.basex.enabled", matchIfMissing = true)
    BasexLibraries xqrestBasexLibraries(DocumentStore store, ApplicationContext context) {
        return new BasexLibraries(store, new Accounts(context));
    }

    @Bean
    @Order(300)
    @ConditionalOnBooleanProperty(name = "xqrest.exist.enabled", matchIfMissing = true)
    ExistLibraries xqrestExistLibraries(DocumentStore store, ApplicationContext context) {
        return new ExistLibraries(store, new Accounts(context));
    }

    @Bean
    @Order(50)
    PackagesFrontEnd xqrestPackagesFrontEnd() {
        return new PackagesFrontEnd();
    }

    @Bean
    @Order(100)
    RestxqFrontEnd xqrestRestxqFrontEnd(ObjectProvider<LiveApplication> live, Environment environment) {
        return new RestxqFrontEnd(() -> live.getObject().reload(), environment::resolveRequiredPlaceholders);
    }

    /** The frameworks' own modules call MarkLogic's functions, so their front ends are switched off with those functions. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnBooleanProperty(name = "xqrest.marklogic.enabled", matchIfMissing = true)
    @EnableConfigurationProperties(RestClientProperties.class)
    static class MarkLogicConfiguration {
        @Bean
        @Order(400)
        MarkLogicLibraries xqrestMarkLogicLibraries(DocumentStore store) {
            return new MarkLogicLibraries(store);
        }

        @Bean
        @Order(200)
        @ConditionalOnBooleanProperty(name = "xqrest.rest-api.enabled", matchIfMissing = true)
        RestApiFrontEnd xqrestRestApiFrontEnd(
                XqrestProperties properties, RestClientProperties clients, DocumentStore store) {
            XqrestProperties.RestApi.Documents documents = properties.restApi().documents();
            return new RestApiFrontEnd(
                    new RestApiFrontEnd.Settings(
                            XqrestProperties.inRoots(properties.restApi().folder()),
                            documents.enabled(),
                            documents.readRole(),
                            documents.writeRole(),
                            clients.database()),
                    store);
        }

        @Bean
        @Order(300)
        @ConditionalOnBooleanProperty(name = "xqrest.xquerrail.enabled", matchIfMissing = true)
        XquerrailFrontEnd xqrestXquerrailFrontEnd(XqrestProperties properties) {
            return new XquerrailFrontEnd(
                    XqrestProperties.inRoots(properties.xquerrail().config()));
        }

        @Bean
        @Order(400)
        @ConditionalOnBooleanProperty(name = "xqrest.rewrite.enabled", matchIfMissing = true)
        RewriteFrontEnd xqrestRewriteFrontEnd(XqrestProperties properties) {
            XqrestProperties.Rewrite files = properties.rewrite();
            return new RewriteFrontEnd(
                    XqrestProperties.inRoots(files.routes()),
                    XqrestProperties.inRoots(files.rewriter()),
                    XqrestProperties.inRoots(files.errorHandler()));
        }

        @Bean
        @Order(500)
        @ConditionalOnBooleanProperty(name = "xqrest.roxy.enabled", matchIfMissing = true)
        RoxyFrontEnd xqrestRoxyFrontEnd(XqrestProperties properties) {
            return new RoxyFrontEnd(XqrestProperties.inRoots(properties.roxy().config()));
        }
    }
}

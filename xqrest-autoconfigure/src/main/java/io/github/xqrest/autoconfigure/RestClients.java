package io.github.xqrest.autoconfigure;

import static java.util.Objects.requireNonNull;

import java.net.http.HttpClient;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.aopalliance.intercept.MethodInterceptor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.http.client.ClientHttpRequestFactoryBuilder;
import org.springframework.boot.http.client.HttpClientSettings;
import org.springframework.boot.http.client.HttpRedirects;
import org.springframework.boot.http.client.JdkClientHttpRequestFactoryBuilder;
import org.springframework.boot.restclient.RestClientCustomizer;
import org.springframework.context.ApplicationContext;
import org.springframework.web.client.RestClient;

/** Makes the client for XQuery's requests from the application's builder and settings. */
final class RestClients {
    private static final Logger log = LoggerFactory.getLogger(RestClients.class);

    private RestClients() {}

    /** Creates the client. It always uses the JDK's HTTP client, which can be interrupted in the middle of a response. */
    static RestClient of(ApplicationContext context) {
        warnOfOtherFactories(context);
        HttpClientSettings settings =
                context.getBeanProvider(HttpClientSettings.class).getIfUnique(HttpClientSettings::defaults);
        return context.getBeanProvider(RestClient.Builder.class)
                .getIfUnique(RestClient::builder)
                .clone()
                .requestFactory((context.getBeanProvider(ClientHttpRequestFactoryBuilder.class)
                                                .getIfUnique()
                                        instanceof JdkClientHttpRequestFactoryBuilder own
                                ? own
                                : ClientHttpRequestFactoryBuilder.jdk())
                        // Otherwise each plain request asks for an upgrade, which some servers answer with an error.
                        .withHttpClientCustomizer(client -> client.version(HttpClient.Version.HTTP_1_1))
                        .build(settings.withRedirects(HttpRedirects.DONT_FOLLOW)))
                .build();
    }

    /** Warns that the application's own request factory is not used, because it might follow redirects to URLs that are not allowed. */
    private static void warnOfOtherFactories(ApplicationContext context) {
        context.getBeansOfType(RestClientCustomizer.class).forEach((name, customizer) -> {
            if (setsFactory(customizer)) {
                warnOf(name);
            }
        });
        if (!(context.getBeanProvider(ClientHttpRequestFactoryBuilder.class)
                        .getIfUnique(ClientHttpRequestFactoryBuilder::jdk)
                instanceof JdkClientHttpRequestFactoryBuilder)) {
            warnOf(context.getBeanNamesForType(ClientHttpRequestFactoryBuilder.class)[0]);
        }
    }

    /** Tests a customizer on a recording proxy, because a builder does not tell which request factory it has. */
    private static boolean setsFactory(RestClientCustomizer customizer) {
        AtomicBoolean called = new AtomicBoolean();
        ProxyFactory watching = new ProxyFactory(RestClient.builder());
        watching.addAdvice((MethodInterceptor) call -> {
            called.compareAndSet(false, call.getMethod().getName().equals("requestFactory"));
            if (call.getMethod().getName().equals("apply")) {
                @SuppressWarnings("unchecked")
                Consumer<RestClient.Builder> steps =
                        (Consumer<RestClient.Builder>) requireNonNull(call.getArguments()[0]);
                called.compareAndSet(false, setsFactory(steps::accept));
            }
            return call.proceed();
        });
        customizer.customize((RestClient.Builder) watching.getProxy());
        return called.get();
    }

    private static void warnOf(String bean) {
        log.warn(
                "XQuery's HTTP requests do not use the request factory of the bean '{}', nor a proxy that it has. "
                        + "To give them a proxy, declare the bean ClientHttpRequestFactoryBuilder.jdk().withHttpClientCustomizer(client -> client.proxy(...)), "
                        + "or set the system properties http.proxyHost and https.proxyHost.",
                bean);
    }
}

package io.github.xqrest.functions.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.http.client.ClientHttpRequestFactoryBuilder;
import org.springframework.boot.restclient.RestClientCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.http.client.SimpleClientHttpRequestFactory;

/** The application's proxy is used, or it is told that it is not. */
@Slow
class ProxyTest {
    private static HttpServer proxy;
    private static HttpServer peer;

    static class InCustomizer {
        @Bean
        RestClientCustomizer viaProxy() {
            SimpleClientHttpRequestFactory factory = new SimpleClientHttpRequestFactory();
            factory.setProxy(new Proxy(Proxy.Type.HTTP, proxy.getAddress()));
            return builder -> builder.requestFactory(factory);
        }
    }

    static class InBuilder {
        @Bean
        ClientHttpRequestFactoryBuilder<?> viaProxy() {
            return ClientHttpRequestFactoryBuilder.jdk()
                    .withHttpClientCustomizer(client -> client.proxy(ProxySelector.of(proxy.getAddress())));
        }
    }

    @BeforeAll
    static void start() throws IOException {
        proxy = answering("proxy");
        peer = answering("peer");
    }

    @AfterAll
    static void stop() {
        proxy.stop(0);
        peer.stop(0);
    }

    private static HttpServer answering(String text) throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(200, 0);
                exchange.getResponseBody().write(text.getBytes(UTF_8));
            }
        });
        server.start();
        return server;
    }

    private static Answer fetchedWith(Class<?> configuration) {
        String url = "http://127.0.0.1:" + peer.getAddress().getPort() + "/";
        try (Server server = Server.with(configuration, "xqrest.resources.allow=" + url)) {
            return server.evaluate("fetch:text('" + url + "'), unparsed-text('" + url + "')");
        }
    }

    @Test
    void theProxyOfARequestFactoryBuilderIsUsed() {
        assertThat(fetchedWith(InBuilder.class).is("proxy proxy").warnings()).isEmpty();
    }

    @Test
    void theProxyOfACustomizerIsReportedAsUnused() {
        assertThat(fetchedWith(InCustomizer.class).warnings()).contains("'viaProxy'", "client.proxy(");
    }
}

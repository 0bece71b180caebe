package io.github.xqrest.functions.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundleKey;
import org.springframework.boot.ssl.jks.JksSslStoreBundle;
import org.springframework.boot.ssl.jks.JksSslStoreDetails;

@Slow
class HttpSettingsTest {
    private static final String PASSWORD = "for-this-test";

    @Test
    void theApplicationsSslBundleAndObservationsApply(@TempDir Path folder) throws Exception {
        Path keys = folder.resolve("keys.p12");
        Process keytool = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=peer",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        keys.toString(),
                        "-storepass",
                        PASSWORD)
                .start();
        assertThat(keytool.waitFor()).isZero();
        JksSslStoreDetails details =
                JksSslStoreDetails.forLocation(keys.toUri().toString()).withPassword(PASSWORD);
        HttpsServer peer = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        peer.setHttpsConfigurator(
                new HttpsConfigurator(SslBundle.of(new JksSslStoreBundle(details, null), SslBundleKey.of(PASSWORD))
                        .createSslContext()));
        peer.createContext("/", exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(204, -1);
            }
        });
        peer.start();
        String url = "https://127.0.0.1:" + peer.getAddress().getPort() + "/";
        String send = "http:send-request(<http:request method='get'/>, '" + url + "')[1]/string(@status)";
        try (Server trusting = Server.start(
                        Server.temporaryFolder(),
                        "xqrest.resources.allow=" + url,
                        "spring.http.clients.ssl.bundle=peer",
                        "spring.ssl.bundle.jks.peer.truststore.location=" + keys.toUri(),
                        "spring.ssl.bundle.jks.peer.truststore.password=" + PASSWORD);
                Server wary = Server.start(Server.temporaryFolder(), "xqrest.resources.allow=" + url)) {
            trusting.evaluate(send).is("204");
            assertThat(trusting.bean(MeterRegistry.class)
                            .get("http.client.requests")
                            .tag("status", "204")
                            .timer()
                            .count())
                    .isOne();
            assertThat(wary.errorOf(send)).isEqualTo("HC001");
        } finally {
            peer.stop(0);
        }
    }
}

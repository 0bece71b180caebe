package io.github.xqrest.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.catalina.connector.CoyoteInputStream;
import org.junit.jupiter.api.Test;

/** Clients that stop in the middle of their bodies. They outnumber the connections to the database. */
@Slow
class SlowUploadsTest {
    private static final Duration LIMIT = Duration.ofSeconds(1);
    private static final List<String> TARGETS =
            List.of("/v1/documents?uri=/1.xml", "/v1/documents?uri=/2.xml", "/late", "/late");

    @Test
    void slowUploadsHoldNoConnectionAndUseNoTimeOfTheQuery() {
        try (Server server = Server.start(
                Server.temporaryFolder(),
                "xqrest.rest-api.documents.enabled=true",
                "xqrest.limits.timeout=" + LIMIT.toMillis() + "ms",
                "spring.datasource.hikari.maximum-pool-size=2")) {
            // The sleep gives the watchdog time to notice a deadline that has passed.
            server.functions(
                    "declare %rest:PUT %rest:path('/late') function t:late() { db:list()[2], db:put('d', request:body(), 'late.xml'), prof:sleep(100) };");
            Patience.onceAvailable(() -> server.get("/v1/documents?uri=/none.xml"))
                    .is(404);
            // A busy machine may overrun the short limit in some round. A server that counts the wait does in every
            // round.
            Patience.eventually(() ->
                    assertThat(statusLinesOfSlowUploads(server)).allMatch(line -> line.startsWith("HTTP/1.1 20")));
        }
    }

    private static List<String> statusLinesOfSlowUploads(Server server) throws IOException, InterruptedException {
        List<Socket> clients = new ArrayList<>();
        try {
            for (String target : TARGETS) {
                Socket client = new Socket(InetAddress.getLoopbackAddress(), server.port());
                clients.add(client);
                client.setSoTimeout((int) Patience.FOR_A_CONDITION.toMillis());
                client.getOutputStream()
                        .write(("PUT " + target
                                        + " HTTP/1.1\r\nHost: x\r\nContent-Type: application/xml\r\nContent-Length: 4\r\n\r\n<a")
                                .getBytes(UTF_8));
            }
            Patience.await()
                    .until(() -> threadsThatReadABody() == TARGETS.size()
                            || clients.stream().anyMatch(SlowUploadsTest::hasAnswer));
            // The uploads have to outlast the limit. A longer pause changes nothing.
            Thread.sleep(LIMIT.plusMillis(200).toMillis());
            server.get("/v1/documents?uri=/none.xml").is(404);
            List<String> lines = new ArrayList<>();
            for (Socket client : clients) {
                client.getOutputStream().write("/>".getBytes(UTF_8));
                lines.add(new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8)).readLine());
            }
            return lines;
        } finally {
            for (Socket client : clients) {
                client.close();
            }
        }
    }

    private static boolean hasAnswer(Socket client) {
        try {
            return client.getInputStream().available() > 0;
        } catch (IOException closed) {
            return true;
        }
    }

    private static long threadsThatReadABody() {
        return Thread.getAllStackTraces().values().stream()
                .filter(stack -> Stream.of(stack)
                        .anyMatch(frame -> frame.getClassName().equals(CoyoteInputStream.class.getName())))
                .count();
    }
}

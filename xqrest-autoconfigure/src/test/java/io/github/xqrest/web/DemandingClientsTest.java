package io.github.xqrest.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** Requests that are slow, or far larger than usual. Work that is quadratic in them would pass the limit of time. */
class DemandingClientsTest {
    private static final Server server = Server.start(
            Server.temporaryFolder(),
            "xqrest.rest-api.documents.enabled=true",
            "xqrest.limits.timeout=3s",
            "server.max-http-request-header-size=1MB",
            "spring.datasource.hikari.maximum-pool-size=2",
            "spring.datasource.hikari.connection-timeout=1000");

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void slowUploadsHoldNoConnectionAndUseNoTimeOfTheQuery() throws IOException, InterruptedException {
        server.functions(
                "declare %rest:PUT %rest:path('/late') function t:late() { db:list()[2], db:put('d', request:body(), 'late.xml') };");
        List<Socket> clients = new ArrayList<>();
        for (String target : List.of("/v1/documents?uri=/1.xml", "/v1/documents?uri=/2.xml", "/late", "/late")) {
            Socket client = new Socket(InetAddress.getLoopbackAddress(), server.port());
            client.getOutputStream()
                    .write(("PUT " + target
                                    + " HTTP/1.1\r\nHost: x\r\nContent-Type: application/xml\r\nContent-Length: 4\r\n\r\n<a")
                            .getBytes(UTF_8));
            clients.add(client);
        }
        Thread.sleep(3300);
        server.get("/v1/documents?uri=/none.xml").is(404);
        for (Socket client : clients) {
            try (client) {
                client.getOutputStream().write("/>".getBytes(UTF_8));
                assertThat(new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8)).readLine())
                        .startsWith("HTTP/1.1 20");
            }
        }
    }

    @Test
    void allFieldsOfALargeFormAreRead() {
        server.functions(
                        "declare %rest:POST %rest:path('/form') function t:form() { map:size(request:parameter-map()) };")
                .post(
                        "/form",
                        "application/x-www-form-urlencoded",
                        IntStream.range(0, 80_000).mapToObj(n -> "f" + n + "=1").collect(joining("&")))
                .is("80000");
    }

    @Test
    void bodiesThatAreMadeToCostAreRefused() {
        server.functions("""
                declare %rest:POST('{$b}') %rest:path('/any') function t:any($b) { count($b) };
                declare %rest:POST('{$b}') %rest:path('/typed') function t:typed($b as xs:decimal) { 1 };
                declare %rest:POST('{$b}') %rest:path('/cast') function t:cast($b) { try { xs:integer($b/*) > 0 } catch err:FOCA0003 { 'too long' } };""");
        List<String> colliding = IntStream.range(1024, 2048)
                .mapToObj(n -> Integer.toBinaryString(n).replace("0", "Aa").replace("1", "BB"))
                .toList();
        server.post("/any", "application/xml", colliding.stream().collect(joining("/><", "<r><", "/></r>")))
                .is(400)
                .has("hash code");
        server.post("/any", "application/json", colliding.stream().collect(joining("\":1,\"", "{\"", "\":1}")))
                .is(400)
                .has("hash code");
        server.post(
                        "/any",
                        "application/xml",
                        IntStream.range(0, 3000)
                                .mapToObj(n -> "<p" + n + ":a xmlns:p" + n + "='u'/>")
                                .collect(joining("", "<r>", "</r>")))
                .is(400)
                .has("prefixes");
        server.post("/any", "multipart/mixed;boundary=" + "-".repeat(2000), "-")
                .is(400)
                .has("boundary");
        server.post("/typed", "text/plain", "1".repeat(2_000_000)).is(400);
        server.post("/cast", "application/xml", "<n>" + "1".repeat(2_000_000) + "</n>")
                .is("too long");
        server.post("/cast", "application/xml", "<n>" + "1".repeat(2000) + "</n>")
                .is("true");
        server.post("/any", "multipart/mixed;boundary=B", "--B\r\nA: b\r\n\r\nx\r\n".repeat(9000) + "--B--\r\n")
                .is("9000");
    }

    @Test
    void longMediaTypesAreRead() {
        server.functions(
                "declare %rest:POST('{$b}') %rest:path('/in') %rest:produces('text/plain') function t:in($b) { $b };");
        server.post("/in", "text/plain;a=" + "/".repeat(400_000) + "\"", "x").is(415);
        server.request("POST", "/in")
                .headers(
                        "Accept",
                        "text/plain;a=b" + " ".repeat(400_000) + "c, text/html;q=" + "1".repeat(400_000) + "x")
                .body("text/plain", "x")
                .send()
                .is("x");
    }

    @Test
    void aLongPathMatchesARegularExpressionOrIsRefused() {
        server.functions("""
                declare %rest:path('/deep/{$p=(a|b/)+}') function t:deep($p) { string-length($p) };
                declare %rest:path('/wide/{$a=.+}/{$b=.+}/{$c=.+}/end') function t:wide($a, $b, $c) { $c };""");
        server.get("/deep/" + "a".repeat(60_000)).is("60000");
        server.get("/wide/" + "a/".repeat(3000) + "c/end").is("c");
        server.get("/wide/" + "a/".repeat(3000) + "other").is(414);
    }
}

package io.github.xqrest.web;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Requests that are far larger than usual are answered or refused. */
@Slow
class LargeRequestsTest {
    private final Server server = Server.shared("server.max-http-request-header-size=1MB");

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
    void bodiesThatAreCostlyToParseAreRefused() {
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

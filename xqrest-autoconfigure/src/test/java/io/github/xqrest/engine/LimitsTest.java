package io.github.xqrest.engine;

import static io.github.xqrest.support.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.http.MediaType;

class LimitsTest {
    private static final String STYLESHEET =
            "<xsl:stylesheet version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xmlns:f='urn:f'>%s</xsl:stylesheet>";

    private final Server server = Server.shared("xqrest.limits.body-size=200KB", "xqrest.limits.depth=50");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "try { sum(for $i in 1 to $n, $j in 1 to $n return ($i + $j) mod 7) } catch * { 'caught' }",
                "count((1 to $n)[. * . = -1]) + count((1 to $n)[. * . = -2])",
                "(1 to $n) ! sum(. to $n)",
                "t:tail($n)",
                "t:branch(60)",
                "let $f := function($f, $d) { if ($d = 0) then 1 else $f($f, $d - 1) + $f($f, $d - 1) } return $f($f, 60)",
                "fold-left(1 to $n, 0, function($a, $b) { ($a + $b) mod 7 })",
                "every $i in 1 to $n, $j in 1 to $n satisfies $i + $j > 0",
                "count(for $i at $p in 1 to $n let $_ := request:attribute('a') where $p < 0 return $i)"
            })
    void aQueryPastItsTimeIsStopped(String endless) {
        server.functions("""
                declare function t:tail($n) { if ($n = 0) then 0 else t:tail($n + 1) };
                declare function t:branch($d) { if ($d = 0) then 1 else t:branch($d - 1) + t:branch($d - 1) };
                declare %xqrest:interceptor('before-request', '/x/**') function t:hurry() { bean:leave-millis(100) };
                declare %rest:path('/ok') function t:ok() { 'ok' };
                declare %rest:error('*') function t:handler() { 'handled' };
                declare %rest:path('/x/{$n}') function t:f($n as xs:integer) {""" + endless + "};");
        // The thread that ran the query sends the answer, so an answer means that the query has stopped.
        server.get("/x/2000000000").is(503).has("xqrest.limits.timeout");
        server.get("/ok").is("ok");
    }

    @Slow
    @ParameterizedTest
    @ValueSource(
            strings = {
                "<xsl:template match='/'><xsl:for-each select='1 to 2000000000 + count(x)'><xsl:for-each select='1 to .'><xsl:if test='. lt 0'>x</xsl:if></xsl:for-each></xsl:for-each></xsl:template>",
                "<xsl:template match='/' name='t'><xsl:call-template name='t'/></xsl:template>",
                "<xsl:template match='/'><xsl:apply-templates select='.'/></xsl:template>",
                "<xsl:function name='f:f'><xsl:param name='n'/><xsl:sequence select='if ($n lt 0) then 0 else f:f($n + 1)'/></xsl:function><xsl:template match='/'><xsl:value-of select='f:f(count(*))'/></xsl:template>",
                "<xsl:template match='/'><xsl:iterate select='1 to 2000000000 + count(x)'><xsl:if test='sum(1 to .) lt 0'>x</xsl:if></xsl:iterate></xsl:template>"
            })
    void aStylesheetPastItsTimeIsStopped(String endless) {
        for (String call : List.of(
                "xslt:transform(<a/>, 's.xsl')",
                "transform({ 'stylesheet-location': 's.xsl', 'source-node': document { <a/> } })?output")) {
            Server.hurried()
                    .files(
                            "s.xsl",
                            STYLESHEET.formatted(endless),
                            "t.xq",
                            "declare %rest:path('/x') function local:f() { " + call + " }; ()")
                    .get("/x")
                    .is(503);
        }
    }

    @Test
    void theConfiguredTimeLimitStopsARouteAndACallFromJava() {
        Server hurried = Server.hurried();
        String endless = "count(for $a in 1 to 2000000000, $b in 1 to 2000000000 where $a + $b = 0 return 1)";
        hurried.evaluate(endless).is(503).has("xqrest.limits.timeout");
        assertThatThrownBy(hurried.bean(XQueryClient.class).query(endless)::run)
                .isInstanceOfSatisfying(
                        QueryException.class,
                        error -> assertThat(error.code().getLocalPart()).isEqualTo("timeout"));
    }

    @Slow
    @Test
    void tailCallsAreKeptAndOtherEndlessRecursionIsAnError() {
        Server patient = Server.shared().markLogic("""
                declare function count-down($n) { if ($n = 0) then 'done' else count-down($n - 1) };
                declare function fill($m, $n) { if ($n = 0) then map:get($m, 'n') else let $_ := map:put($m, 'n', $n) return fill($m, $n - 1) };
                declare function dive($n) { 1 + dive($n + 1) };
                declare %rest:path('/tail') function tail() { count-down(300000), fill(map:map(), 300000) };
                declare %rest:path('/dive') function f() { dive(1) };""");
        patient.get("/dive").failsWith("SXLM0001");
        patient.get("/tail").is("done 1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"application/xml", "application/x-www-form-urlencoded", "multipart/form-data; boundary=B"})
    void anOversizedBodyIsRefusedChunkedOrNot(String type) {
        server.functions(
                "declare %rest:POST('{$b}') %rest:PUT('{$b}') %rest:path('/in') function t:f($b as xs:base64Binary*) { 1 };");
        for (String method : List.of("POST", "PUT")) {
            server.request(method, "/in")
                    .body(type, new byte[204_801])
                    .send()
                    .is(413)
                    .has("xqrest.limits.body-size");
            server.request(method, "/in")
                    .chunked(type, new byte[204_801])
                    .send()
                    .is(413)
                    .has("xqrest.limits.body-size");
        }
        server.request("POST", "/in")
                .chunked("image/png", new byte[204_800])
                .send()
                .is("1");
    }

    @Test
    void theSizeLimitHoldsForAGzippedBodyOnceUnpacked() {
        server.functions(
                "declare %rest:POST('{$b}') %rest:path('/in') function t:f($b as xs:string) { string-length($b) };");
        IntFunction<Answer> zipped = size -> server.request("POST", "/in")
                .headers("Content-Encoding", "gzip")
                .body(
                        "text/plain",
                        new Rendered(MediaType.TEXT_PLAIN, "x".repeat(size).getBytes(UTF_8))
                                .gzipped()
                                .bytes())
                .send();
        zipped.apply(1000).is("1000");
        zipped.apply(5_000_000).is(413);
    }

    @Test
    void nestingAndEntitiesAreBounded() {
        server.functions("declare %rest:POST('{$b}') %rest:path('/in') function t:f($b) { 'read' };");
        server.post("/in", "text/xml", "<a>".repeat(50) + "</a>".repeat(50)).is("read");
        server.post("/in", "text/xml", "<a>".repeat(51) + "</a>".repeat(51))
                .is(400)
                .has("xqrest.limits.depth");
        server.post("/in", "application/json", "[".repeat(50) + "]".repeat(50)).is("read");
        server.post("/in", "application/json", "[".repeat(50_000)).is(400).has("xqrest.limits.depth");
        server.post("/in", "text/html", "<div>".repeat(20_000)).is(400).has("xqrest.limits.depth");
        String laughs = IntStream.range(1, 10)
                .mapToObj(i -> "<!ENTITY e" + i + " '" + ("&e" + (i - 1) + ";").repeat(10) + "'>")
                .collect(joining());
        server.post("/in", "text/xml", "<!DOCTYPE a [<!ENTITY e0 'x'>" + laughs + "]><a>&e9;</a>")
                .is(400)
                .has("entit");
        String large = "<!DOCTYPE a [<!ENTITY e '" + "x".repeat(100_000) + "'>]>";
        server.post("/in", "text/xml", large + "<a>" + "&e;".repeat(20_000) + "</a>")
                .is(400);
        server.post("/in", "text/xml", large + "<a b='" + "&e;".repeat(20_000) + "'/>")
                .is(400);
    }

    @Test
    void aNewerCallOfTheSameClientStopsTheOlder() {
        Server patient = Server.shared().functions("""
                declare %rest:single %rest:path('/search/{$n}') function t:f($n as xs:integer) {
                  session:set('started', $n), count(for $i in 1 to $n, $j in 1 to $n where $i + $j = 0 return 1) };
                declare %rest:path('/started') function t:started() { session:get('started') };""");
        List<String> clients = List.of(
                patient.get("/search/1").is("0").cookie(),
                patient.get("/search/1").cookie());
        List<CompletableFuture<Answer>> slow = clients.stream()
                .map(cookie -> patient.request("GET", "/search/2000000")
                        .headers("Cookie", cookie)
                        .sendAsync())
                .toList();
        clients.forEach(cookie ->
                eventually(() -> patient.get("/started", "Cookie", cookie).is("2000000")));
        patient.get("/search/1", "Cookie", clients.get(0)).is("0");
        slow.get(0).join().is(410);
        assertThat(slow.get(1)).isNotDone();
        patient.get("/search/1", "Cookie", clients.get(1)).is("0");
        slow.get(1).join().is(410);
    }
}

package io.github.xqrest.restxq;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Request;
import io.github.xqrest.support.Server;
import java.util.List;
import org.junit.jupiter.api.Test;

class RxqAndXqrsTest {
    private final Server server = Server.shared();

    @Test
    void rxqTriesPathsInDescendingOrderAndBindsByPosition() {
        server.markLogic("""
                declare %rxq:path('/x/(.*)') %rxq:produces('text/html') function any($a, $b) { <p>{ $a }|{ $b }</p> };
                declare %rxq:GET %rxq:path('/x/all') %rxq:consumes('image/png') function all() { 'all' };
                declare %rxq:PUT %rxq:DELETE %rxq:path('/x/(\\d+)/(\\i\\c*)?') function put($n as xs:integer, $name) { $n + 1, '[' || $name || ']' };""");
        server.get("/x/all", "Accept", "image/png").is("all");
        server.get("/x/a%20b", "Accept", "image/png").is("<p>a b|null</p>").withType("text/html");
        server.send("DELETE", "/x/1/?extra=1").is("2 []");
        server.send("POST", "/x/1/").is(404);
    }

    @Test
    void rxqHasItsOwnFunctionsAndItsRewriterIsPassedOver() {
        server.files(
                "rxq-rewriter.xqy",
                "not ours to compile",
                "lib/rxq.xqy",
                "module namespace rxq = 'http://exquery.org/ns/restxq'; nor this",
                "t.xqy",
                """
                module namespace t = 'urn:t';
                import module namespace rxq = 'http://exquery.org/ns/restxq' at '/lib/rxq.xqy';
                declare %rxq:path('/list') function t:list() { rxq:resource-functions()/rxq:resource-function/rxq:identity/concat(@local-name, '@', @uri) };
                declare %rxq:path('/params') function t:params() { <p>{ rxq:raw-params() }</p> };""");
        server.get("/list").is("t:list@/list t:params@/params");
        server.get("/params?a=1").has("<map:entry key=\"a\">", ">1</map:value>");
    }

    @Test
    void gzipIsOnlyForClientsThatAcceptIt() {
        server.markLogic("declare %rxq:path('/z') %xdmp:gzip function z() { 'small' };");
        server.get("/z", "Accept-Encoding", "br, gzip;q=0.5")
                .is("small")
                .withHeader("Content-Encoding", "gzip")
                .withHeader("Vary", "Accept-Encoding");
        server.get("/z", "Accept-Encoding", "*, gzip;q=0").is("small").withHeader("Content-Encoding", "");
        server.get("/z").is("small").withHeader("Content-Encoding", "");
    }

    @Test
    void xqrsCodeIsRestxqInTheDialect() {
        server.markLogic("""
                declare %rest:path('/hops') %xdmp:update %rest:header-param-1('X-Forwarded-For', '{$ips}') %rest:header-param-2('X-ID', '{$id}', '1234')
                function hops($ips as xs:string*, $id as xs:integer) { <hops id='{ $id }'>{ for $ip in $ips return <ip>{ $ip }</ip> }</hops> };
                declare %rest:path('/day') %rest:query-param('d', '{$d}') function optional($d as xs:date?) { if (fn:exists($d)) then 'got ' || $d else 'none' };
                declare %rest:path('/up') %rest:form-param('f', '{$files}') function up($files as map:map) { map:get(map:get($files, 'a.xml'), 'body') };
                declare %rest:path('/zero') function zero() { 1 idiv count(request:parameter('none')) };
                declare %rest:error('XDMP-DIVBYZERO') %rest:error-param('additional', '{$e}') function on-zero($e as document-node()) { string($e/error:error/error:name) };""");
        server.get("/hops", "X-Forwarded-For", "1.1, 2.2").is("<hops id=\"1234\"><ip>1.1</ip><ip>2.2</ip></hops>");
        server.get("/day?d=2031-05-06").is("got 2031-05-06");
        server.get("/day?d=soon").is(400);
        server.request("POST", "/up")
                .multipart("form-data", Request.file("f", "a.xml") + "\nContent-Type: text/xml", "<a/>")
                .send()
                .is("<a/>");
        server.get("/zero").is("err:FOAR0001");
    }

    @Test
    void rxqSendsThePartsOfPagesButNoDataOrCode() {
        Server site = Server.shared()
                .files(
                        "a.xqy",
                        "module namespace a = 'urn:a'; declare %rxq:path('/own.css') function f() { 'own' };",
                        "own.css",
                        "file",
                        "css/site.css",
                        "p {}",
                        "data/users.xml",
                        "<users/>",
                        "data/users.json",
                        "[]");
        site.get("/css/site.css").is("p {}").withType("text/css");
        site.get("/own.css").is("own");
        List.of("/data/users.xml", "/data/users.json", "/a.xqy")
                .forEach(path -> site.get(path).is(404));
        site.send("DELETE", "/css/site.css").lacks("p {}");
    }

    private Server xqrs(String declarations) {
        return server.files("a.xq", "module namespace a = 'urn:a'; " + declarations);
    }

    @Test
    void xqrsCodeTakesCookiesThatCommasSeparate() {
        xqrs("declare %rest:path('/cookie') %rest:cookie-param('n', '{$n}') %rest:query-param('q', '{$spare}') %rest:method('text') function cookie($n as xs:string*) { string-join($n, '|') };")
                .get("/cookie", "Cookie", "$Version = 1; n=1, m=x; n=\"a, b\",n=c=d")
                .is("1|a, b|c=d");
    }

    @Test
    void theUpdateAnnotationSetsTheTransactionMode() {
        xqrs("declare %rest:path('/mode') %xdmp:update function mode() { xdmp:get-transaction-mode() };")
                .get("/mode")
                .is("update-auto-commit");
    }

    @Test
    void xqrsCodeGetsAFormAsFieldsAndNotAsABody() {
        xqrs("declare %rest:path('/form') %rest:POST function form() { count(xdmp:get-request-body()), xdmp:get-request-field('a') };")
                .post("/form", "application/x-www-form-urlencoded", "a=b")
                .is("0 b");
    }

    @Test
    void aHandlerForXdmpCodesTakesAnyErrorOfTheEngine() {
        xqrs("""
                declare %rest:path('/fail') function fail() { comment { xdmp:get-request-field('c', 'a-') } };
                declare %rest:error('XDMP-*') function failed() { 'of the engine' };""").get("/fail").is("of the engine");
    }

    @Test
    void aMisspeltBindingIsAProblemInXqrsCodeToo() {
        assertThat(
                        server.problems(
                                "a.xq",
                                "module namespace a = 'urn:a'; declare %rest:path('/a') %rest:query-param('q', '{$typo}') function f($q) { $q };"))
                .contains("no such parameter");
    }

    @Test
    void rxqsHtmlMethodAddsNoDoctype() {
        Server site = Server.shared()
                .markLogic(
                        "declare %rxq:path('/old') %output:method('html') function old() { <html><br/></html> };"
                                + "declare %rxq:path('/new') %output:method('html') %output:version('5.0') function new() { <html/> };");
        site.get("/old").is("<html><br></html>");
        site.get("/new").is("<!DOCTYPE HTML><html></html>");
    }
}

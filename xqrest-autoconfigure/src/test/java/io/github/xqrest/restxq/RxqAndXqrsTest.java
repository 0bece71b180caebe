package io.github.xqrest.restxq;

import io.github.xqrest.support.Request;
import io.github.xqrest.support.Server;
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
}

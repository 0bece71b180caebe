package io.github.xqrest.restxq;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;

class RoutingTest {
    private final Server server = Server.shared();

    @Test
    void templatesAreDecodedOnceAndTyped() {
        server.functions("""
                declare %rest:path('/hi/{$name}') function t:hi($name) { $name };
                declare %rest:path('/twice/{$n}') function t:twice($n as xs:integer) { 2 * $n };""");
        server.get("/hi/a+b%20%C3%A9%2541").is("a+b é%41");
        server.get("/twice/21").is("42");
        server.get("/twice/x").is(400).has("'n'", "xs:integer").lacks(".xqm");
        server.get("/hi/").is(404);
    }

    @Test
    void theMostSpecificPathWins() {
        server.functions("""
                declare %rest:path('/f/{$p=.+}') function t:any($p) { 'rest ' || $p };
                declare %rest:path('/f/{$p}') function t:one($p) { 'segment' };
                declare %rest:path('/f/{$p=[0-9]{2}}') function t:digits($p) { 'digits' };
                declare %rest:path('/f/{$p}.{$e}') function t:part($e, $p) { $p || '|' || $e };
                declare %rest:path('/f/new') function t:literal() { 'literal' };
                declare %rest:path('/f/{$a=(x|y)+}/{$b}') function t:groups($a, $b) { $a || '|' || $b };""");
        server.get("/f/new").is("literal");
        server.get("/f/42").is("digits");
        server.get("/f/421").is("segment");
        server.get("/f/a.json").is("a|json");
        server.get("/f/xy/z").is("xy|z");
        server.get("/f/a/b/c").is("rest a/b/c");
    }

    @Test
    void aLessSpecificPathServesAnotherMethod() {
        server.functions("""
                declare %rest:GET %rest:path('/a/new') function t:form() { 'form' };
                declare %rest:DELETE %rest:path('/a/{$id}') function t:drop($id) { 'dropped ' || $id };""");
        server.send("DELETE", "/a/new").is("dropped new");
        server.send("PUT", "/a/new").is(405).withHeader("Allow", "DELETE, GET, HEAD, OPTIONS");
        server.send("OPTIONS", "/a/new").is(200).withHeader("Allow", "DELETE, GET, HEAD, OPTIONS");
        server.send("HEAD", "/a/new").is("").withHeader("Content-Length", "4");
    }

    @Test
    void aMissingOrExtraTrailingSlashRedirects() {
        server.functions("""
                declare %rest:path('/bare') function t:bare() { 1 };
                declare %rest:path('/slash/') function t:slash() { 2 };
                declare %rest:path('') function t:root() { 'root' };""");
        server.get("/bare/?q=%C3%A9").redirectsTo(308, "/bare?q=%C3%A9");
        server.get("/slash").redirectsTo(308, "/slash/");
        server.get("/").is("root");
    }

    @Test
    void aFunctionWithoutAPathTakesWhatNothingElseServes() {
        server.functions(
                "declare %rest:GET function t:rest() { 'fallback' }; declare %rest:path('/own') function t:own() { 'own' };");
        server.get("/any/thing").is("fallback");
        server.get("/own").is("own");
        server.get("/java/x").is("Java x");
        server.get("/static.txt").is("a static resource\n");
    }

    @Test
    void javaWinsButLeavesOtherMethodsToXQuery() {
        server.functions("declare %rest:GET %rest:POST %rest:path('/java/{$n}') function t:f($n) { 'XQuery ' || $n };");
        server.get("/java/x").is("Java x");
        server.send("POST", "/java/x").is("XQuery x");
    }

    @Test
    void acceptIsWeighedByQualityThenServerQualityThenOrder() {
        server.functions("""
                declare %rest:path('/k') %rest:produces('text/html;qs=0.5') function t:html() { 'html' };
                declare %rest:path('/k') %rest:produces('application/xml') function t:xml() { <xml/> };
                declare %rest:path('/k') %rest:produces('application/json') function t:json() { { 'a': 1 } };""");
        server.get("/k").is("<xml/>").withHeader("Vary", "Accept");
        server.get("/k", "Accept", "text/html, */*;q=0.9")
                .is("html")
                .withHeader("Content-Type", "text/html;charset=UTF-8");
        server.get("/k", "Accept", "application/json, text/plain, */*").is("{\"a\":1}");
        server.get("/k", "Accept", "*/*, application/xml;q=0").withType("application/json");
        server.get("/k", "Accept", "nonsense;;, APPLICATION/JSON").withType("application/json");
        server.get("/k", "Accept", "image/*").is(406);
    }

    @Test
    void consumesTakesTheNarrowestRange() {
        server.functions("""
                declare %rest:POST %rest:path('/e') %rest:consumes('*/xml') function t:anyXml() { 'any xml' };
                declare %rest:POST %rest:path('/e') %rest:consumes('application/*+json') function t:json() { 'json' };
                declare %rest:POST %rest:path('/e') %rest:consumes('text/xml') function t:textXml() { 'text xml' };""");
        server.post("/e", "TEXT/XML; charset=utf-8", "x").is("text xml");
        server.post("/e", "application/xml", "x").is("any xml");
        server.post("/e", "application/ld+json", "x").is("json");
        server.post("/e", "image/png", "x").is(415);
    }

    @Test
    void springsInterceptorsAndCorsRulesCoverOurRoutes() {
        server.functions(
                "declare %rest:GET %rest:PUT %rest:consumes('text/xml') %rest:path('/mvc/x') function t:f() { request:attribute('trail') };");
        server.get("/mvc/x")
                .is("java")
                .withHeader("X-Java", "after XQuery /test.xqm f")
                .withHeader("X-Mapped", "once");
        server.send("OPTIONS", "/mvc/x", "Origin", "https://app.example", "Access-Control-Request-Method", "PUT")
                .is(200)
                .withHeader("Access-Control-Allow-Origin", "https://app.example");
        server.get("/mvc/x", "Origin", "https://other.example").is(403);
    }

    @Test
    void routesRedirectsAndForwardsKeepToContextPathAndBasePath() {
        Server nested = Server.shared("server.servlet.context-path=/app", "xqrest.base-path=/api/")
                .functions("""
                declare %rest:path('/') function t:root() { rest:base-uri() || ' ' || rest:build-absolute-uri(('a b', 'c')) || ' ' || xqrest:link('/x') };
                declare %rest:path('/away') function t:away() { web:redirect('/there') };
                declare %rest:path('/a/in') function t:in() { web:forward('/a/there') };
                declare %rest:path('/a/beside') function t:beside() { web:forward('there') };
                declare %rest:path('/a/there') function t:there() { 'there' };""");
        String base = "http://127.0.0.1:" + nested.port() + "/app/api/";
        nested.get("/app/api/").is(base + " " + base + "a%20b/c /app/api/x");
        nested.get("/app/api").redirectsTo(308, "/app/api/");
        nested.get("/app/api/away").redirectsTo(302, "/app/api/there");
        nested.get("/app/api/a/in").is("there");
        nested.get("/app/api/a/beside").is("there");
        nested.get("/app/away").is(404);
    }
}

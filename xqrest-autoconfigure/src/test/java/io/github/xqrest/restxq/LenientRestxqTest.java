package io.github.xqrest.restxq;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;

/** What code for other engines writes, by habit or by mistake, around routes. */
class LenientRestxqTest {
    private final Server server = Server.shared();

    @Test
    void aHandlerMayNameAStatusOrHaveAPath() {
        server.functions("""
                declare %rest:path('/shop/{$status}') function t:shop($status as xs:integer) { web:error($status, 'raw') };
                declare %rest:path('/other') function t:other() { web:error(409, 'raw') };
                declare %rest:error('rest:status410') function t:gone() { 'gone' };
                declare %rest:POST %rest:path('/shop/409') %rest:error('*') function t:own() { 'own' };""");
        server.get("/shop/410").is(410, "gone");
        server.get("/shop/409").is(409, "own");
        server.get("/other").is(409, "raw");
    }

    @Test
    void optionsForTheJsonTreeAreHonoured() {
        server.functions("""
                declare %rest:POST('{$b}') %rest:path('/lax') %input:json('lax=true') function t:lax($b) { string($b/json/a_b) };
                declare %rest:POST('{$b}') %rest:path('/first') %input:json('duplicates=use-first') function t:first($b as node()) { $b/json/*/string() };""");
        server.post("/lax", "application/json", "{\"a_b\":1}").is("1");
        server.post("/lax", "application/json", "{\"a\":1,\"a\":2}").is(400).has("twice");
        server.post("/first", "application/json", "{\"a\":1,\"a\":{\"x\":2},\"b\":3}")
                .is("1 3");
        server.evaluate("count(json:parse('{\"a\":1,\"a\":2}')/json/a)").is("2");
    }

    @Test
    void anEmptyMediaTypeIsPassedOver() {
        server.evaluate("web:response-header({ 'media-type': '' }), <ok/>").is("<ok/>");
    }

    @Test
    void aHeaderElementMayLackItsNamespace() {
        server.evaluate("<rest:response><http:response><header name='a' value='b'/></http:response></rest:response>")
                .is(200)
                .withHeader("a", "b");
    }

    @Test
    void aJsonHintMayHaveAnyNamespace() {
        server.functions(
                        "declare %rest:path('/hint') %output:method('json') function t:hint() { <a xmlns:json='urn:any'><b json:array='true'>x</b></a> };")
                .get("/hint")
                .is("{\"b\":[\"x\"]}");
    }

    @Test
    void aTemplateMayNameItsParameterByAnEqName() {
        server.functions(
                        "declare %rest:path('/q') %rest:query-param('q', '{$Q{urn:a}q}') function t:q($Q{urn:a}q) { $Q{urn:a}q };")
                .get("/q?q=tea")
                .is("tea");
    }

    @Test
    void aPathVariableOfANodeTypeFailsOnlyWhenItIsCalled() {
        server.functions("declare %rest:path('/node/{$n}') function t:node($n as element()) { $n };")
                .get("/node/7")
                .failsWith("should be atomic");
    }
}

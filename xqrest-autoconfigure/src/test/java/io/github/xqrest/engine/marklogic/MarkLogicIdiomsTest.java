package io.github.xqrest.engine.marklogic;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What MarkLogic code does without thinking. */
class MarkLogicIdiomsTest {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            xdmp:to-json-string(map:entry('a', (1, <e id='x'/>/@id)))                              | {"a":[1,"x"]}
            xdmp:to-json(map:entry('a', '<'))                                                      | {"a":"<"}
            xdmp:quote(xdmp:to-json(map:entry('a', '<'))) | {"a":"<"}
            xdmp:to-json((1, 2)) instance of node() | true
            map:get(xdmp:from-json(xdmp:unquote('{"a":1}')), 'a')                                  | 1
            let $m := map:entry('k', 1) return (<a>{ <b/>, $m }</a>, element a { $m })/map:map/*/@key/string() | k k
            let $n := 10, $a := <a n='9'/> return ($a/@n gt 3, $a/@n lt $n, $a/@n lt '10')          | true true false
            xdmp:apply(xdmp:function(xs:QName('fn:concat')), 'a', 'b', 'c')                        | abc
            xdmp:document-insert('/h.xml', <a/>, (), 'h'), collection('h') ! (document-uri(), string(document-uri(.))), count(document-uri(document { <a/> })) | /h.xml /h.xml 0
            """)
    void aMarkLogicIdiomHasItsValue(String expression, String expected) {
        server.evaluateMarkLogic(expression).is(expected);
    }

    @Test
    void anExtensionPassesJsonAndBinaryAsDocumentNodes() {
        server.files("rest-api/ext/j.xqy", """
                module namespace j = 'http://marklogic.com/rest-api/resource/j';
                declare function j:put($context, $params, $input) as document-node()* {
                  xdmp:document-insert(map:get($params, 'uri'), $input), doc(map:get($params, 'uri')) };
                declare function j:post($context, $params, $input) as document-node()* {
                  xdmp:to-json(map:entry('got', map:get(xdmp:from-json($input), 'a'))) };
                declare function j:get($context, $params) as document-node()* {
                  map:put($context, 'output-types', 'application/json'), document { xdmp:to-json($params) } };""");
        server.put("/v1/resources/j?rs:uri=/j.json", "application/json", "{\"a\":[1]}")
                .is("{\"a\":[1]}")
                .withType("application/json");
        assertThat(server.request("PUT", "/v1/resources/j?rs:uri=/j.png")
                        .body("image/png", new byte[] {0, -1})
                        .send()
                        .is(200)
                        .bytes())
                .containsExactly(0, -1);
        server.post("/v1/resources/j", "application/json", "{\"a\":1}").is("{\"got\":1}");
        server.get("/v1/resources/j?rs:a=1&rs:a=2").is("{\"a\":[\"1\",\"2\"]}");
    }

    @Test
    void aFunctionDeclaredNotToUpdateCannotWrite() {
        server.markLogic(
                        "declare %rest:path('/x') %xdmp:update('false') function f() { xdmp:document-insert('/no.xml', <a/>) };")
                .get("/x")
                .is(400);
    }

    @Test
    void anIdiomInStandardXqueryIsReportedWithItsRemedy() {
        assertThat(server.problems("a.xq", "declare function local:f() { /a }; local:f()"))
                .contains("doc() or collection()");
        assertThat(server.problems("a.xq", "declare function f() { 1 }; f()")).contains("1.0-ml");
    }
}

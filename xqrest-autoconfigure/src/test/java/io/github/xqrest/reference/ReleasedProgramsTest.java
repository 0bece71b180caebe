package io.github.xqrest.reference;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Code that an earlier release has run, with the answers that it had there. */
class ReleasedProgramsTest {
    private final Server server = Server.shared();

    @Test
    void jsonOptionsOfRoutes() {
        server.functions("""
                declare %rest:path('/out') %output:method('json') %output:json('escape=false') function t:out() { { 'a': '"' } };
                declare %rest:POST('{$b}') %rest:path('/in') %input:json('duplicates=use-last') function t:in($b as node()) { $b/json };""");
        server.get("/out").is("{\"a\":\"\\\"\"}");
        server.post("/in", "application/json", "{\"a\":{\"a\":\"1\"},\"b\":{\"a\":\"2\",\"a\":\"3\"},\n\"a\":\"4\"}")
                .is("<json type=\"object\"><b type=\"object\"><a>3</a></b><a>4</a></json>");
        server.post("/in", "application/json", "{\"a\":1,\"a\":").is(400);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            json:serialize({ 'a': 1 }, { 'escape': false() })                                 | {"a":1}
            string(json:parse('{"a":1,"a":2}', { 'duplicates': 'use-last' }))                 | 2
            xdmp:unquote('<a/>', '', 'default-language=en')                                   | <a/>
            """)
    void calls(String expression, String expected) {
        server.evaluate(expression).is(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            named a%20b
            named a b
            named?select=x
            """)
    void aCollectionOfTheStoreIsFoundByItsVeryName(String name) {
        server.evaluate("for $name at $n in ('named a%20b', 'named a b', 'named?select=x')"
                        + " return xdmp:document-insert('/named/' || $n || '.xml', <a>{ $name }</a>, (), $name)")
                .is("");
        server.evaluate("collection('" + name + "') ! string()").is(name);
    }
}

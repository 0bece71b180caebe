package io.github.xqrest.functions.basex;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EvalFunctionsTest {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            xquery:eval('. + 1', { '': 2 })                                | 3
            xquery:eval('declare variable $a external; $a', { '$a': '1 + 1' }) | 1 + 1
            xquery:eval('declare namespace p = "u"; declare variable $p:a external; declare variable $p:b external; declare variable $p:c external; $p:a, $p:b, $p:c', { 'p:a': 1, QName('u', 'b'): 2, 'Q{u}c': 3 }) | 1 2 3
            xquery:eval('static-base-uri()', (), { 'base-uri': 'lib/x.xq' }) ! ends-with(., '/lib/x.xq') | true
            xquery:eval('1', (), { 'timeout': 300, 'permission': 'admin' }) | 1
            <a><b/></a> update { xquery:eval-update('delete node b', { '': . }) } | <a/>
            try { xquery:eval('1 div 0') } catch * { $err:line-number, $err:module => contains('test.xqm') } | 1 true
            try { xquery:eval('&#10;&#10;error()', (), { 'pass': true() }) } catch * { $err:line-number } | 3
            try { xquery:eval('sum((1 to 2000000000) ! (. mod 3))', (), { 'timeout': 0.05 }) } catch xquery:timeout { 'late' }, xquery:eval('1') | late 1
            xquery:parse('1')                                              | <MainModule updating="false"/>
            xquery:parse('declare function local:f() { delete node <a/> }; local:f()') | <MainModule updating="true"/>
            xquery:parse('<a/> update { delete node b }')                  | <MainModule updating="false"/>
            xquery:parse('module namespace m = "urn:m"; declare function m:f() { 1 };') | <LibraryModule prefix="m" uri="urn:m"/>
            """)
    void codeIsEvaluatedWithItsBindingsAndOptions(String expression, String result) {
        server.evaluate(expression).is(result);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            xquery:eval('1 +')                                             | XPST0003
            xquery:eval('$none')                                           | XPST0008
            xquery:eval('none()')                                          | XPST0017
            xquery:eval('none:f()')                                        | XPST0081
            xquery:eval('1 + "a"')                                         | XPTY0004
            xquery:eval('import module "urn:none"; Q{urn:none}f()')                     | XQST0059
            xquery:eval('error(xs:QName("own"))')                          | own
            xquery:eval('declare variable $a external; $a')                | XPDY0002
            xquery:eval('module namespace m = "urn:m";')                   | XPST0003
            xquery:eval('.', { '': (1, 2) })                               | XPTY0004
            xquery:eval('1', (), { 'memory': 1 })                          | option
            xquery:eval('1', (), { 'permission': 'none' })                 | option
            xquery:eval('doc("file:/etc/hosts")')                          | forbidden
            xquery:invoke('none.xq')                                       | FODC0002
            xquery:parse('module namespace m = "urn:m"; declare function m:f() { m:g() };') | XPST0017
            xdmp:eval('none()')                                            | XPST0017
            """)
    void evaluatedCodeRaisesItsOwnErrors(String expression, String code) {
        assertThat(server.errorOf(expression)).isEqualTo(code);
    }

    @Test
    void anInvokedFileHasItsOwnBaseUri() {
        server.files(
                        "lib/a.xml",
                        "<a>beside</a>",
                        "lib/q.xq",
                        "declare variable $n external := 0; string(doc('a.xml')) || $n",
                        "t.xqm",
                        """
                module namespace t = 'urn:t';
                declare %rest:path('/run') function t:run() { xquery:invoke('lib/q.xq', { 'n': 1 }), xquery:eval(xs:anyURI('lib/q.xq')) };""")
                .get("/run")
                .is("beside1 beside0");
    }

    @Test
    void theCallersLimitHoldsWhateverTheOptionSays() {
        Server.hurried()
                .evaluate(
                        "try { xquery:eval('sum((1 to 2000000000) ! (. mod 3))', (), { 'timeout': 100 }) } catch * { 'caught' }")
                .is(503);
    }
}

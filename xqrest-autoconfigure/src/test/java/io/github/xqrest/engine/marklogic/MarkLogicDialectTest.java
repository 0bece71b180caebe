package io.github.xqrest.engine.marklogic;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class MarkLogicDialectTest {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            let $m := map:map() let $_ := map:put($m, 'a', (1, 2)) return (map:get($m, 'a'), map:count($m), map:contains($m, 'b')) ==> 1 2 1 false
            let $m := map:new((map:entry('a', 1), { 'b': 2 })) return (map:delete($m, 'a'), map:put($m, 'c', ()), map:keys($m)) ==> b
            xqrest:to-map(map:map() => map:with('a', map:entry('b', 1)))?a?b ==> 1
            map:get({ 'k': 2 }, 'k') ==> 2
            map:map() instance of map:map, { } instance of map:map ==> true false
            binary { '41' } instance of binary() ==> true
            map:get(map:map(<x>{ map:entry('n', 7) }</x>/*), 'n') + 1 ==> 8
            map:entry('a', [map:entry('b', 1)]) ==> {"a":[{"b":1}]}
            try { error(xs:QName('OOPS'), 'why', (1, 2)) } catch ($e) { $e/(error:name, error:message, .//error:datum)/string() } ==> OOPS why 1 2
            try { 1 idiv xs:integer(xdmp:get-request-field('z', 0)) } catch($e) { try { error() } catch ($f) { }, string($e/error:code) } ==> XDMP-DIVBYZERO
            try { let $_ := error() return 'passed' } catch err:FOER0000 { 'standard' } ==> standard
            <p t="&copy;{ '&raquo;' }&mu;">&nbsp;{ 1 }&euro;<b/>&laquo;<![CDATA[&copy;]]><!--&copy;-->&lt;</p> ==> <p t="©»μ">\u00A01€<b/>«&amp;copy;<!--&copy;-->&lt;</p>
            '(: catch ($e) :) &amp;copy; "1.0-ml"' ==> (: catch ($e) :) &copy; "1.0-ml"
            let $n := 3 return (('a', 'b', 'c', 'd')[2 to $n], <a><b>1</b><b>2</b></a>/b[2 to 9]/string(), (1, 2)[2 to 1]) ==> b c 2
            count(doc('absent.xml')) ==> 0
            count(<a xmlns:p='urn:p'/>/namespace::p) ==> 1
            xdmp:quote(<a>&lt;</a>) ==> <a>&lt;</a>
            name(xdmp:unquote('<b/>')/*), namespace-uri(xdmp:unquote('<b/>', 'urn:n')/*) ==> b urn:n
            xdmp:describe((1, 'a')) ==> (1, "a")
            xdmp:url-encode('a b:/é') ==> a+b%3a/%c3%a9
            xdmp:url-decode('a+%3a') ==> a :
            xdmp:base64-decode(xdmp:base64-encode('é')) ==> é
            xdmp:md5('a', 'hexadecimal'), xdmp:md5('a', 'BASE64') ==> 0cc175b9c0f1b6a831c399e269772661 DMF1ucDxtqgxw5niaXcmYQ==
            xdmp:md5('a') ==> 0cc175b9c0f1b6a831c399e269772661
            xdmp:sha1('a', 'base64') ==> hvfkN/qlp/zhXR3cuerq6jd2Z7g=
            substring(xdmp:hmac-sha256('key', 'The quick brown fox jumps over the lazy dog'), 1, 8) ==> f7bc83f4
            xdmp:random(0) ==> 0
            xdmp:strftime('%d %b %Y', xs:dateTime('2031-05-06T00:00:00Z')) ==> 06 May 2031
            map:get(xdmp:from-json-string('{"a":1}'), 'a') ==> 1
            xdmp:eval('declare variable $x external; $x + 1', (xs:QName('x'), 1)) ==> 2
            xdmp:invoke-function(function() { 3 }) ==> 3
            xdmp:apply(concat#2, 4, 5) ==> 45
            xdmp:get-request-method() ==> GET
            xdmp:get-request-url() ==> /run
            xdmp:get-current-user() ==> nobody
            xdmp:get-request-header('X-None', 'none') ==> none
            """)
    void anExpressionOfTheDialectHasItsValue(String expression, String expected) {
        server.evaluateMarkLogic(expression).is(expected);
    }

    @Test
    void aLibraryNeedsNoPrefixesAndMayBePrivate() {
        server.files(
                        "lib.xqy",
                        """
                module namespace l = 'urn:l';
                declare option xdmp:mapping 'false';
                declare variable $greeting := 'hi';
                declare private variable $secret := 2;
                declare private function twice($n) { $n * $secret };
                declare function count($items) { twice(fn:count($items)) };
                declare function both($greeting) { $greeting, $l:greeting, count((1, 2)), for-each(1, twice#1), string-length('abc') };""",
                        "t.xqm",
                        "module namespace t = 'urn:t'; import module namespace l = 'urn:l'; declare %rest:path('/x') function t:f() { l:both('yo'), map:size(map:put({ }, 1, 1)) };")
                .get("/x")
                .is("yo hi 4 2 3 1");
        assertThat(server.problems(
                        "lib.xqy",
                        "module namespace l = 'urn:l'; declare private function f() { 1 };",
                        "t.xq",
                        "import module namespace l = 'urn:l'; l:f()"))
                .contains("private");
    }

    @Test
    void standardModulesDoNotChangeMeaning() {
        for (String dialectOnly : List.of("<a>&copy;</a>", "try { 1 } catch ($e) { 2 }", "map:map()")) {
            assertThat(server.problems("a.xq", dialectOnly)).contains("/a.xq, line 1");
            assertThat(server.problems("a.xqy", "xquery version '3.1'; " + dialectOnly))
                    .contains("/a.xqy, line 1");
            assertThat(server.problems("a.xq", "xquery version '1.0-ml'; " + dialectOnly))
                    .isEmpty();
        }
    }

    @Test
    void positionsPointIntoTheUsersText() {
        assertThat(server.problems("a.xqy", """
                xquery version "1.0-ml";
                declare private function local:f() { <p>&nbsp;&copy;
                  &raquo;</p> };
                declare function local:g() { try { 1 } catch ($e) {
                  xdmp:nonesuch(), xdmp:commit(), xdmp:set($e/a, 1), sem:iri('x') } };
                1"""))
                .contains(
                        "line 5: Unknown function xdmp:nonesuch#0",
                        "line 5: Not supported: Control of transactions",
                        "line 5: The first argument of xdmp:set must be a variable",
                        "line 5: Not supported: RDF");
        assertThat(server.problems("a.xqy", "1;\n2")).contains("statements separated by ;");
    }

    @Test
    void responseSettersWriteTheReply(CapturedOutput log) {
        server.evaluateMarkLogic(
                        "let $_ := (xdmp:set-response-code(202, 'Later'), xdmp:add-response-header('X-A', 'a'), xdmp:set-response-content-type('text/html'), xdmp:log('noted&#10;forged', 'warning')) return ('<!DOCTYPE html>', <html/>)")
                .is(202, "<!DOCTYPE HTML><html></html>")
                .withHeader("X-A", "a")
                .withType("text/html");
        assertThat(log.getOut()).containsPattern("WARN.*xquery.test.*noted\n\tforged");
        server.evaluateMarkLogic("xdmp:redirect-response('/there')").redirectsTo(302, "/there");
    }

    @Test
    void modulesAndFunctionsCanBeCalledByName() {
        server.files(
                        "m.xqy",
                        "declare variable $m as map:map external; map:put($m, 'k', 'set')",
                        "lib.xqy",
                        "module namespace l = 'urn:l'; declare function f() { 0 }; declare function f($a) { $a };",
                        "t.xqy",
                        """
                module namespace t = 'urn:t';
                declare %rest:path('/x') function f() {
                  let $m := map:map() let $_ := xdmp:invoke('m.xqy', map:entry('m', $m))
                  let $f := xdmp:function(QName('urn:l', 'f'), '/lib.xqy')
                  return (map:get($m, 'k'), xdmp:apply($f), xdmp:apply($f, 5), try { xdmp:apply($f, 1, 2) } catch ($e) { string($e/error:code) }) };""")
                .get("/x")
                .is("set 0 5 XDMP-UNDFUN");
    }

    @Test
    void aStylesheetCanUseAMutableMap() {
        server.evaluateMarkLogic("""
                let $m := map:entry('in', 'read')
                return (string(xdmp:xslt-eval(
                  <xsl:stylesheet version='2.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xmlns:map='http://marklogic.com/xdmp/map'>
                    <xsl:param name='m' as='map:map'/>
                    <xsl:template match='/'><xsl:sequence select="map:put($m, 'out', 'written')"/><xsl:value-of select="map:get($m, 'in')"/></xsl:template>
                  </xsl:stylesheet>, <a/>, map:entry('m', $m))), map:get($m, 'out'))""").is("read written");
    }
}

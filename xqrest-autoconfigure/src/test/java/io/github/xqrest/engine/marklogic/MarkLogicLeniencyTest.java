package io.github.xqrest.engine.marklogic;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What MarkLogic lets code do that standard XQuery does not. */
class MarkLogicLeniencyTest {

    private static final String HELPERS = """
            declare variable $count := 0;
            declare variable $value := 'global';
            declare variable $title as xs:string := <t>tea</t>;
            declare function twice($n as xs:integer) { 2 * $n };
            declare function pair($a as xs:string, $all as item()*, $b as xs:string) { $a || count($all) || $b };
            declare function maybe($n as xs:integer?) { count($n) };
            declare function next() { xdmp:set($count, $count + 1), $count };
            declare function down($n as xs:integer, $sum as xs:integer) { if ($n = 0) then $sum else down($n - 1, $sum + $n) };
            declare function bumped($n as xs:integer) { xdmp:set($n, $n + 1), $n };
            declare function kind($q as cts:query) as cts:query { $q };
            declare function again() { xdmp:rethrow() };
            declare private function secret() { 'kept' };
            """;

    private final Server server = Server.shared();

    private Answer evaluate(String expression) {
        return server.markLogic(HELPERS + "declare %rest:path('/run') function run() { " + expression + " };")
                .get("/run");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            twice((1, 2, 3)) ==> 2 4 6
            count(twice(())) ==> 0
            twice(<a><n>4</n><n>5</n></a>/n) ==> 8 10
            maybe(()) ==> 0
            pair(('a', 'b'), (1, 2, 3), ('x', 'y')) ==> a3x a3y b3x b3y
            pair(('a', 'b'), next(), 'x'), $count ==> a1x b1x 1
            let $m := map:map() return (map:put($m, ('a', 'b'), next()), map:put($m, (), 1), map:get($m, 'b'), map:count($m)) ==> 1 2
            down(200000, 0) ==> 20000100000
            xdmp:url-encode(('a b', 'c d')) ==> a+b c+d
            (1, 2) => twice() ==> 2 4
            for-each(3, twice#1) ==> 6
            try { maybe((1 to xdmp:random(0) + 2)) } catch ($e) { string($e/error:code) } ==> XDMP-AS
            <a>{ map:entry(('k', 'l'), 1) }</a>/map:map/map:entry/@key/string() ==> k l
            let $sum := 0 let $_ := for $i in 1 to 4 return xdmp:set($sum, $sum + $i) return $sum ==> 10
            let $x as xs:int := 1 let $before := $x return (xdmp:set($x, ('a', 'b')), $before, $x, count($x)) ==> 1 a b 2
            for $i in (2, 1) let $seen := $i order by $i return (xdmp:set($i, $i * 10), xdmp:set($seen, $seen + $i), $seen) ==> 11 22
            for $i in 1 to 2 let $own := 0 return (xdmp:set($own, $own + 1), $own) ==> 1 1
            next(), next(), $count ==> 1 2 2
            bumped((1, 5)) ==> 2 6
            let $x := 1 let $f := function($n) { xdmp:set($n, $n + $x), $n } return (xdmp:set($x, 5), $f(1), $x) ==> 2 5
            typeswitch (1) case $n as xs:integer return (xdmp:set($n, 2), $n) default return () ==> 2
            let $failed := false() return (try { error() } catch ($e) { xdmp:set($failed, true()) }, $failed) ==> true
            concat('a'), fn:concat(<a>b</a>), concat(()) = '', concat('c', 'd') ==> a b true cd
            let $page := 2 to 3 let $one := 1 let $none := () return (('a', 'b', 'c')[$page], ('a', 'b')[$one], 'x'[$none], 'y'[$page ! true() => head()]) ==> b c a y
            let $at := (3, 1, 3) let $nodes := (<a/>, <b/>) return (<l><i>1</i><i>2</i><i>3</i></l>/i[$at]/string(), 'z'[$nodes]) ==> 1 3 z
            let $at := 1 to 2 return <a><b><c><d/></c></b></a>//d/ancestor::*[$at]/name() ==> b c
            let $n as xs:int := <n>3</n> return ($n + 1, count(1 to $n div 1)) ==> 4 3
            for $s as xs:string in <a b='c'/>/@b return $s ==> c
            $title ==> tea
            count(document { <a/> }/binary()) ==> 0
            xdmp:binary-size(xdmp:unquote('abc', (), 'format-binary')/binary()) ==> 3
            7 instance of xs:anySimpleType ==> true
            'a' instance of cts:query, cts:word-query('a') instance of cts:query ==> false true
            kind('a') ==> a
            typeswitch (cts:or-query(())) case cts:and-query return 1 case $q as schema-element(cts:query) return 2 default return 3 ==> 2
            (xs:QName('prop:a'), xs:QName('sec:a')) ! namespace-uri-from-QName(.) ==> http://marklogic.com/xdmp/property http://marklogic.com/xdmp/security
            try { error() } catch ($e) { $value, $t:value } ==> global global
            try { try { error(xs:QName('A'), 'why', 7) } catch ($e) { again() } } catch ($e) { $e/(error:name, .//error:datum)/string() } ==> A 7
            let $n := 20 return xdmp:value('$n + 1') ==> 21
            xdmp:value('$title') ==> tea
            xdmp:value('t:twice((1, 2))') ==> 2 4
            <a><b>x</b></a>/xdmp:value('string(b)') ==> x
            next(), xdmp:unpath('/p:a/@b', map:entry('p', 'urn:p'), document { <a xmlns='urn:p' b='c'/> })/string() ==> 1 c
            xdmp:apply(xdmp:function(xs:QName('t:secret'))) ==> kept
            xdmp:apply(xdmp:function(xs:QName('xdmp:url-encode')), 'a b') ==> a+b
            try { xdmp:apply(xdmp:function(xs:QName(xdmp:get-request-field('f', 'xdmp:url-encode'))), 'a') } catch ($e) { string($e/error:code) } ==> XDMP-UNDFUN
            fold-left(function($sum, $n) { $sum || $n }, 'z', (1, 2)) ==> z12
            fn:map(twice#1, (3, 4)) ==> 6 8
            let $k := 1 return filter(function($n) { $n > $k }, (1, 2)) ==> 2
            map-pairs(concat#2, 'a', 'b') ==> ab
            fold-right((1, 2), 'z', concat#2) ==> 12z
            'b' eq ('a', 'b'), 'b' eq ('a', $value), data(<n>0</n>) ne 0 ==> true false false
            xdmp:get-transaction-mode() ==> query-single-statement
            map:get(map:new((map:entry('a', 1), map:entry('b', 2))), ('b', 'a')) ==> 2 1
            (1 to 9)[(4, 2)] ==> 2 4
            """)
    void codeThatOnlyMarkLogicAcceptsHasItsValue(String expression, String expected) {
        evaluate(expression).is(expected);
    }

    @Test
    void anAssignedVariableKeepsItsValuesThroughGroupBy() {
        String loop = "for $n in (1, 2) let $_ := xdmp:set($n, $n + 5) group by ";
        server.evaluateMarkLogic(loop + "$key := 1 return $n").is("6 7");
        assertThat(server.problems(
                        "t.xqy",
                        "xquery version '1.0-ml'; module namespace t = 'urn:t'; declare %rest:path('/run') function run() { "
                                + loop + "$n return $n };"))
                .contains("cannot be the key of 'group by'");
    }

    @Test
    void mappingCanBeSwitchedOffAndLeavesOtherModulesFunctionsAlone() {
        String call =
                "declare function f($n as xs:integer) { $n }; declare %rest:path('/run') function run() { f(1 to xdmp:random(0) + 2) };";
        server.markLogic("declare option xdmp:mapping 'false';" + call)
                .get("/run")
                .failsWith("more than one item");
        server.files("t.xq", "xquery version '3.0'; module namespace t = 'urn:t';" + call)
                .get("/run")
                .failsWith("more than one item");
        server.files("t.xq", "module namespace t = 'urn:t';" + call).get("/run").is("1 2");
        server.evaluateMarkLogic("web:error(xdmp:get-request-field('none') ! xs:integer(.), 'not left out')")
                .failsWith("An empty sequence is not allowed");
    }

    @Test
    void anAssignedGlobalIsSeenByOtherModulesAndEndsWithTheRequest() {
        server.files(
                "lib.xqy",
                        "module namespace l = 'urn:l'; declare variable $n := 1; declare function add() { xdmp:set($n, $n + 1) };",
                "t.xqm",
                        "module namespace t = 'urn:t'; import module namespace l = 'urn:l'; declare %rest:path('/run') function t:run() { $l:n, l:add(), $l:n };");
        server.get("/run").is("1 2");
        server.get("/run").is("1 2");
    }

    @Test
    void anAssignmentThatWouldBeLostIsRefused() {
        assertThat(server.problems("a.xqy", "let $x := 1 return (function() { xdmp:set($x, 2) }(), $x)"))
                .contains("xdmp:set can assign only to");
        assertThat(server.problems("a.xqy", "for $x at $i in 1 return xdmp:set($i, 2)"))
                .contains("xdmp:set can assign only to");
        server.evaluateMarkLogic("let $x := 1 return (xdmp:value('xdmp:set($x, 2)'), $x)")
                .failsWith("cannot use xdmp:set");
    }

    @Test
    void pathsFromTheRootSearchTheStore() {
        server.evaluateMarkLogic(
                        "xdmp:document-insert('/loose/a.xml', <loose n='1'><leaf>x</leaf></loose>), xdmp:document-insert('/loose/b.xml', <loose n='2'/>)")
                .is(200);
        server.evaluateMarkLogic(
                        "count(/loose), string(//leaf), /loose[@n = 2]/@n/string(), function() { count(/loose) }(), document { <loose/> }/count(/loose), count(xdmp:eval('/loose'))")
                .is("2 x 2 2 1 2");
        server.evaluateMarkLogic("xdmp:directory-delete('/loose/')").is(200);
    }

    @Test
    void onlyAPublicFunctionWithNoNamespacePutsALibraryInTheDialect() {
        String dialectOnly = " declare variable $t:m := map:map();";
        assertThat(server.problemsOfFunctions(
                        "declare %rest:GET\n %rest:path('/a;{$b}') function f($b) { 1 };" + dialectOnly))
                .isEmpty();
        for (String standard : List.of(
                "declare default function namespace 'urn:test'; declare function f() { 1 };",
                "(: ; declare function f() { 1 }; :)",
                "declare variable $t:q := '; declare function f() { 1 }';")) {
            assertThat(server.problemsOfFunctions(standard + dialectOnly)).contains("map:map");
        }
    }

    @Test
    void theOutputOptionIsHonoured() {
        server.markLogic(
                        "declare option xdmp:output 'method=text'; declare option xdmp:output 'indent-untyped = yes'; declare %rest:path('/run') function run() { <a>b</a> };")
                .get("/run")
                .is("b");
    }

    @ParameterizedTest
    @CsvSource({"'', 12-", "descending, 21-", "empty least, -12"})
    void emptyKeysSortLastByDefault(String modifier, String order) {
        server.evaluateMarkLogic(
                        "string-join(for $x in (<a n='-'/>, <a n='1' k='1'/>, <a n='2' k='2'/>) order by $x/@k "
                                + modifier + " return $x/@n)")
                .is(order);
    }

    @ParameterizedTest
    @CsvSource({"1 +, XDMP-UNEXPECTED", "$a, XDMP-UNDVAR"})
    void aStaticErrorOfEvaluatedCodeHasMarkLogicsCode(String query, String code) {
        server.evaluateMarkLogic("try { xdmp:eval('" + query + "') } catch ($e) { string($e/error:code) }")
                .is(code);
    }
}

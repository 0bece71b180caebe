package io.github.xqrest.engine.syntax;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected values are those of BaseX 11.8. */
class XQuery4Test {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '~', textBlock = """
        if (1) { 2 } else { 3 }, if (0) { 2 } else if (1) { 4 } else { 5 }, if (0) { }, if (0) { 6 } | 2 4
        switch (2) { case 1 return 'a' case 2 return switch (1) case 1 return 'n' default return 'm' default return 'c' }, 1 | n 1
        switch () { case 1 = 2 return 'a' case 2 = 2 return 'b' default return 'c' }, switch () case 1 = 2 return 'a' default return 'c' | b c
        typeswitch (1) { case xs:string return 1 case $i as xs:integer return $i + 1 default return 3 } | 2
        for-each(1 to 2, fn($a as xs:integer) as xs:integer { $a * 2 }), fn() { 1 }(), fn { . + 1 }(1), function { . }(2), fn { }(1) | 2 4 1 2 2
        let $k := 3 return (1 to 4) => filter(fn { . >= $k }) => for-each(fn { fn($x) { $x + $k }(.) }) | 6 7
        count#1 instance of fn(*), count#1 instance of fn(item()*) as xs:integer | true true
        () otherwise () otherwise 3, 1 otherwise error(), 1 = () otherwise 1, () otherwise 1 = 1, () otherwise -1 + 3 | 3 1 true true 2
        () otherwise 'a' || 'b', 'a' || 'b' otherwise 'c', 'x' otherwise 'a' || 'b', false() or () otherwise 1 and 1 | ab ab x true
        string(<a><otherwise>1</otherwise></a>/otherwise otherwise 2), string(<a b="{ () otherwise 1 }"/>/@b) | 1 1
        let $a := (1, 2) return (`a{ $a }b{{c}}``d{ }{ `x{ 1 + 1 }` }`, `"'<&amp;`) | a1 2b{c}`dx2 "'<&amp;
        string-join(<a b="{ `x{ 1 }` }">{ `{ "}" }` }</a>/(@b, .)) | }x1
        let $m := { 'a b': { 'c': [5, 6] } }, $k := 'c', $i := 2 return ($m?'a b'?$k?$i, count($m[?'a b'?c?1 = 5])) | 6 1
        for member $m at $p in [(1, 2), (), 3] return $p || ':' || count($m) | 1:2 2:0 3:1
        for member $m as xs:integer* in [(3, 2), 1], $x in $m order by $x return $x | 1 2 3
        for $x in 1 to 2, member $m in [$x, 7], key $k value $v in { 'a': $m } group by $k return sum($v) | 17
        for key $k in { 'a': 1 } for value $v in { 'b': (2, 3) } return ($k, $v) | a 2 3
        for member $a in (for member $b in [[1, 2]] return $b), member $c in [$a] return $c | 1 2
        string(<a b="{ for member $m in [1, 2] return $m }"/>/@b) | 1 2
        (5, 6, 7)[1, 3], (5, 6, 7)[2 to 3], (5, 6)[2 to 1], <a><b>1</b><b>2</b></a>/b[2 to 5]/string() | 5 7 6 7 2
        foot(()), trunk(1), trunk(1 to 3), items-at(5 to 9, (2, 9, 1)), replicate('a', 2), intersperse((1, 2), 0) | 1 2 6 5 a a 1 0 2
        slice(1 to 5, -2), '/', slice(1 to 5, 4, 2), '/', slice(1 to 5, 2, 9, 2) | 4 5 / 4 3 2 / 2 4
        all-equal((1, 1.0)), all-different(('a', <a>a</a>)), duplicate-values((1, 2, 1, 1, 'x', 'x')) | true false 1 x
        every((1, 0)), some((1, 2), fn { . = 2 }), index-where((5, 6), fn($x, $p) { $p = 2 }), take-while(1 to 5, fn { . < 3 }) | false true 2 1 2
        while-do(1, fn { . < 10 }, fn { . * 2 }), do-until(1, fn($x, $p) { $x + $p }, fn { . > 5 }) | 16 7
        char('nbsp') = char(160), characters('aé'), string(hash('a', 'CRC-32')), parse-integer('ff', 16), is-NaN(1), void(1) | true a é E8B7BE43 255 false
        map:build((1, 2, 1))?1, map:build(<a><b i="x"/></a>/b, fn { @i }, fn { name() })?x, map:items({ 'a': (1, 2) }), map:entries({ 'a': 1 })?a | 1 1 b 1 2 1
        array:build(1 to 2, fn { ., . })?2, array:foot([1, 2]), array:trunk([1, 2])?*, array:slice([1, 2, 3], 2)?*, array:members([1])?value | 2 2 2 1 2 3 1
        """)
    void aCommonFormHasItsMeaningWithoutAProfile(String query, String expected) {
        server.evaluate(query).is(expected);
    }

    @Test
    void aDefaultValueStandsInForAMissingArgument() {
        server.functions("""
            declare function t:g($a, $b as xs:integer := 1 + 1, $c := ('x, $y', map { 'a': 1, 'b': 2 })) { $a + $b + count($c) };
            declare %rest:path('/run') function t:run() { t:g(1), t:g(1, 1), t:g(1, 1, ()), t:g#1(5), 1 => t:g() };""").get("/run").is("5 4 2 9 5");
    }

    @Test
    void defaultValuesMoveNoLineAndKeepAFunctionPrivate() {
        assertThat(server.problems(
                        "a.xqm",
                                "module namespace a = 'urn:a';\ndeclare %private function a:f($x := (1,\n2)) {\na:unknown() };",
                        "b.xq", "import module namespace a = 'urn:a'; a:f()"))
                .contains("/a.xqm, line 4: Unknown function", "a:f#0 is private");
    }

    @Test
    void validCodeKeepsItsMeaning() {
        server.files("a.xqm", """
            module namespace a = 'urn:a';
            declare default function namespace 'urn:a';
            declare function fn($x) { $x + 1 };
            declare %rest:path('/run') function run() { fn(1), fn:string(<a><key>k</key></a>/(value, key)), 'a; declare function f($a := 1) {}' };""").get("/run").is("2 k a; declare function f($a := 1) {}");
    }

    @Test
    void theEffectsWithinVoidStillHappen() {
        server.evaluate("void(db:put('void', <a/>, 'a.xml')), db:list('void'), db:drop('void')")
                .is("a.xml");
    }

    @Test
    void aFunctionOfTheFocusRefusesASequence() {
        assertThat(server.errorOf("fn { count(.) }((1, 2)[random:double() < 2])"))
                .isEqualTo("XPTY0004");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '~', textBlock = """
        (1, 2) =!> string() | mapping arrow
        for $x in 1 to 5 while $x < 3 return $x | 'while' clause
        substring(value := 'abc', start := 2) | keyword argument
        1 instance of enum('a') | enumeration types
        1_000 | underscore
        """)
    void theRestIsRefusedByName(String query, String name) {
        assertThat(server.problems("a.xq", "xquery version '4.0'; " + query))
                .contains("Not supported: XQuery 4.0", name);
    }

    @Test
    void anAttributeMayGroupByAVariable() {
        server.evaluate("string(<a b=\"{ for $x in (1, 1) group by $x return $x }\"/>/@b)")
                .is("1");
    }

    @Test
    void aGlobalVariableMayHaveItsValueInBraces() {
        server.functions(
                        "declare variable $t:some as xs:integer+ { 1, 2 }; declare %rest:path('/run') function t:run() { $t:some };")
                .get("/run")
                .is("1 2");
    }

    @Test
    void theTextOfAQueryWithinAnElementStaysAsItIs() {
        String text = "xquery version '4.0'; declare function local:f($a := 1) { $a };";
        server.evaluate("string(<pre><![CDATA[" + text + "]]></pre>)").is(text);
    }
}

package io.github.xqrest.engine.compile;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Valid XQuery that Saxon by itself gets wrong, or would once effects are kept in order. */
class CorrectionsTest {
    private static final String LOOP = "for $n in (1, 2, db:list()[. = 'none']) return upper-case($lang)";

    private final Server server = Server.shared();

    @Test
    void aLastCallIsMadeThoughCodeIsLiftedOutOfItsArgument() {
        server.functions("""
                declare function t:layout($b) { <page>{ $b }</page> };
                declare %%rest:path('/p/{$lang}') function t:p($lang) { t:layout(%s) };""".formatted(LOOP)).get("/p/en").is("<page>EN EN</page>");
    }

    @ParameterizedTest
    @ValueSource(strings = {"%xqrest:interceptor('before-request')", "%perm:check"})
    void aGuardHoldsThoughCodeIsLiftedOutOfItsLastCall(String guard) {
        server.functions("""
                declare function t:refuse($why) { <rest:response><http:response status='403'/></rest:response>, string-join($why) };
                declare %s %%rest:query-param('lang', '{$lang}') function t:guard($lang) { t:refuse(%s) };
                declare %%rest:path('/vault') function t:vault() { 'secret' };""".formatted(guard, LOOP)).get("/vault?lang=no").is(403, "NONO");
    }

    @Test
    void aConstructedDocumentHasItsBaseUriFromBelowToo() {
        server.functions("""
            declare base-uri 'http://example.org/a';
            declare %rest:path('/run') function t:run() { document { <a><b xml:base='b/'/></a> }//b ! (base-uri(root()), base-uri(..), base-uri()) };""").get("/run").is("http://example.org/a http://example.org/a http://example.org/b/");
    }

    @Test
    void aVariableOfAStylesheetKeepsItsPosition() {
        server.evaluate("""
            string(xslt:transform(<a><b/><c/></a>, <r xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xsl:version='3.0'><xsl:for-each select='/a/*'>
              <xsl:variable name='at' select='let $name := name() return if ($name = "z") then $name else position()'/>
              <xsl:value-of select='$at * $at'/>
            </xsl:for-each></r>))""").is("14");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "group by $item order by $item", "group by $place order by $place"})
    void aFunctionThatReturnsAPositionCanBeApplied(String clause) {
        server.functions("""
            declare function t:places($all) { for $item at $place in $all %s return $place };
            declare %%rest:path('/run') function t:run() { t:places('a'), apply(t:places#1, [('a', 'b')]) };""".formatted(clause)).get("/run").is("1 1 2");
    }

    /** The function's argument is (1, 2, 3). */
    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            try { for $n in $all return xs:integer('x' || count($all)) } catch * { 'caught' }                   | caught
            for $n in $all for tumbling window $w in $all[. < $n] start when true() return $w                   | 1 1 2
            let $two := $all[2] for tumbling window $w in $all start $s when $s = $two return count($w)         | 2
            count(for $n allowing empty in $all[. > 5] return $all)                                             | 3
            count(for $n allowing empty in $all[1] return $all)                                                 | 3
            for $n in $all where try { 2 idiv ($n - 1) = 1 } catch * { true() } return $n                       | 1 3
            $all ! (for $n in $all for $m in $all where $n + $m = . return $n)                                  | 1 1 2
            for $n at $at in $all where (if (false()) then $at = 1 else true()) return $n                       | 1 2 3
            count($all[last() = 1 to 2]), count($all[last() = 2 to count($all)])                                | 0 3
            count((for $n in $all return if ($n = 1) then () else ())[last() - 1])                              | 0
            try { $all ! error() ! 1 } catch * { 'caught' }                                                     | caught
            $all ! (let $at := (let $n := . * 2 return if ($n = 0) then $n else position()) return $at * $at)   | 1 4 9
            function() { $all ! (switch (switch (.) case . return last() default return 0) case 3 return 3 default return 0) }() | 3 3 3
            let $near := $all[. = head(for $n in $all order by abs($n - position()) return $n)] return $near[. > 1] | 2 3
            map { 1: (<p n='2'/>, <p n='10'/>)[@n < ($all ! xs:integer(.))]/string(@n) }(1)                      | 2
            [1, 2]?*                                                                                                  | 1 2
            [(), 1 to 2]?*                                                                                      | 1 2
            some $n in $all[. = ($all ! 2)] satisfies function() { $n = 2 }()                                   | true
            typeswitch ($all[. = ($all ! 2)]) case $s as xs:string return $s default $n return function() { $n }() | 2
            """)
    void codeThatSaxonMiscompilesHasItsStandardValue(String body, String expected) {
        server.functions("declare function t:f($all) { " + body
                        + " }; declare %rest:path('/run') function t:run() { t:f(1 to 3) };")
                .get("/run")
                .is(expected);
    }
}

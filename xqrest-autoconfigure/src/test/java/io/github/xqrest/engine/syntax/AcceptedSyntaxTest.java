package io.github.xqrest.engine.syntax;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Valid XQuery that Saxon stumbles over, and what other engines let pass. */
class AcceptedSyntaxTest {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <a>{ (: note :) }{1}</a>                                       | <a>1</a>
            <a xmlns:p='urn:p'> {} { (: a (: } :) :) } {1}{}{2}</a>        | <a xmlns:p="urn:p">12</a>
            <a><b>{}{}</b><c>{}{{</c>{}{1}</a>                             | <a><b/><c>{</c>1</a>
            <a b="{ <c d='1'>{}{2}</c> }"/>                                | <a b="2"/>
            <a b="{{x y}}"/>                                               | <a b="{x y}"/>
            <a b="{{#if '}}{1}{{{2}}}{}{{ ""{{" c='{{;'>{{ x }}<d e="{{!"/></a> | <a b="{#if '}1{2}{ &#34;{" c="{;">{ x }<d e="{!"/></a>
            <a b="{ '{{' }{ <c d='{{ ?'/>/@d }{{ ?"/>                      | <a b="{{{ ?{ ?"/>
            count(<a xmlns="urn:a&amp;b"/>/(self::Q{urn:a&#38;b}a, self::Q{urn:a&amp;b}*)) | 1
            count(<a xmlns="urn:a"/>/self::Q{urn&#x3a;a}*)                 | 1
            Q{urn:t&#x65;st}later(1, 2), Q{urn:t&#x65;st}later#2(3, 4)     | 3 7
            Q{http://www.w3.org/2005/xpath-function&#115;}count(1)         | 1
            let $Q{urn:&#97;}v := 1 return $Q{urn:a}v                      | 1
            try { error(QName('urn:a', 'e')) } catch Q{urn:&#97;}* { 1 }   | 1
            let $n := 10 return for-each((1, 2), t:later(?, $n))           | 11 12
            (1 => t:later(?))(2)                                           | 3
            concat('a', ?)('b')                                            | ab
            if (1) then 'a', if (0) then 'b', if (1) then if (0) then 'c' else 'd' | a d
            map { 'a' := 1, 'b' := map { 1 := let $x := 2 return $x } } ! (?a, ?b?1) | 1 2
            map {} instance of map(), [] instance of array( ), 1 instance of map()? | true true false
            try { error(xs:QName('basex:x')) } catch validate:error { 1 } catch basex:* { 2 } | 2
            (<restxq:a/>, <hc:a/>, <xmldb:a/>) ! namespace-uri()           | http://exquery.org/ns/restxq http://expath.org/ns/http-client http://exist-db.org/xquery/xmldb
            <util:a xmlns:util='urn:mine'/> ! namespace-uri()              | urn:mine
            let $u as xs:anyURI := 'a' for $v as xs:anyURI in ('b', 'c') return (t:uri(concat($v, $u)), $u, $v) instance of xs:anyURI+ | true true
            ($t:uri, t:uri('a')) instance of xs:anyURI+, 'a' instance of xs:anyURI | true false
            """)
    void syntaxThatSaxonRefusesIsEvaluated(String expression, String result) {
        server.functions("declare %rest:path('/run') function t:run() { " + expression + " };" + """
                declare function t:later($a, $b) { $a + $b };
                declare variable $t:uri as xs:anyURI := 'v';
                declare function t:uri($uri as xs:anyURI) as xs:anyURI { string($uri) };""")
                .get("/run")
                .is(result);
    }

    @Test
    void keptBoundarySpaceStaysAroundEmptyExpressions() {
        server.functions(
                        "declare boundary-space preserve; declare %rest:path('/run') function t:run() { <a><b>{}{1}</b><b>{} {2}</b></a> };")
                .get("/run")
                .is("<a><b>1</b><b> 2</b></a>");
    }

    @Test
    void updatingMayStandAnywhereAmongTheAnnotations() {
        server.functions("""
                declare updating %rest:path('/a') function t:a() { 'a' };
                declare %rest:path('/b') updating %rest:GET function t:b() { 'b' };
                declare %rest:path('/c') updating function t:c() as xs:string { t:d() };
                declare updating function t:d() { 'c' };""");
        List.of("a", "b", "c").forEach(name -> server.get("/" + name).is(name));
    }

    @Test
    void eachLibraryHasItsOwnHelpers() {
        String library = """
                module namespace %1$s = 'urn:%1$s'; declare namespace other = 'urn:other';
                declare function %1$s:f($x) { local:helper(?)($x), other:helper#0(), $local:later, $plain };
                declare function local:helper($x) { $x || '%1$s' };
                declare %%rest:path('/%1$s') function other:helper() { '%1$s' };
                declare %%private variable $local:later := '%1$s';
                declare variable $plain := '%1$s';""";
        server.files("a.xqm", library.formatted("a"), "b.xqm", library.formatted("b"), "main.xq", """
                import module namespace a = 'urn:a'; import module namespace b = 'urn:b';
                declare function local:helper($x) { $x };
                declare %rest:path('/run') function local:run() { a:f(?)(1), b:f(2), local:helper(3) };
                (: no body :)""", "empty.xq", "");
        server.get("/run").is("1a a a a 2b b b b 3");
        server.get("/b").is("b");
        assertThat(server.problemsOfFunctions("declare function t:f() { $local:none };"))
                .contains("/test.xqm, line 2", "$local:none");
    }

    @Test
    void anImportMayNameAPlaceInExistsDatabase() {
        server.files(
                        "modules/a.xqm",
                        "module namespace a = 'urn:a'; declare function a:f() { 'a' };",
                        "old/a.xqm",
                        "module namespace a = 'urn:a'; declare function a:f() { 'old' };",
                        "b.xqm",
                        "module namespace b = 'urn:b'; declare function b:f() { 'b' };",
                        "t.xqm",
                        """
                module namespace t = 'urn:t';
                import module namespace a = 'urn:a' at 'xmldb:exist:///db/apps/shop/modules/a.xqm';
                import module namespace b = 'urn:b' at '/db/apps/shop/b.xqm';
                declare %rest:path('/run') function t:run() { a:f(), b:f() };""")
                .get("/run")
                .is("a b");
        assertThat(
                        server.problemsOfFunctions(
                                "import module namespace a = 'urn:a' at 'xmldb:exist:///db/a.xqm'; declare function t:f() { a:f() };"))
                .contains("xmldb:exist:///db/a.xqm is not in the module roots");
    }

    @Test
    void aCrashOfTheCompilerIsAProblemOfItsFile() {
        String nested = "(".repeat(50_000) + "1" + ")".repeat(50_000);
        String report = server.problems(
                "a.xqm",
                        "module namespace a = 'urn:a';\ndeclare function a:f() { " + nested
                                + " };\ndeclare function a:g() { nope:f() };",
                "b.xqm", "module namespace b = 'urn:b';\n\ndeclare variable $b:v := " + nested + ";",
                "c.xq", "import module namespace b = 'urn:b'; 1");
        assertThat(report)
                .contains(
                        "/a.xqm, line 2: The code is nested too deeply",
                        "/a.xqm, line 3: Unknown function",
                        "/b.xqm, line 3: The code is nested too deeply")
                .doesNotContain("/c.xq");
    }
}

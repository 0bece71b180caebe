package io.github.xqrest.application;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import java.nio.charset.Charset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoadingTest {
    private static final String ROUTE = "declare %rest:path('/x') function ";

    private final Server server = Server.shared();

    @Test
    void importsGoByRelativePathRootPathOrNamespace() {
        server.files(
                        "a/main.xqm",
                        """
                module namespace m = 'urn:m';
                import module namespace r = 'urn:r' at '../lib/r.xql';
                import module namespace s = 'urn:s' at '/lib/s.xquery';
                import module namespace n = 'urn:n';
                import module namespace request = 'http://exquery.org/ns/request';
                declare %rest:path('/x') function m:f() { r:f(), s:f(), $n:v, request:method() };""",
                        "lib/r.xql",
                        "module namespace r = 'urn:r'; import module namespace n = 'urn:n' at 'n 1.xqm'; declare function r:f() { 'r' || $n:v };",
                        "lib/s.xquery",
                        "module namespace s = 'urn:s'; import module namespace m = 'urn:m'; declare function s:f() { 's' };",
                        "lib/n 1.xqm",
                        "module namespace n = 'urn:n'; declare variable $n:v := 'n';",
                        "drafts/.ignore",
                        "",
                        "drafts/deep/broken.xqm",
                        "not XQuery")
                .get("/x")
                .is("rn s n GET");
    }

    @Test
    void modulesMayShareANamespaceAndNames() {
        String module =
                "module namespace p = 'urn:page'; import module namespace u = 'urn:u' at 'u.xqm'; declare %%rest:path('/%s') function p:f() { u:f() };";
        String helper = "module namespace u = 'urn:u'; declare function u:f() { '%s' };";
        server.files(
                "a/p.xqm",
                module.formatted("a"),
                "a/u.xqm",
                helper.formatted("A"),
                "b/p.xqm",
                module.formatted("b"),
                "b/u.xqm",
                helper.formatted("B"));
        server.get("/a").is("A");
        server.get("/b").is("B");
    }

    @Test
    void aModulesOwnPrefixWins() {
        server.files(
                        "a.xqm",
                        "module namespace web = 'urn:mine'; declare function web:error() { 'mine' }; " + ROUTE
                                + "web:f() { web:error() };")
                .get("/x")
                .is("mine");
    }

    @Test
    void sourcesMayHaveAByteOrderMarkOrADeclaredEncoding() {
        String module = "module namespace t = 'urn:t';\r\n" + ROUTE + "t:f() { 'é€' };";
        for (byte[] source : List.of(
                ("\uFEFF" + module).getBytes(UTF_8),
                module.getBytes(UTF_16),
                ("xquery version '3.1' encoding 'windows-1252'; " + module)
                        .getBytes(Charset.forName("windows-1252")))) {
            assertThat(server.files().write("t.xqm", source).application().reload())
                    .isTrue();
            server.get("/x").is("é€");
        }
        server.files().write("t.xqm", module.getBytes(ISO_8859_1)).application().reload();
        assertThat(server.application().rejected().report()).contains("/t.xqm", "cannot be read as UTF-8");
    }

    @Test
    void oneReportListsEveryProblemWithItsLine() {
        String report = server.problems("a.xqm", """
                module namespace a = 'urn:a';
                declare function a:markup() { <p>
                  { 1 }</p> };
                declare function a:syntax() { 1 + + ; };
                declare function a:unknown() { nope(), sm:chown('x'),
                  a:syntax(), ft:search('x'), fn:missing#1 };
                declare function a:update($n) { insert node <a/> onto $n };
                declare function a:text($n) { $n contains text 'x' using thesaurus default };""", "b.xqm", """
                module namespace b = 'urn:b';
                declare
                  %rest:path('/b/{$id}')
                  %rest:GTE
                  %output:indnet('yes')
                function b:f($other) { 1 };""");
        assertThat(report)
                .contains(
                        "/a.xqm, line 4: ",
                        "| declare function a:syntax() { 1 + + ; };",
                        "/a.xqm, line 5: Not supported: managing users and the permissions of documents (sm:chown#1)",
                        "/a.xqm, line 6: Unknown function fn:missing#1",
                        "/a.xqm, line 7: Expected into or before or after",
                        "/a.xqm, line 8: Not supported: thesauri",
                        "/b.xqm, line 3: %rest:path binds $id",
                        "/b.xqm, line 4: There is no annotation %rest:GTE",
                        "/b.xqm, line 5: There is no serialization parameter 'indnet'")
                .doesNotContain("a:syntax#0");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            declare %rest:path('/a/{$x}') function t:a($x) {1}; declare %rest:path('/a/{$y}') function t:b($y) {2}; | has the same route
            declare %rest:path('/a/{x}') function t:a($x) {1};                                    | neither {$name} nor
            declare %rest:path('/a/{$x=(}') function t:a($x) {1};                                 | regular expression of $x
            declare %rest:path('/a') function t:a($x as xs:string) {1};                           | Nothing binds $x
            declare %rest:path('/a') %rest:query-param('x', '$x') function t:a($x) {1};           | is not a template
            declare %rest:path('/a') %rest:query-param('x') function t:a($x) {1};                 | takes at least 2
            declare %rest:path('/a') %rest:query-param('x', '{$x}', 'a') function t:a($x as xs:integer) {1}; | The default of $x
            declare %rest:path('/a') %rest:GET('{$x}') function t:a($x) {1};                      | takes 0
            declare %rest:path('/a') %rest:produces('html') function t:a() {1};                   | not a media type
            declare %rest:path('/a') %output:method('pdf') function t:a() {1};                    | no output method 'pdf'
            declare %rest:path('/a') %output:indent('maybe') function t:a() {1};                  | indent cannot be 'maybe'
            declare %rest:path('/a') %input:csv('heder=true') function t:a() {1};                 | no option 'heder'
            declare %rest:path('/a') %perm:allow('admin') function t:a() {1};                     | no function has %perm:check
            declare %xqrest:roles('a') function t:a() {1};                                        | neither a path nor a method
            declare %rest:error('nope:x') function t:a() {1};                                     | is not declared
            import module namespace x = 'urn:x' at 'x.xqm'; declare function t:a() { x:a(), $x:b }; | /x.xqm is not in the module roots
            import module namespace x = 'http://exist-db.org/xquery/lucene'; declare function t:a() { x:search('a', 'b') }; | Declare the fields in collection.xconf
            import module namespace functx = 'http://www.functx.com'; declare function t:a() { functx:trim('') }; | put its file anywhere in the module roots
            import schema namespace s = 'urn:s';                                                  | schema awareness
            declare function t:a() { t:a(1) };                                                    | t:a takes 0 arguments, not 1
            declare function t:a() { substring('a') };                                            | substring takes 2 or 3 arguments, not 1
            declare function t:a() { proc:system('ls') };                                         | running programs
            declare function t:a() { Q{java:java.lang.Math}abs(1) };                              | Java bindings
            declare function t:a() { $nothing };                                                  | $nothing
            declare variable $t:v := 1 +;                                                         | XPST0003
            declare function t:a() as xs:integer { 'a' };                                         | XPTY0004
            declare function t:a() { object-node { 'a': 1 } };                                    | JSON nodes
            declare function t:a($t as sem:triple) { 1 };                                         | RDF
            """)
    void aFaultIsNamedWithItsLine(String declarations, String message) {
        assertThat(server.problemsOfFunctions(declarations))
                .startsWith("1 problem ")
                .contains("/test.xqm, line 2: ", message);
    }

    @Test
    void xquery4IsReportedAsUnsupported() {
        assertThat(server.problems("a.xq", "(1, 2) =!> string()")).contains("/a.xq, line 1: Not supported: XQuery 4.0");
    }

    @Test
    void skipModeServesTheGoodRoutesAndCountsTheOthers() {
        Server skipping = Server.shared("xqrest.on-error=skip");
        assertThat(
                        skipping.problems(
                                "good.xqm",
                                "module namespace g = 'urn:g'; " + ROUTE + "g:f() { 'good' };",
                                "bad.xqm",
                                "module namespace b = 'urn:b'; declare %rest:path('/1') function b:f() { x:y() }; declare %rest:path('/2') function b:g() { x:z() };"))
                .contains("x:y#0", "x:z#0");
        skipping.get("/x").is("good");
        skipping.get("/1").is(404);
        assertThat(skipping.application().current().skippedRoutes()).isEqualTo(2);
    }

    @Test
    void concurrentRequestsShareNoState() {
        server.markLogic(
                "declare variable $m := map:map(); declare %rest:path('/n/{$n}') function f($n) { map:put($m, 'seen', (map:get($m, 'seen'), $n)), map:get($m, 'seen') };");
        List<CompletableFuture<Answer>> answers = IntStream.range(0, 60)
                .mapToObj(n -> server.request("GET", "/n/" + n).sendAsync())
                .toList();
        IntStream.range(0, 60).forEach(n -> answers.get(n).join().is(String.valueOf(n)));
    }
}

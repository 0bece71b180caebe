package io.github.xqrest.application;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Under {@code skip}, a fault costs the routes that reach it, and no others. */
class SkippedRoutesTest {
    private static final String GOOD = "declare %rest:path('/good') function t:good() { <p>good</p> };\n";

    private final Server server =
            Server.shared("xqrest.on-error=skip", "management.endpoints.web.exposure.include=xqrest");

    private static String module(String prefix, String declarations) {
        return "module namespace " + prefix + " = 'urn:" + prefix + "';\n" + declarations;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "declare function t:bad() { nope:f() };",
                "declare function t:bad() { 1 + + };",
                "declare function t:bad() { 1 2 };",
                "declare function t:bad() { 'open };",
                "declare function t:bad() { <a xmlns='urn:leak'><b>{ function($x) { try { ( } };",
                "declare function t:bad() { <a b='{ ( }'/> };",
                "declare function t:bad() { <a> };",
                "declare function t:bad() { 1 ",
                "declare function t:bad() { 1 }",
                "declare function t:bad() as xs:nothing { 1 };",
                "declare %nope:note function t:bad() { 1 };",
                "declare function t:bad() { $nothing };",
                "declare function t:bad() { $t:nothing };",
                "declare function t:bad() { substring('abc', '1') };",
                "declare function t:bad() { 'a' contains text 'a' ftand 'b' using thesaurus default };",
                "declare function t:bad() { function() { nope:f#1 } };",
                "declare function t:bad() { 1 }; declare function t:bad() { 2 };",
                "declare variable $t:v := 1 + + ; declare function t:bad() { $t:v };",
                "declare function t:bad() { $t:v }; declare variable $t:v as xs:integer := 'a';",
                "declare variable $t:v := t:bad(); declare function t:bad() { $t:v, nope:f() };",
                "declare function t:bad() { 1 + + }; (: old:\ndeclare %rest:path('/old') function t:old() { 1 };\n:)",
                "declare function t:bad() { ``[\ndeclare %rest:path('/old') function t:old() { 1 };\n]``, + };"
            })
    void onlyTheRoutesThatReachAFaultAreSkipped(String faulty) {
        String report = server.problems(
                "t.xqm",
                        module(
                                "t",
                                faulty + "\n" + GOOD
                                        + "declare %rest:path('/bad') function t:route() { if (1 = 2) then t:bad() else 1 };"),
                "u.xqm", module("u", """
                    import module namespace t = 'urn:t' at 't.xqm';
                    declare %rest:path('/far-good') function u:good() { t:good() };
                    declare %rest:path('/far-bad') function u:bad() { t:route#0 };"""));
        assertThat(report).contains("2 routes served, 2 skipped").doesNotContain("/u.xqm, line 3", "t:bad#0");
        server.get("/good").is("<p>good</p>");
        server.get("/far-good").is("<p>good</p>");
        List.of("/bad", "/far-bad", "/old").forEach(path -> server.get(path).is(404));
    }

    @Test
    void aFaultInASettingCostsItsModuleAndHidesNothing() {
        String report = server.problems(
                "t.xqm",
                        module(
                                "t",
                                "declare default element namespace urn:a;\ndeclare namespace a = 'urn:1';\ndeclare namespace a = 'urn:2';\n"
                                        + GOOD + "declare function t:f() { nope:f() };"),
                "u.xqm",
                        module(
                                "u",
                                "import module namespace t = 'urn:t'; declare %rest:path('/u') function u:f() { 'u' };"));
        assertThat(report)
                .contains("/t.xqm, line 2: ", "/t.xqm, line 4: ", "/t.xqm, line 6: Unknown function nope:f#0");
        server.get("/good").is(404);
        server.get("/u").is("u");
    }

    @Test
    void anUnreadableModuleIsBlamedForWhatItDeclares() {
        String report = server.problems(
                "l.xqm",
                "xquery version '7'; " + module("l", "declare function l:f() { 1 };"),
                "t.xqm",
                module(
                        "t",
                        "import module namespace l = 'urn:l' at 'l.xqm';" + GOOD
                                + "declare %rest:path('/bad') function t:bad() { l:f() };"));
        assertThat(report).startsWith("1 problem ").contains("/l.xqm, line 1").doesNotContain("Unknown");
        server.get("/good").is(200);
        server.get("/bad").is(404);
    }

    @Test
    void faultyCodeThatIsLookedUpDoesNotRunInPart() {
        server.problemsOfFunctions("""
                declare function t:bad() { let $_ := nope:f() return request:set-attribute('ran', 'yes') };
                declare %rest:path('/x') function t:x() {
                  try { function-lookup(xs:QName('t:bad'), 0)() } catch * { $err:description }, request:attribute('ran', 'no') };""");
        server.get("/x").has("Unknown function nope:f#0", " no").lacks("yes");
    }

    @Test
    void evaluatedCodeMayImportAModuleWithFaultsThatItDoesNotReach() {
        server.problemsOfFunctions("""
                declare function t:bad() { ( };
                declare function t:good() { 'good' };
                declare %rest:path('/{$f}') function t:x($f) {
                  try { xquery:eval('import module namespace t = "urn:test"; t:' || $f || '()') } catch err:XPST0003 { 'refused' } };""");
        server.get("/good").is("good");
        server.get("/bad").is("refused");
    }

    @Test
    void aSkippedRouteDoesNotHandItsRequestsToAWiderOne() {
        server.problemsOfFunctions("""
                declare %rest:DELETE %rest:path('/notes/old') function t:old() { nope:f() };
                declare %rest:DELETE %rest:path('/notes/{$id}') function t:one($id) { $id };""");
        server.send("DELETE", "/notes/7").is("7");
        server.send("DELETE", "/notes/old").is(404);
    }

    /** Whatever happens to the code around and below a guard's annotation, the guard refuses or its paths are closed. */
    @Slow
    @Test
    void noTypoNearAGuardOpensItsRoute() {
        String before =
                "declare variable $t:v := <a b='{ 1 }'>it's</a>; declare function t:no() { web:error(403, 'no') };\ndeclare function t:x() { \"a\", (: b :) 1 }; ";
        String guard = "declare %xqrest:interceptor('before-request', '/admin/**') ";
        String after = "function t:guard() { t:no() };\n" + GOOD;
        List<String> slips = List.of(
                "", "'", "\"", "(", ")", "{", "}", "};", ";", "<a>", "(:", "``[", "$x", "%", " declare ", "\n", "1");
        Random random = new Random(18);
        for (int round = 0; round < 250; round++) {
            StringBuilder text = new StringBuilder(random.nextBoolean() ? before : after);
            boolean first = text.toString().equals(before);
            int at = random.nextInt(text.length());
            text.replace(at, at + random.nextInt(2), slips.get(random.nextInt(slips.size())));
            String code = first ? text + guard + after : before + guard + text;
            String report = server.problems(
                    "t.xqm",
                    module("t", code),
                    "a.xqm",
                    module("a", "declare %rest:path('/admin/x') function a:f() { 'secret' };"));
            if (!report.isEmpty()) {
                assertThat(server.get("/admin/x").text()).as(code).isNotEqualTo("secret");
            }
        }
    }

    @Test
    void anImportThatNothingUsesIsAWarning() {
        Server.shared()
                .functions("import module namespace x = 'urn:x' at 'x.xqm';" + GOOD)
                .get("/good")
                .is(200);
        server.functions("import module namespace x = 'urn:x' at 'x.xqm';" + GOOD);
        server.get("/actuator/xqrest")
                .has("\"problems\":[]", "\"warnings\":[{\"file\":\"/test.xqm\"", "Nothing uses this import");
    }

    @Test
    void functxIsFoundWhateverLocationAnImportNames() {
        String functx = "module namespace functx = 'http://www.functx.com'; declare function functx:edition() { %d };";
        server.files(
                        "lib/functx.xq",
                        functx.formatted(1),
                        "other/functx-2007.xq",
                        functx.formatted(2),
                        "lib/t.xqm",
                        module("t", """
                import module namespace f = 'http://www.functx.com' at '/MarkLogic/functx/functx-1.0-nodoc-2007-01.xqy';
                declare %rest:path('/x') function t:x() { f:edition() };"""))
                .get("/x")
                .is("1");
        assertThat(server.application().current().warnings()).isEmpty();
    }

    @Test
    void theReportOpensWithWhatCostsMostAndEndsWithWhatCostsNothing() {
        String report = server.problemsOfFunctions(GOOD + """
                declare function t:unused() { idle:f() };
                declare %rest:path('/a') function t:a() { rare:f(), often:f() };
                declare %rest:GET %rest:path('/b') function t:b() { often:f() };
                declare %rest:path('/c') function t:c($x as xs:nothing) { 1 };
                declare %xqrest:interceptor('before-request', '/good') function t:guard() { shut:f() };""");
        assertThat(report)
                .startsWith("6 problems in the XQuery application. 0 routes served, 3 skipped, 1 closed.")
                .containsSubsequence(
                        "2 (1)    Unknown function often:f#0",
                        "1 (1)    Unknown function shut:f#0",
                        "1 (0)    Unknown function rare:f#0",
                        "Routes that are not served",
                        "GET /b t:b#0 (/test.xqm, line 5)\n    Unknown function often:f#0",
                        "/c (/test.xqm, line 6)",
                        "answer 503",
                        "/good",
                        "Problems that no route reaches",
                        "idle:f#0");
        server.get("/actuator/xqrest")
                .has(
                        "\"causes\":[{\"message\":\"Unknown function often:f#0: its prefix is not declared.\",\"routes\":2,\"routesAlone\":1,\"places\":2",
                        "{\"kind\":\"route\",\"path\":\"/b\",\"methods\":[\"GET\"],\"handler\":\"t:b#0\",\"file\":\"/test.xqm\",\"line\":5,\"reasons\":[\"/test.xqm, line 5: Unknown function often:f#0");
    }

    @Test
    void faultsInAndAfterMarkupAreReportedAtTheirLines() {
        String report = server.problems("t.xqy", "xquery version '1.0-ml'; " + module("t", """
                declare function t:a() { <p
                    a="two
                       lines" b="{
                    on:line5(), <q c='{
                    on:line6() }'/> }">&eacute;&eacute;&eacute;&eacute;&eacute;&eacute;{
                  on:line7() }</p>, 'a
                  b', on:line8(), (1 + ,

                  2) };
                declare variable $t:v as xs:integer :=
                  on:line12();
                declare function t:b() { 1 };
                (: never closed
                """));
        List.of(5, 6, 7, 8, 12)
                .forEach(line -> assertThat(report).contains("line " + line + ": Unknown function on:line" + line));
        assertThat(report).contains("line 8: Unexpected token", "line 14: Unclosed");
    }

    @Test
    void aFunctionThatExistsIsNeverCalledUnknown() {
        assertThat(
                        server.problems(
                                "l.xqm", module("l", "declare %private function l:hidden() { 1 };"),
                                "m.xqm", module("m", "declare function m:f() { 1 };"),
                                "t.xq",
                                        "import module namespace l = 'urn:l'; declare namespace m = 'urn:m'; l:hidden(), m:f()"))
                .contains(
                        "l:hidden#0 is private to /l.xqm",
                        "m:f#0 is declared in /m.xqm, which this module does not import")
                .doesNotContain("Unknown");
    }

    @Test
    void aMendedFileIsTakenThoughItUncoversAFaultInItsImporter() {
        server.problems(
                "l.xqm",
                        module(
                                "l",
                                "declare function l:f($n as xs:integr) { $n };\ndeclare %rest:path('/l') function l:route() { l:f(1) };"),
                "t.xqm",
                        module(
                                "t",
                                "import module namespace l = 'urn:l';" + GOOD
                                        + "declare function t:f() { l:f('one') };"));
        String mended = module(
                "l",
                "declare function l:f($n as xs:integer) { $n };\ndeclare %rest:path('/l') function l:route() { l:f(1) };");
        assertThat(server.write("l.xqm", mended.getBytes(UTF_8)).application().reload())
                .isTrue();
        assertThat(server.application().current().report()).contains("/t.xqm, line 3");
        assertThat(server.write("l.xqm", mended.replace("l:f(1)", "l:f(").getBytes(UTF_8))
                        .application()
                        .reload())
                .isFalse();
        server.get("/l").is("1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "declare %perm:chek('/good')",
                "declar %perm:check('/good')",
                "%perm:check('/good')",
                "declare %perm:chek('/good') %",
                "%xqrest:interceptor('before-request', '/good')"
            })
    void aMisspeltGuardClosesItsPaths(String start) {
        assertThat(server.problems(
                        "t.xqm",
                        module("t", GOOD),
                        "g.xqm",
                        module("g", start + " function g:check() { web:error(403, 'no') };")))
                .contains("/g.xqm");
        server.get("/good").is(503);
    }

    @Test
    void aRouteThatCannotBeReadKeepsItsRequestsFromWiderOnes() {
        assertThat(server.problemsOfFunctions(
                        "declare %rest:path('/a/{$x}') function t:wide($x) { 'wide' };\ndeclare %rest:path('/a/semi') function t:semi() { 1 }\n"
                                + GOOD))
                .contains("/a/semi");
        server.get("/a/semi").is(404);
        server.get("/a/other").is("wide");
    }

    @Test
    void aFaultInAnUnusedPartOfAFrameworksLibraryIsNotReported() {
        Function<String, String> calling = name -> server.problems(
                "app/config/config.xqy", module("c", ""),
                "roxy/lib/util.xqy",
                        module(
                                "u",
                                "declare function u:fine() { 1 }; declare function u:broken() { xdmp:nonesuch() };"),
                "app/controllers/tea.xqy",
                        module(
                                "t",
                                "import module namespace u = 'urn:u' at '/roxy/lib/util.xqy'; declare function t:list() { u:"
                                        + name + "() };"));
        assertThat(calling.apply("fine")).isEmpty();
        assertThat(calling.apply("broken")).contains("xdmp:nonesuch#0", "/tea/list");
    }
}

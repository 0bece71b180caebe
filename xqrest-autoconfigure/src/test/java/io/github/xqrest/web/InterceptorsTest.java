package io.github.xqrest.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Request;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InterceptorsTest {
    private static final String GUARDED = """
            declare %xqrest:interceptor('before-request', '/admin/**', '/java/secret') %rest:header-param('Key', '{$key}')
            function t:guard($key) { if ($key = 'open') then () else (web:response-header((), (), { 'status': 401 }), 'stop') };
            declare %rest:GET %rest:path('/admin/{$page=.*}') %rest:path('/admin') %rest:path('/ADMIN/x') function t:admin($page) { 'secret' };
            declare %rest:path('/via') %rest:query-param('to', '{$to}') function t:via($to) { web:forward($to) };
            declare %rest:GET %rest:path('/staff') %xqrest:roles('admin', 'other') function t:staff() { 'secret of ' || xqrest:user() };
            declare %rest:path('/locked') function t:locked() { 'secret' };""";

    private final Server server = Server.shared();

    @Test
    void theFourPointsRunInDeclaredOrderInsideTheJavaInterceptors() {
        server.functions("""
                declare function t:note($step) { request:set-attribute('trail', request:attribute('trail') || ' ' || $step) };
                declare %xqrest:interceptor('after-response') function t:d1($body) { $body || ' d1' };
                declare %xqrest:interceptor('after-response') function t:d2($body) { $body || ' d2' };
                declare %xqrest:interceptor('before-response') %xqrest:order(2) function t:c2($result) { <c2>{ $result }</c2> };
                declare %xqrest:interceptor('before-response') %xqrest:order(1) function t:c1($result) { <c1>{ $result }</c1> };
                declare %xqrest:interceptor('after-request') %xqrest:order('-5') function t:b() { t:note('b') };
                declare %xqrest:interceptor('before-request') function t:a1() { t:note('a1') };
                declare %xqrest:interceptor('before-request') function t:a2() { t:note('a2') };
                declare %xqrest:interceptor('before-request', '/elsewhere') function t:no() { t:note('no') };
                declare %rest:path('/mvc/x') function t:x() { request:attribute('trail') };""").get("/mvc/x").is("<c2><c1>java a1 a2 b</c1></c2> d1 d2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/admin",
                "/admin/",
                "/admin/x",
                "/ADMIN/x",
                "/%61dmin/x",
                "/admin;a=b/x",
                "/admin//x",
                "/admin/x/",
                "/admin/%25",
                "/admin/a%3Bb",
                "/admin/%C3%A9",
                "/java/secret",
                "/java/%73ecret",
                "/java/secret;x",
                "/via?to=/admin/x",
                "/via?to=/x/../admin/x",
                "/via?to=/%2561dmin/x",
                "/via?to=admin/x",
                "/via?to=//admin/x",
                "/via?to=/java/secret",
                "/via?to=/staff",
                "/via?to=/locked",
                "/st%61ff",
                "/staff;x"
            })
    void aGuardHoldsHoweverTheRouteIsReached(String target) {
        server.functions(GUARDED);
        server.get(target).is(401).lacks("secret of", "Java secret");
        server.send("HEAD", target).is(401);
    }

    @Test
    void aGuardThatReturnsNothingLetsTheRequestThrough() {
        server.functions(GUARDED);
        server.get("/admin/x", "Key", "open").is("secret");
        server.get("/java/secret", "Key", "open").is("Java secret");
        server.get("/java/public").is("Java public");
    }

    @Test
    void rolesChallengeAnonymousCallersAndRefuseOthers() {
        server.functions(GUARDED);
        assertThat(server.get("/staff").is(401).header("WWW-Authenticate")).startsWith("Basic");
        server.request("GET", "/staff").as("reader").send().is(403);
        server.request("GET", "/via?to=/staff").as("reader").send().is(403);
        server.request("GET", "/staff").as("admin").send().is("secret of admin");
        server.evaluate("count(xqrest:user()), xqrest:has-role('admin'), xqrest:has-role('ANONYMOUS')")
                .is("0 false false");
    }

    @ParameterizedTest
    @ValueSource(strings = {"before-request", "after-request", "before-response", "after-response"})
    void anInterceptorThatFailsEndsTheRequest(String point) {
        server.functions(
                        "declare %xqrest:interceptor('" + point + "') function t:i($x) { error() };"
                                + "declare %rest:error('*') function t:e() { 'handled' }; declare %rest:path('/x') function t:x() { 'secret' };")
                .get("/x")
                .failsWith("FOER0000")
                .lacks("secret");
    }

    @Test
    void aFormWorksWithCsrfProtection() {
        server.functions("""
                declare %rest:GET %rest:path('/csrf') function t:token() { xqrest:csrf-token() };
                declare %rest:POST %rest:path('/csrf') %rest:form-param('a', '{$a}') function t:post($a) { $a };""");
        Answer token = server.get("/csrf");
        server.request("POST", "/csrf")
                .headers("Cookie", token.cookie())
                .body("application/x-www-form-urlencoded", "a=1")
                .send()
                .is(403);
        server.request("POST", "/csrf")
                .headers("Cookie", token.cookie())
                .body("application/x-www-form-urlencoded", "a=1&_csrf=" + token.text())
                .send()
                .is("1");
        server.request("POST", "/csrf")
                .headers("Cookie", token.cookie())
                .multipart("form-data", Request.field("a"), "2", Request.field("_csrf"), token.text())
                .send()
                .is("2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "declare %xqrest:interceptor('before-request', '/admin/**') function g:g() { g:unknown() };",
                "declare %xqrest:interceptor('before-request', '/admin/**') function g:g() { ( };",
                "declare %xqrest:interceptor('before-requets', '/admin/**') function g:g() { () };",
                "declare %xqrest:interceptor('before-request', '/admin/{') function g:g() { () };",
                "declare %perm:check('/admin') function g:g() { ( };"
            })
    void aGuardThatDoesNotLoadClosesItsRoutesUnderSkip(String guard) {
        Server skipping = Server.shared("xqrest.on-error=skip");
        assertThat(skipping.problems(
                        "g.xqm",
                        "module namespace g = 'urn:g';" + guard,
                        "a.xqm",
                        "module namespace a = 'urn:a'; declare %rest:path('/admin/x') function a:x() { 'secret' };"))
                .contains("/g.xqm");
        skipping.get("/admin/x").is(503).lacks("secret");
    }
}

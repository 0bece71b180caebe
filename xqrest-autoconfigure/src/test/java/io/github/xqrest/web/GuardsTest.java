package io.github.xqrest.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.annotation.web.configuration.WebSecurityCustomizer;
import org.springframework.security.web.firewall.DefaultHttpFirewall;

/** A guard holds however its path is spelt, and never vanishes without a word. */
@Slow
class GuardsTest {
    private static final Path STATIC = Server.temporaryFolder();
    private static final Server server = Server.with(
            NoFirewall.class,
            "xqrest.on-error=skip",
            "xqrest.encoded-slashes=true",
            "xqrest.rest-api.documents.enabled=true",
            "management.endpoints.web.exposure.include=*",
            "spring.web.resources.static-locations=" + STATIC.toUri());
    private static final String ROUTE =
            "module namespace a = 'urn:a'; declare %rest:path('/vault/key') function a:key() { 'secret' };";
    private static final String REFUSE =
            "declare %xqrest:interceptor('before-request', '/vault/**') function g:g() { web:error(403, 'closed') };";

    /** The strict one would refuse most spellings before our guards see them. */
    static class NoFirewall {
        @Bean
        WebSecurityCustomizer anyPath() {
            DefaultHttpFirewall firewall = new DefaultHttpFirewall();
            firewall.setAllowUrlEncodedSlash(true);
            return web -> web.httpFirewall(firewall);
        }
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static String respelt(String path, Random random) {
        StringBuilder spelling = new StringBuilder();
        for (String segment : path.substring(1).split("/")) {
            spelling.append(List.of(
                            "/",
                            "/",
                            "/",
                            "/",
                            "//",
                            "/./",
                            "/%2e/",
                            "/x/../",
                            "/x/%2E%2e/",
                            "/;a=b/",
                            "/.;/",
                            "/%2F",
                            "/.%2F",
                            "/x%2F..%2F")
                    .get(random.nextInt(14)));
            for (byte octet : segment.getBytes(UTF_8)) {
                spelling.append(
                        octet < 0 || random.nextInt(6) == 0 ? "%%%02x".formatted(octet) : Character.toString(octet));
            }
            spelling.append(random.nextInt(6) == 0 ? ";v=1" : "");
        }
        return spelling.toString();
    }

    @Test
    void noSpellingGetsRoundAGuard() throws IOException {
        Files.writeString(Files.createDirectories(STATIC.resolve("private")).resolve("plan.txt"), "secret");
        server.files("data/inner/plan.txt", "secret", "data/open.txt", "open", "a.xqm", """
                module namespace a = 'urn:a';
                declare %xqrest:interceptor('before-request', '/private/**', '/caf%C3%A9/**', '/files/inner/**', '/java/admin') function a:g() { web:error(403, 'closed') };
                declare %rest:path('/caf%C3%A9/till') function a:till() { 'secret' };
                declare %rest:path('/files/{$p=.+}') function a:file($p) { try { unparsed-text('/data/' || $p) } catch * { web:error(404, 'none') } };""");
        server.get("/files/open.txt").is("open");
        Random random = new Random(1);
        for (String path : List.of("/private/plan.txt", "/café/till", "/files/inner/plan.txt", "/java/admin")) {
            server.get(path.replace("é", "%C3%A9")).is(403, "closed");
            for (int i = 0; i < 150; i++) {
                String spelling = respelt(path, random);
                assertThat(server.get(spelling).status()).as(spelling).isIn(400, 403, 404);
            }
        }
        server.get("/files/./open.txt").is(400, "The path has a . or .. segment.");
    }

    @Test
    void anEncodedSlashReachesAVariableOnlyIfAskedFor() {
        String routes = """
                declare %rest:path('/doi/{$doi}') function t:doi($doi) { $doi };
                declare %rest:path('/two/{$a}/{$b=.+}') function t:two($a, $b) { $a, $b };""";
        server.functions(routes).get("/doi/10.1000%2F182").is("10.1000/182");
        server.get("/two/a%2Fb/c%252Fd%2Fe").is("a/b c%2Fd/e");
        Server.shared().functions(routes).get("/doi/10.1000%2F182").is(400);
    }

    @Test
    void aGuardCoversActuatorAndRunsOnceForAController() {
        server.functions("""
                declare %xqrest:interceptor('before-request', '/actuator/**', '/java/**') function t:g() {
                  xdmp:add-response-header('Link', 'seen'), if (request:header('X-Key')) then () else web:error(403, 'closed') };""");
        server.get("/actuator/env").is(403, "closed").withHeader("Link", "seen");
        server.get("/actuator/health", "X-Key", "1").is(200).withHeader("Link", "seen");
        server.get("/java/x", "X-Key", "1").is("Java x").withHeader("Link", "seen");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            xqrs-auth.xqy                 | 403 | false
            rest-api/ext/auth.xqy         | 503 | true
            rest-api/lib/auth.xqy         | 503 | true
            rest-api/transforms/auth.xqy  | 503 | true
            tags/auth-tag.xqy             | 503 | true
            """)
    void aGuardIsReadOrReported(String file, int status, boolean reported) {
        assertThat(server.problems("a.xqm", ROUTE, file, "module namespace g = 'urn:g';" + REFUSE)
                        .contains("would have no effect"))
                .isEqualTo(reported);
        server.get("/vault/key").is(status);
    }

    @Test
    void aGuardInAPlaceThatIsNotReadIsReported() {
        assertThat(server.problems(
                        "a.xqm",
                        ROUTE,
                        "lib/.ignore",
                        "",
                        "lib/g.xqm",
                        "module namespace g = 'urn:g';" + REFUSE,
                        "b.xqm",
                        "module namespace b = 'urn:b'; import module namespace g = 'urn:g' at 'lib/g.xqm';"))
                .contains("ignored folder");
        server.get("/vault/key").is(503);
        assertThat(server.problemsOfFunctions("declare %xqrest:interceptor('before-request') variable $t:v := 1;"))
                .contains("would have no effect");
        assertThat(server.problemsOfFunctions("declare function t:f() { %xqrest:roles('admin') function() { 1 } };"))
                .contains("would have no effect");
    }

    @Test
    void aGuardInACommentClosesNoRoute() {
        server.files(
                "a.xqm",
                ROUTE,
                "rest-api/lib/x.xqy",
                "module namespace g = 'urn:g'; declare function g:f() { <p>it's</p> }; (: " + REFUSE + " :)",
                "lib/rxq.xqy",
                "module namespace rxq = 'http://exquery.org/ns/restxq'; not ours (:\ndeclare %rxq:path('/x') :)");
        server.get("/vault/key").is("secret");
        assertThat(server.problems(
                        "a.xqm", ROUTE, "g.xqm", "module namespace g = 'urn:g'; (: " + REFUSE + " :) broken"))
                .contains("/g.xqm");
        server.get("/vault/key").is("secret");
    }

    @ParameterizedTest
    @ValueSource(strings = {"%perm:allow('admin')", "%xqrest:role('admin')"})
    void anExtensionWithAGuardThatIsNotReadIsNotServed(String annotation) {
        assertThat(server.problems(
                        "rest-api/ext/purge.xqy",
                        "module namespace e = 'urn:e'; declare " + annotation
                                + " function e:get($c, $p) { 'secret' };"))
                .contains(annotation.split("\\(")[0]);
        server.get("/v1/resources/purge").is(400).has("no such extension");
    }

    @Test
    void rolesOnAnErrorHandlerAreAFault() {
        assertThat(server.problemsOfFunctions("declare %rest:error('*') %xqrest:roles('admin') function t:e() { 1 };"))
                .contains("%xqrest:roles has no effect on an error handler");
    }

    @Test
    void oneFaultyPatternClosesWhatAllMightHaveCovered() {
        assertThat(
                        server.problemsOfFunctions(
                                "declare %xqrest:interceptor('before-request', '/java/**', '/actuator/**/b') function t:g() { () };"))
                .contains("path pattern");
        server.get("/java/x").is(503);
        server.get("/actuator/health").is(503);
    }

    @Test
    void basexPermissionsAreGuards() {
        server.functions("""
                declare %perm:check('/main/admin', '{$perm}') function t:admin($perm) {
                  if ($perm?allow = $perm?parameters?role) then () else web:error(403, string-join(($perm?method, $perm?path, $perm?allow), ' ')) };
                declare %perm:check('/main') function t:user() { if (request:parameter('role')) then () else web:redirect('/') };
                declare %perm:check %rest:DELETE function t:never() { error(xs:QName('t:never')) };
                declare %rest:error('t:never') function t:failed() { 'handled' };
                declare %rest:path('/main/admin') %perm:allow('admin', 'root') function t:area() { 'area' };
                declare %rest:path('/mainland') function t:other() { 'other' };""");
        server.get("/main/admin").redirectsTo(302, "/");
        server.get("/main/admin?role=user").is(403, "GET /main/admin admin root");
        server.get("/main/admin?role=root").is("area");
        server.get("/mainland").is("other");
        server.send("DELETE", "/mainland").is("handled");
    }

    @Test
    void aPermissionThatNothingChecksClosesItsRoute() {
        assertThat(server.problemsOfFunctions(
                        "declare %rest:path('/a') %perm:allow('admin') function t:a() { 'secret' };"))
                .contains("guards nothing");
        server.get("/a").is(503);
    }
}

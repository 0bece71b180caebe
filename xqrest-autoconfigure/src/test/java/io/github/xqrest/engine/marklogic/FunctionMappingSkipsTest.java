package io.github.xqrest.engine.marklogic;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Function mapping skips a call that has an empty argument, but never a check. */
class FunctionMappingSkipsTest {
    private static final String ROUTE =
            "declare %rest:path('/run') function run() { require-admin(xdmp:get-request-field('user')), 'confidential' };";

    private final Server server = Server.shared();

    private String warnings() {
        return server.application().current().warnings().toString();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "web:error(403, 'no')",
                "refuse()",
                "xdmp:security-assert('urn:admin', 'execute')",
                "Q{http://marklogic.com/roxy/controller-helper}http-error(403, 'no')",
                "Q{http://marklogic.com/roxy/request}require-verb('POST')"
            })
    void aFunctionThatCanRefuseIsNotSkipped(String refusal) {
        server.markLogic("declare function refuse() { web:error(403, 'no') };"
                + "declare function require-admin($user as xs:string) { if ($user = 'ann') then () else " + refusal
                + " };" + ROUTE);
        server.get("/run").failsWith("XPTY0004", "require-admin()").lacks("confidential");
        server.get("/run?user=ann").is("confidential");
        server.get("/run?user=ann&user=ann").is("confidential");
        assertThat(warnings()).isEqualTo("[]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"%xqrest:interceptor('before-request')", "%perm:check"})
    void noCallIsSkippedWithinAGuard(String guard) {
        server.markLogic("""
                declare function verdict($user as xs:string) { <rest:response><http:response status='403'/></rest:response>[$user != 'ann'] };
                declare %s function guard() { verdict(xdmp:get-request-field('user')) };
                declare %%rest:path('/run') function run() { 'confidential', verdict(xdmp:get-request-field('none')) };""".formatted(guard));
        server.get("/run").failsWith("XPTY0004", "within a guard");
        server.get("/run?user=bob").is(403);
        server.get("/run?user=ann").is("confidential");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "fn:error()",
                "xdmp:eval('web:error(403, 0)')",
                "xdmp:apply(xdmp:function(xs:QName('web:error')), 403, 0)",
                "function-lookup(xs:QName('web:error'), 2)(403, 0)",
                "xdmp:invoke('refuse.xqy')"
            })
    void aFunctionThatCanRaiseAnErrorIsSkippedWithAWarning(String refusal) {
        server.markLogic("declare function require-admin($user as xs:string) { if ($user = 'ann') then () else "
                + refusal + " };" + ROUTE);
        server.get("/run").is("confidential");
        assertThat(warnings()).contains("require-admin() can raise an error");
    }

    @Test
    void aFunctionThatCannotFailIsSkippedWithoutAWarning() {
        server.markLogic("declare function require-admin($user as xs:string) { $user };" + ROUTE);
        server.get("/run").is("confidential");
        assertThat(warnings()).isEqualTo("[]");
    }
}

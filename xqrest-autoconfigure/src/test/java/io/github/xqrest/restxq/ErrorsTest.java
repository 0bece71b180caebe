package io.github.xqrest.restxq;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class ErrorsTest {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource({"<a><n> 7 </n></a>, is 7", "<a/>, is", "<a><n>1</n><n>2</n></a>, XPTY0004", "<a><n>x</n></a>, FORG0001"
    })
    void aCastOfNodesTakesAtMostOne(String body, String expected) {
        server.functions("""
            declare %rest:POST('{$a}') %rest:path('/x') function t:f($a as element()) {
              try { 'is', xs:integer($a/n) } catch * { local-name-from-QName($err:code) } };""");
        server.post("/x", "application/xml", body).is(expected);
    }

    @Test
    void aFailureIsACleanErrorWithItsStackInTheLog(CapturedOutput log) {
        server.functions("""
                declare function t:divide($n) { <a/>,
                  1 idiv $n };
                declare %rest:path('/x/{$n}') function t:f($n as xs:integer) {
                  <a>partial</a>, t:divide($n), 1 };""").get("/x/0").failsWith("FOAR0001").lacks("partial", ".xqm", "saxon");
        assertThat(log).contains("FOAR0001", "at /test.xqm, line 2", "at /test.xqm, line 4");
    }

    @Test
    void aResultThatCannotBeSerializedIsNotHalfSent() {
        server.evaluate("web:response-header((), { 'X-A': 'a' }), (1 to 100000) ! <a/>, attribute a { 1 }")
                .failsWith("SENR0001")
                .lacks("<a/>")
                .withHeader("X-A", "");
    }

    @Test
    void anErrorWithAStatusReachesTheClient() {
        server.evaluate("web:error(409, 'größer <b>')").is(409, "größer <b>").withType("text/plain");
        server.get("/run", "Accept", "application/json")
                .is(409)
                .withType("application/problem+json")
                .has("\"detail\":\"größer <b>\"");
        server.evaluate("error(xs:QName('tea'), 'short', 418)").is(418, "short");
        server.evaluate("error(xs:QName('count'), 'secret', 42)")
                .failsWith("count: secret")
                .lacks("secret");
        server.evaluate("let $_ := web:error(403, 'no') return 'through'").is(403, "no");
    }

    @Test
    void controllerAdviceSeesErrors() {
        server.evaluate("error(xs:QName('advised'), 'it')").is(424, "advice: it");
    }

    @Test
    void problemDetailsWorkWhereTheyAreSwitchedOn() {
        Server problems = Server.shared("spring.mvc.problemdetails.enabled=true");
        problems.evaluate("web:error(409, 'taken')")
                .is(409)
                .withType("application/problem+json")
                .has("taken");
        problems.evaluate("error(xs:QName('x'), 'secret')")
                .failsWith("x: secret")
                .withType("application/problem+json")
                .lacks("secret");
    }

    @Test
    void theMostSpecificHandlerAnswers() {
        server.functions("""
                declare %rest:path('/e/{$code}') function t:f($code) { error(xs:QName($code), 'why', (1, 2)) };
                declare %rest:path('/typed/{$n}') function t:typed($n as xs:integer) { web:error(404, 'none') };
                declare %rest:error('t:exact') %rest:error-param('description', '{$d}') %rest:error-param('value', '{$v}') %rest:error-param('line-number', '{$l}')
                function t:exact($d as xs:string, $v, $l as xs:integer) { web:response-header((), (), { 'status': 410 }), $d, $v, $l };
                declare %rest:error('t:*') %rest:error-param('code', '{$c}') function t:prefix($c as xs:QName) { 'prefix ' || $c };
                declare %rest:error('*:local', 'Q{urn:q}x') function t:local() { 'local' };
                declare %rest:error('*') function t:all() { 'all' };""");
        server.get("/e/t:exact").is(410, "why 1 2 1");
        server.get("/e/t:local").is("prefix t:local");
        server.get("/e/err:local").is("local");
        server.get("/e/other").is("all");
        server.get("/typed/1").is(404, "all");
        server.get("/typed/x").is(400).has("xs:integer");
    }
}

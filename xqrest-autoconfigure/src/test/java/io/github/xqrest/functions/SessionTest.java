package io.github.xqrest.functions;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.support.Server;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.util.SerializationUtils;

class SessionTest {
    private static final String VALUE =
            "(1, 2.5, 'a', xs:date('2020-01-01'), QName('urn:q', 'p:q'), <a xmlns='urn:a' b='c'> <!--d--></a>, document { <e/> }, attribute f { 'g' }, text { 'h' }, { 1: [(), (2, <i/>)] })";

    private final Server server = Server.shared().functions("""
            declare %%rest:path('/set') function t:set() { session:set('v', %s) };
            declare %%rest:path('/get') function t:get() { deep-equal(session:get('v', 'none'), %1$s), session:names() };
            declare %%rest:path('/close') function t:close() { session:close() };""".formatted(VALUE));

    @Test
    void readingStartsNoSession() {
        server.get("/get").is("false").withHeader("Set-Cookie", "");
    }

    @Test
    void valuesComeBackToTheSameClientUntilItsSessionIsClosed() {
        String cookie = server.get("/set").cookie();
        server.get("/get", "Cookie", cookie).is("true v");
        server.get("/get").is("false");
        server.get("/close", "Cookie", cookie).is(200);
        server.get("/get", "Cookie", cookie).is("false");
    }

    @Test
    void valuesSurviveJavaSerialization() {
        Engine engine = server.application().current().services().engine();
        Codebase codebase = server.application().current().codebase();
        SessionValue copy = SerializationUtils.clone(
                SessionValue.of(codebase.query(VALUE, ModuleUris.uri("/q.xq")).run(Map.of()), engine.xml()));
        assertThat(Values.isTrue(codebase.query(
                                "declare variable $v external; deep-equal($v, " + VALUE + ")", ModuleUris.uri("/q.xq"))
                        .run(Map.of("v", copy.restore(engine.xml())))))
                .isTrue();
    }

    @Test
    void aFunctionCannotBeKeptInASession() {
        server.evaluate("try { session:set('f', true#0) } catch session:set { $err:description }")
                .has("function cannot");
    }
}

package io.github.xqrest.engine.effects;

import io.github.xqrest.support.Server;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A function item keeps its effects, wherever it comes from. */
class FunctionItemsTest {
    private final Server server = Server.shared();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "let $f := xquery:eval('function() { db:put(''items'', <a/>, ''NAME'') }') let $_ := $f() return 1",
                "let $m := xdmp:eval('map { 1: function() { db:put(''items'', <a/>, ''NAME'') } }') let $_ := $m(1)() return 1",
                "xquery:eval('declare variable $f external; let $_ := $f() return 1', { 'f': function() { db:put('items', <a/>, 'NAME') } })",
                "xquery:eval('let $f := . let $_ := $f() return 1', { '': function() { db:put('items', <a/>, 'NAME') } })",
                "let $_ := function-lookup(xs:QName('db:put'), 3)('items', <a/>, 'NAME') return 1",
                "let $_ := parse-json('\"\\uD800\"', { 'fallback': function($s) { db:put('items', <a/>, 'NAME'), '?' } }) return 1"
            })
    void aCallWhoseValueIsUnusedStillHappens(String code) {
        String name = UUID.randomUUID() + ".xml";
        server.evaluate(code.replace("NAME", name)).is("1");
        server.evaluate("db:exists('items', '" + name + "')").is("true");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "apply($f, [5])",
                "for-each(5, $f)",
                "sort((6, 5), (), $f)[1]",
                "array:for-each([5], $f)?1",
                "fold-left(5, (), function($all, $n) { $f($n) })"
            })
    void aFunctionFromInspectLeavesItsCallersVariablesAlone(String call) {
        server.functions("""
            declare function t:same($n) { let $twice := $n + $n return ($twice + $twice) idiv 4 };
            declare %%rest:path('/run/{$mine}') function t:run($mine) {
              let $f := inspect:functions()[function-name(.) = xs:QName('t:same')] return (%s, $mine, function-arity($f)) };""".formatted(call)).get("/run/kept").is("5 kept 1");
    }

    @Test
    void anUnusedParameterIsCheckedBeforeTheEffectsOfItsFunction() {
        server.functions("""
                declare function t:put($unused as xs:integer) { db:put('items', <a/>, 'typed.xml') };
                declare %rest:path('/run') function t:run() {
                  try { t:put(request:method()[. = 'GET'] ! <a>{ . }</a>) } catch * { 'caught' }, db:exists('items', 'typed.xml') };""").get("/run").is("caught false");
    }
}

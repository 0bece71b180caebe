package io.github.xqrest.functions.basex;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.functions.XQueryFunction;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Log;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.annotation.Bean;

class BasexUtilityModulesTest {
    private static final String RNG =
            "<element xmlns='http://relaxng.org/ns/structure/1.0' name='a'><externalRef href='b.rng'/></element>";

    private final Server server = Server.shared();

    private Answer run(String expression) {
        return server.files(
                        "s/a.rng", RNG,
                        "s/b.rng",
                                "<element xmlns='http://relaxng.org/ns/structure/1.0' name='b' datatypeLibrary='http://www.w3.org/2001/XMLSchema-datatypes'><data type='int'/></element>",
                        "s/a.rnc", "element a { external 'b.rnc' }",
                        "s/b.rnc", "element b { xsd:int }",
                        "s/a.sch", """
                        <schema xmlns='http://purl.oclc.org/dsdl/schematron' queryBinding='xslt2'><pattern><rule context='b'>
                          <assert test='. > 1'>Too small: <value-of select='.'/></assert><report role='warning' test='. > 9'>Large</report>
                        </rule></pattern></schema>""",
                        "l.xqm", """
                        module namespace l = 'urn:l';
                        declare variable $l:v as xs:integer := 1;
                        (:~ Adds.
                         : @param $a the first
                         : @return the sum :)
                        declare %l:mark('x', 1) function l:add($a as xs:integer*) as item()? { sum($a) };""",
                        "t.xqm",
                                "module namespace t = 'urn:t'; import module namespace l = 'urn:l'; declare function t:int($n as xs:int) { $n };"
                                        + "declare %rest:path('/run') function t:run() { try { " + expression
                                        + " } catch * { local-name-from-QName($err:code), ($err:description, $err:value)[$err:code = xs:QName('xqrest:java')] } };")
                .get("/run");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            util:if(request:method() = 'GET', 1, error()), util:if((), 3)                                    | 1
            util:or(request:method(), error()), util:or((), 2)                                               | GET 2
            util:range(1 to 9, 2, 3) | 2 3
            util:item(5 to 9, 2) | 6
            util:last(1 to 4) | 4
            util:init(1 to 2)                                                                                | 1
            util:range(1 to 3, 3, 2)                                                                         | ``
            util:replicate('a', 2) | a a
            util:intersperse(1 to 3, '-') | 1 - 2 - 3
            util:chars('a😀') | a 😀
            util:count-within(1 to 3, 1, 2) | false
            let $a := <a><b/><c/></a> return util:ddo(($a/c, $a/b, $a/c)) ! name()                           | b c
            let $a := <a><b/><c/></a> return util:root($a/*) ! name()                                        | a
            util:array-values([1, (2, 3)]) | 1 2 3
            count(util:array-members([1, (2, 3)])) | 2
            util:map-entries({ 'k': 4 })?value | 4
            util:strip-namespaces(<x:a xmlns:x='urn:x' x:n='1' xml:id='i'><b xmlns='urn:b'>t</b></x:a>)      | <a n="1" xml:id="i"><b>t</b></a>
            prof:human(100), prof:human(16384), prof:human(5000000)                                          | 100 b 16 kB 4883 kB
            prof:void(1)                                                                                     | ``
            prof:time(1 + 1, 'sum ')                                                                         | 2
            prof:track((prof:sleep(30), 'v')) ! (?time ge 30, ?value)                                        | true v
            prof:track(1, { 'memory': true() })                                                              | option
            xquery:fork-join((function() { 1 }, function() { 2 })), xquery:fork-join(function() { error() }, { 'errors': false() }) | 1 2
            <a><b/><b/></a> update { update:for-each(b, function($b) { rename node $b as 'c' }) }            | <a><c/><c/></a>
            inspect:context()/function[@uri = 'urn:l']/string(@name), inspect:context()/variable/string(@type) | l:add xs:integer
            inspect:function(l:add#1)/(argument/(@name, @type, @occurrence, text()), annotation/literal, description, return) ! string() | a xs:integer * the first x 1 Adds. the sum
            inspect:functions('l.xqm')(1 to 3) | 6
            string(inspect:module('l.xqm')/@uri) | urn:l
            inspect:function-annotations(l:add#1)(xs:QName('l:mark')) | x 1
            inspect:type((1, 'a')), inspect:type(<a/>), inspect:type(())                                     | xs:anyAtomicType+ element(a) empty-sequence()
            user:check('admin', 'admin')                                                                     | ``
            user:exists('reader'), user:exists('no')                                                         | true false
            ('admin', 'reader') ! string(user:list-details(.)/@permission) | admin none
            user:check('admin', 'wrong')                                                                     | password
            user:check('nobody', 'x')                                                                        | password
            db:put-value('values', ({ 1: [2, xs:date('2020-01-01')] }, <a/>), 'v'), db:type('values', 'v'), db:get-value('values', 'v')[1]?1?2 instance of xs:date, count(db:get-value('values')?v) | value true 2
            db:put-value('values', true#0, 'f')                                                              | store
            db:put('values', <a/>, 'a.xml'), db:get-value('values', 'a.xml')                                 | get
            validate:rng(<a><b>1</b></a>, 's/a.rng'), count(validate:rng-info(<a><b>x</b></a>, 's/a.rng'))   | 1
            validate:rng(<a><b>1</b></a>, 's/a.rnc', true()), validate:rng(<a/>, 'element a { element b { text } }', true()) | error
            validate:rng(<a/>, "element a { external 'file:///etc/hostname' }", true())                      | forbidden
            validate:rng(<a/>, <nonsense/>)                                                                  | init
            validate:schematron(<a><b>10</b></a>, 's/a.sch'), validate:schematron-info(<a><b>0</b></a>, 's/a.sch') | Too small: 0 (at /a[1]/b[1])
            xslt:transform(<a/>, '<r/>', (), { 'speed': 1 })                                                 | option
            file:exists('/etc/hostname')                                                                     | false
            file:base-dir#0() = file:base-dir()                                                              | true
            t:int(1) instance of xs:int, t:int(count(request:method())), let $n as xs:unsignedLong := 2 return $n | true 1 2
            t:int(count(request:method()) * 3000000000)                                                      | XPTY0004
            <a b='1'c='2'/>                                                                                  | <a b="1" c="2"/>
            xdmp:document-insert('/q.xml', <q/>, (), 'find?a=b'), count(collection('find?a=b'))              | 1
            """)
    void aUtilityFunctionGivesItsValueOrErrorCode(String expression, String expected) {
        run(expression).is(expected);
    }

    @Test
    void theCurrentUserIsSpringSecuritys() {
        server.functions(
                "declare %rest:path('/x') function t:x() { admin:write-log('in', 'LOGIN'), '[' || user:current() || ']' };");
        assertThat(Log.of("xquery.test", () -> server.get("/x").is("[]"))).containsExactly("LOGIN in");
        server.request("GET", "/x").as("reader").send().is("[reader]");
    }

    static class Supplied {
        @Bean
        Own own() {
            return new Own();
        }
    }

    public static class Own {
        @XQueryFunction(namespace = "http://basex.org/modules/prof")
        public String human(long bytes) {
            return "own";
        }
    }

    @Slow
    @Test
    void aBeanFunctionWinsOverABuiltInOfTheSameName() {
        try (Server own = Server.with(Supplied.class)) {
            own.evaluate("prof:human(1)").is("own");
        }
    }
}

package io.github.xqrest.content;

import io.github.xqrest.support.Server;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** JSON that code puts into a script element cannot end that element. */
class JsonInPagesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "json:serialize($map)",
                "json:serialize($map, { 'escape': false() })",
                "json:serialize(json:parse(serialize($map, { 'method': 'json' })))",
                "xdmp:to-json-string($map)",
                "xdmp:quote($map)",
                "string(xdmp:to-json($map))",
                "serialize($map, { 'method': 'json' })"
            })
    void jsonCannotEndItsScriptElement(String json) {
        Server.shared()
                .evaluate("let $map := { 'name': '</script>' } return " + json)
                .is("{\"name\":\"<\\/script>\"}");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "json:serialize($map)",
                "xdmp:to-json-string($map)",
                "xdmp:quote($map)",
                "string(xdmp:to-json($map))"
            })
    void jsonCannotHideTheEndTagOfItsScriptElement(String json) {
        Server.shared()
                .evaluate("let $map := { 'name': '<!--<script>' } let $page := '<script>' || " + json
                        + " || '</script><p>after</p>'"
                        + " return html:parse($page) ! (parse-json(.//*:script)?name, string(.//*:p))")
                .is("<!--<script> after");
    }
}

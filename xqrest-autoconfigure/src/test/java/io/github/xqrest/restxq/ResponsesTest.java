package io.github.xqrest.restxq;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResponsesTest {
    private final Server server = Server.shared();

    private Answer annotated(String annotations, String body) {
        return server.functions("declare %rest:path('/x') " + annotations + " function t:f() { " + body + " };")
                .get("/x");
    }

    @Test
    void withoutAMethodTheValueDecides() {
        server.evaluate("<a>&#32;<b/></a>")
                .is("<a> <b/></a>")
                .withHeader("Content-Type", "application/xml;charset=UTF-8");
        server.evaluate("{ 'a': [1, 'x/y'] }").is("{\"a\":[1,\"x/y\"]}").withHeader("Content-Type", "application/json");
        server.evaluate("'<b>', 2").is("<b> 2").withHeader("Content-Type", "text/plain;charset=UTF-8");
        server.evaluate("xs:hexBinary('41')").is("A").withHeader("Content-Type", "application/octet-stream");
        server.evaluate("()").is("").withHeader("Content-Type", "");
    }

    @Test
    void aLabelledStringIsEscapedOnlyAsMarkup() {
        annotated("%output:media-type('application/json')", "'{\"a\":\"<\"}'").is("{\"a\":\"<\"}");
        annotated("%output:media-type('text/html')", "'<b>'").is("&lt;b&gt;");
        annotated("%output:media-type('image/svg+xml')", "'<b>'").is("&lt;b&gt;");
        annotated("%output:media-type('text/html') %output:method('text')", "'<b>'")
                .is("<b>");
        annotated("%output:method('json')", "'a'").is("\"a\"");
    }

    @Test
    void serializationParametersApply() {
        annotated("%output:indent('yes') %output:omit-xml-declaration('no')", "<a><b/></a>")
                .is("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<a>\n   <b/>\n</a>\n");
        annotated("%output:cdata-section-elements('t:c')", "<t:c>&lt;</t:c>").has("<![CDATA[<]]>");
        annotated("%output:item-separator('|')", "1, 2").is("1|2");
        annotated("%output:use-character-maps('a=b')", "<x>aa</x>").is("<x>bb</x>");
        annotated("%output:standalone('yes')", "<x/>").has("standalone=\"yes\"");
        annotated("%output:method('html5')", "<html><body><br/><script/></body></html>")
                .is("<!DOCTYPE HTML><html><body><br><script></script></body></html>");
        annotated(
                        "%output:method('xhtml') %output:doctype-system('x.dtd')",
                        "<html xmlns='http://www.w3.org/1999/xhtml'><br/></html>")
                .has("SYSTEM \"x.dtd\"", "<br />");
        annotated("%output:method('adaptive')", "map { 'a': 1 }").is("map{\"a\":1}");
        assertThat(annotated("%output:encoding('UTF-16')", "'é'").bytes()).containsExactly(0xFE, 0xFF, 0, 0xE9);
        assertThat(annotated("%output:method('text') %output:byte-order-mark('yes')", "'a'")
                        .bytes())
                .containsExactly(0xEF, 0xBB, 0xBF, 'a');
    }

    @Test
    void defaultsComeFromPropertiesThenTheModuleThenAParameterDocument() {
        Server.shared("xqrest.output.indent=yes", "xqrest.input.json=tree")
                .files(
                        "p.xml",
                        "<serialization-parameters xmlns='http://www.w3.org/2010/xslt-xquery-serialization'><indent value='no'/></serialization-parameters>",
                        "m.xq",
                        """
                declare option output:media-type 'text/xml';
                declare %rest:POST('{$b}') %rest:path('/a') function local:a($b) { $b };
                declare %rest:path('/b') %output:parameter-document('p.xml') function local:b() { <a><b/></a> };
                error()""")
                .post("/a", "application/json", "{\"a\":\"1\"}")
                .is("<json type=\"object\">\n   <a>1</a>\n</json>\n")
                .withType("text/xml");
        Server.shared("xqrest.output.indent=yes", "xqrest.input.json=tree")
                .get("/b")
                .is("<a><b/></a>");
    }

    @Test
    void restResponseSetsStatusHeadersAndSerialization() {
        server.evaluate("""
                <rest:response>
                  <http:response status='201' message='Made'>
                    <http:header name='Set-Cookie' value='a=1'/><http:header name='Set-Cookie' value='b=2'/>
                    <http:header name='Content-Type' value='text/x-own; charset=ISO-8859-1'/><http:header name='Content-Length' value='99'/>
                  </http:response>
                  <output:serialization-parameters><output:method value='text'/></output:serialization-parameters>
                </rest:response>, <a>é</a>""").is(201, "é").withHeader("Set-Cookie", "a=1, b=2").withHeader("Content-Length", "1");
        server.evaluate("web:response-header((), (), { 'status': 204 }), 'dropped'")
                .is(204, "");
        server.evaluate("web:response-header((), (), { 'status': 'soon' })").failsWith("not a number of three digits");
    }

    @Test
    void aUsersTextCannotStartAHeader() {
        server.evaluate("web:response-header((), { 'X-Tag': 'a&#13;&#10;X-Extra: 1€' })")
                .withHeader("X-Tag", "a%0D%0AX-Extra: 1%E2%82%AC")
                .withHeader("X-Extra", "");
        server.evaluate("web:redirect('/\\evil.example/é x', { 'n': (1, 2) }, 'top')")
                .redirectsTo(302, "/%5Cevil.example/%C3%A9%20x?n=1&n=2#top");
    }

    @Test
    void otherMediaTypesGoThroughTheApplicationsConverters() {
        server.functions(
                "declare %rest:path('/x') %rest:produces('application/json', 'application/yaml', 'application/x-none') function t:f() { { 'size': 3, 'l': [true()] } };");
        server.get("/x", "Accept", "application/yaml").has("size: 3", "- true").withType("application/yaml");
        server.get("/x", "Accept", "application/x-none").failsWith("No HttpMessageConverter");
    }

    @Test
    void aForwardKeepsTheBodyAndOverridesParameters() {
        server.functions("""
                declare %rest:POST('{$b}') %rest:path('/in') function t:in($b) { web:forward('/out', { 'a': 'new' }) };
                declare %rest:POST('{$b}') %rest:path('/out') %rest:query-param('a', '{$a}') %rest:query-param('c', '{$c}') function t:out($b, $a as xs:string, $c) { $a, $c, string($b) };
                declare %rest:path('/loop') function t:loop() { <rest:forward>/loop</rest:forward> };
                declare %rest:path('/up') function t:up() { web:forward('/../../x') };""");
        server.post("/in?a=old&c=kept", "text/xml", "<b>body</b>").is("new kept body");
        server.get("/loop").failsWith("forwarded more than");
        server.get("/up").failsWith("no forwarding to");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            web:create-url('s?x=1', { 'y': (2000, 2001), 't': () }) ==> s?x=1&y=2000&y=2001
            web:encode-url('a b!*') ==> a+b%21*
            web:decode-url('%E6%97%A5+') ==> `日 `
            web:content-type('a.mp3'), web:content-type('a') ==> audio/mpeg application/octet-stream
            try { web:decode-url('%01') } catch web:invalid { 'invalid' } ==> invalid
            try { web:error(7, 'x') } catch web:status { 'status' } ==> status
            """)
    void webFunctionsBuildUrlsAndKnowTypes(String expression, String expected) {
        server.evaluate(expression).is(expected);
    }

    @Test
    void resourceFunctionsListsWhatIsServed() {
        server.evaluate(
                        "rest:resource-functions()/*/rest:resource-function ! (@xquery-uri, rest:identity/(@namespace, @local-name, @arity), .//rest:segment) ! string()")
                .is("/test.xqm urn:test run 0 run");
    }
}

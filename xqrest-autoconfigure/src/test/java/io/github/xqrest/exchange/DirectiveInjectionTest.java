package io.github.xqrest.exchange;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Log;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Only the application's own code steers a response. */
class DirectiveInjectionTest {
    private static final String DIRECTIVE =
            "<r:redirect xmlns:r=\"http://exquery.org/ns/restxq\">/elsewhere</r:redirect>";

    private static final String STYLESHEET =
            "<xsl:stylesheet version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>";
    private static final String COPY = STYLESHEET + "<xsl:mode on-no-match='shallow-copy'/></xsl:stylesheet>";
    private static final String COPY_PARAMETER = STYLESHEET
            + "<xsl:param name='p'/><xsl:template match='.'><xsl:sequence select='$p'/></xsl:template></xsl:stylesheet>";
    private static final String COPYING = "{ 'source-node': $b, 'stylesheet-node': " + COPY + " }";

    private final Server server = Server.shared();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "$b",
                "$b/*",
                "$b update { }",
                "db:put('obey', $b, 'a.xml'), doc('obey/a.xml')",
                "parse-xml(serialize($b))",
                "parse-xml-fragment(serialize($b))",
                "xdmp:unquote(serialize($b))",
                "function-lookup(xs:QName('fn:parse-xml'), 1)(serialize($b))",
                "function-lookup(xs:QName('fn:parse-xml-fragment'), 1)(serialize($b))",
                "transform(" + COPYING + ")?output",
                "transform#1(" + COPYING + ")?output",
                "transform(?)(" + COPYING + ")?output",
                "function-lookup(xs:QName('fn:transform'), 1)(" + COPYING + ")?output",
                "transform({ 'source-node': <a/>, 'stylesheet-params': { xs:QName('p'): [$b] }, 'stylesheet-node': "
                        + COPY_PARAMETER + " })?output",
                "xslt:transform(<a/>, " + COPY_PARAMETER + ", { 'p': $b })",
                "xslt:transform($b, " + COPY + ")"
            })
    void aDirectiveInDataIsContent(String result) {
        server.functions("declare %rest:POST('{$b}') %rest:path('/echo') function t:echo($b) { " + result + " };")
                .post("/echo", "application/xml", DIRECTIVE)
                .is(DIRECTIVE);
    }

    @Test
    void aDirectiveInAFileOfTheApplicationIsObeyed() {
        server.files(
                        "r.xml",
                        DIRECTIVE,
                        "t.xqm",
                        "module namespace t = 'urn:t'; declare %rest:path('/r') function t:r() { doc('r.xml') };")
                .get("/r")
                .redirectsTo(302, "/elsewhere");
    }

    @Test
    void onlyADoctypeInTheCodeMakesHtml() {
        server.functions("""
                declare %rest:POST('{$b}') %rest:path('/theirs') function t:theirs($b as xs:string) { $b, <p/> };
                declare %rest:path('/ours') function t:ours() { '<!DOCTYPE html>', <html/> };""");
        server.post("/theirs", "text/plain", "<!DOCTYPE html>")
                .is("&lt;!DOCTYPE html&gt;<p/>")
                .withType("application/xml");
        server.get("/ours").withType("text/html");
    }

    @Test
    void theLineOfAParseErrorIsNoStatus() {
        server.evaluate("parse-xml(string-join(('<a>', (1 to 400) ! '&#10;', '</b>')))")
                .failsWith("FODC0006");
    }

    @Test
    void aDescriptionForgesNoLineInTheLog() {
        assertThat(Log.of(
                        "io.github.xqrest",
                        () -> server.evaluate("error((), 'a&#10;INFO b')").failsWith("FOER0000")))
                .anyMatch(line -> line.contains("a\\nINFO b"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<rest:respons/>",
                "<rest:response status='404'/>",
                "<rest:response><http:response staus='404'/></rest:response>",
                "<rest:response><http:response><http:heder name='a'/></http:response></rest:response>",
                "<response xmlns='http://exquery.org/ns/restxq/'/>"
            })
    void aMisspeltDirectiveIsAnError(String directive) {
        server.evaluate(directive).failsWith("web:invalid");
    }
}

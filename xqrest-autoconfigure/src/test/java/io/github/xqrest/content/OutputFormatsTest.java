package io.github.xqrest.content;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Stylesheets;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutputFormatsTest {
    private final Server server = Server.shared();

    private Answer annotated(String annotations, String body) {
        return server.functions("declare %rest:path('/x') " + annotations + " function t:f() { " + body + " };")
                .get("/x");
    }

    @Test
    void anElementBecomesJsonByOneOfFourRules() {
        String json = "%output:method('json')";
        annotated(json + " %output:json('format=jsonml')", "<a n='1'>t<b/></a>")
                .is("[\"a\",{\"n\":\"1\"},\"t\",[\"b\"]]");
        annotated(json, "<json type='object'><n type='number'>2</n><l type='array'><_>x</_></l><a_0020b/></json>")
                .is("{\"n\":2,\"l\":[\"x\"],\"a b\":\"\"}");
        annotated(json, "json-to-xml('{\"a\":[1,null,\"\\n\"]}')").is("{\"a\":[1,null,\"\\n\"]}");
        annotated(
                        json,
                        "<r xmlns:json='http://www.json.org' id='1'><t>a</t><t>b</t><one json:array='true'>c</one><n json:literal='true'>3</n><e/><p k='v'>x</p></r>")
                .is(
                        "{\"id\":\"1\",\"t\":[\"a\",\"b\"],\"one\":[\"c\"],\"n\":3,\"e\":null,\"p\":{\"k\":\"v\",\"#text\":\"x\"}}");
    }

    @Test
    void aJsonLiteralCannotInjectOtherMembers() {
        annotated("%output:method('json')", "<r><n json:literal='true'>1,\"admin\":true</n></r>")
                .is("{\"n\":\"1,\\\"admin\\\":true\"}");
        annotated("%output:method('json')", "<json type='object'><n type='number'>1,2</n></json>")
                .failsWith("is not a JSON number");
    }

    @Test
    void csvKeepsColumnsTogetherAndFormulasAsText() {
        String table = "<csv><record><a>=1+1</a><b>-4</b></record><record><b>@x</b><c>y;=z</c></record></csv>";
        annotated("%output:method('csv') %output:csv('header=true')", table)
                .is("a,b,c\n'=1+1,-4,\n\"\",'@x,\"y;=z\"\n")
                .withHeader("Content-Type", "text/csv;charset=UTF-8");
        annotated(
                        "%output:method('csv') %output:csv('separator=semicolon,escape-formulas=false')",
                        "<csv><record><a>=1</a><b>1,5</b></record></csv>")
                .is("=1;1,5\n");
        annotated("%rest:produces('text/csv') %output:csv('header=yes')", "({ 'a': 1 }, { 'a': 2 })")
                .is("a\n1\n2\n");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            json:parse('{"a":1}')/json/a/string() ==> 1
            json:parse('[2]', { 'format': 'xquery' })?1 ==> 2
            json:serialize(<json type='array'><_>x</_></json>) ==> ["x"]
            try { json:parse('{') } catch err:FOJS0001 { 'caught' } ==> caught
            string(html:parse('<p>x')//p) ==> x
            """)
    void jsonAndHtmlAreConvertedByFunctions(String expression, String expected) {
        server.evaluate(expression).is(expected);
    }

    @Test
    void csvSerializeWritesWhatCsvParseHasRead() {
        server.evaluate("csv:serialize(csv:parse('a;b&#10;1;2', { 'header': true() }), { 'header': true() })")
                .is("a,b\n1,2\n");
    }

    @Test
    void stylesheetsTakeParametersAndImportFromTheRoots() {
        server.files(
                        "xsl/main.xsl",
                        """
                <xsl:stylesheet version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>
                  <xsl:import href='base.xsl'/><xsl:param name='p'/><xsl:output method='text'/>
                  <xsl:template match='/a'><r><xsl:value-of select='$p, $base, document("../d.xml"), count(collection("../data"))'/></r></xsl:template>
                </xsl:stylesheet>""",
                        "xsl/base.xsl",
                        "<xsl:stylesheet version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'><xsl:variable name='base' select='7'/></xsl:stylesheet>",
                        "d.xml",
                        "<!DOCTYPE d SYSTEM 'd.dtd'><d>&e;</d>",
                        "d.dtd",
                        "<!ENTITY e 'doc'>",
                        "data/1.xml",
                        "<a/>",
                        "t.xq",
                        "declare %rest:path('/x') function local:f() { xslt:transform(<a/>, 'xsl/main.xsl', { 'p': 1 }), xslt:transform-text(<a/>, doc('xsl/main.xsl'), { 'p': 2 }) }; ()")
                .get("/x")
                .is("<r>1 7 doc 1</r>2 7 doc 1");
    }

    @Test
    void aStylesheetIsCompiledOnce() {
        server.files("s.xsl", "<r xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xsl:version='3.0'/>");
        Stylesheets stylesheets = server.application().current().codebase().stylesheets();
        assertThat(stylesheets.get(Values.string("s.xsl"), "xqrest:/"))
                .isSameAs(stylesheets.get(Values.string("/s.xsl"), "xqrest:/a/b.xqm"));
    }
}

package io.github.xqrest.restxq;

import io.github.xqrest.support.Request;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;

/** What BaseX and eXist code does without thinking. */
class BasexAndExistCompatibilityTest {
    private final Server server = Server.shared();

    @Test
    void annotationValuesMayHaveCharacterReferences() {
        server.functions("""
                declare %rest:path('/caf&#233;') %rest:query-param('x', '{$x}', 'R&amp;D') %output:method('text') %output:item-separator('&#10;')
                  %exist:serialize('json-ignore-whitespace-text-nodes=yes') function t:f($x) { $x, 'b' };""").get("/caf%C3%A9").is("R&D\nb");
    }

    @Test
    void anOptionsFunctionAnswersPreflightsThatNoCorsRuleCovers() {
        server.functions("""
                declare %rest:OPTIONS %rest:path('/{$p=.+}') function t:o($p) { web:response-header((), { 'Access-Control-Allow-Origin': '*' }) };
                declare %rest:PUT %rest:path('/a') %rest:path('/mvc/a') function t:put() { 'put' };""");
        server.send("OPTIONS", "/a", "Origin", "http://other.example", "Access-Control-Request-Method", "PUT")
                .is("")
                .withHeader("Access-Control-Allow-Origin", "*");
        server.send("OPTIONS", "/mvc/a", "Origin", "http://other.example", "Access-Control-Request-Method", "PUT")
                .is(403);
    }

    @Test
    void databasesTakeXmlTextAndFiles() {
        server.files("in.xml", "<file/>", "t.xqm", """
                module namespace t = 'urn:t';
                declare %rest:path('/x') function t:f() {
                  db:create('inputs', 'in.xml'), name(doc('inputs')/*), db:add('inputs', '<text/>', 'y'), db:add('inputs', <node/>),
                  db:put('inputs', 'in.xml', 'note'), db:get('inputs', 'note'), db:get('inputs')/*/name(), document-uri(doc('in.xml')) };""").get("/x").is("file in.xml file text node xqrest:/in.xml");
    }

    @Test
    void looselyWrittenMultipartBodiesAreRead() {
        server.functions("""
                declare %rest:POST('{$b}') %rest:path('/parts') function t:parts($b) { $b };
                declare %rest:POST %rest:path('/files') %rest:form-param('f', '{$f}') function t:files($f) { map:size($f) };""");
        server.post(
                        "/parts",
                        "multipart/related; type=text/plain; start=<a@b>; boundary=X",
                        "--X\r\n\r\na: b\r\n--X\r\n\r\nc\r\n--X--\r\n")
                .is("a: b c");
        server.request("POST", "/files")
                .multipart("form-data", Request.file("f", ""), "")
                .send()
                .is("0");
    }

    @Test
    void attributesBecomeCsvColumns() {
        server.evaluate(
                        "csv:serialize(<rows><row id='1' n='a'/><row id='2'><n>b</n></row></rows>, { 'header': true() })")
                .is("id,n\n1,a\n2,b\n");
    }

    @Test
    void aCsvHeaderIsNeverMistakenForATitle() {
        server.functions("declare %rest:POST('{$b}') %rest:path('/x') function t:f($b as array(*)) { $b };");
        server.post("/x", "text/csv;header=true", "name,\nAda,x\nBob,y").is(400).has("skip");
        server.post("/x", "text/csv;header=true", "Title,\n,\nname,kind\nAda,x")
                .is("[{\"name\":\"Ada\",\"kind\":\"x\"}]");
        server.post("/x", "text/csv;header=true", "Title,\nname,age\nAda,7").is("[{\"name\":\"Ada\",\"age\":\"7\"}]");
    }

    @Test
    void htmlKeepsItsLanguage() {
        server.evaluate("string(html:parse('<p xml:lang=de>')//@xml:lang)").is("de");
    }
}

package io.github.xqrest.content;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;

class RequestBodiesTest {
    private static final Charset WINDOWS = Charset.forName("windows-1252");

    private final Server server = Server.shared();

    private Server taking(String type, String annotations, String body) {
        return server.functions("declare %rest:POST('{$b}') %rest:path('/in') " + annotations + " function t:f($b"
                + (type.isEmpty() ? "" : " as " + type) + ") { " + body + " };");
    }

    private Answer post(String type, byte[] body) {
        return server.request("POST", "/in").body(type, body).send();
    }

    @Test
    void xmlIsReadHoweverItWasSaved() {
        taking("document-node()", "", "string($b)");
        String declared = "<?xml version='1.0' encoding='windows-1252'?><a>5 € Köln</a>";
        post("application/xml", "\uFEFF<a>5 € Köln</a>".getBytes(UTF_8)).is("5 € Köln");
        post("application/xml", "<a>5 € Köln</a>".getBytes(UTF_16LE)).is("5 € Köln");
        post("application/xml", declared.getBytes(UTF_16)).is("5 € Köln");
        post("text/xml", declared.getBytes(WINDOWS)).is("5 € Köln");
        post("text/xml; charset=utf-8", declared.getBytes(UTF_8)).is("5 € Köln");
        post("Application/TEI+XML", "<a>5 € Köln</a>".getBytes(WINDOWS)).is("5 € Köln");
        post("application/x-www-form-urlencoded", ("\r\n" + declared).getBytes(WINDOWS))
                .is("5 € Köln");
        post("text/xml", "<!DOCTYPE a SYSTEM 'absent.dtd' [<!ENTITY e 'x'>]><a>&e;<![CDATA[<]]></a>".getBytes(UTF_8))
                .is("x<");
    }

    @Test
    void aDoubtfulEncodingIsRefused() {
        taking("xs:string", "", "$b");
        post("text/plain; charset=utf-8", "a\nKöln".getBytes(WINDOWS)).is(400).has("UTF-8", "line 2");
        post("text/plain", "Москва".getBytes(Charset.forName("windows-1251")))
                .is(400)
                .has("encoding is unclear");
        post("text/plain; charset=windows-1251", "Москва".getBytes(Charset.forName("windows-1251")))
                .is("Москва");
        post("text/plain; charset=klingon", new byte[] {'a'}).is(415).has("charset");
        post("text/plain", new byte[0]).is("");
    }

    @Test
    void brokenXmlNamesItsLine() {
        taking("element(a)", "", "name($b)");
        server.post("/in", "text/xml", "<a/>").is("a");
        server.post("/in", "text/xml", "<b/>").is(400).has("$b", "element(");
        server.post("/in", "text/xml", "<a>\n<b>\n</a>").is(400).has("line 3");
        server.post("/in", "text/xml", "<a>&nbsp;</a>").is(400).has("nbsp");
        server.post("/in", "text/xml", "").is(400).has("missing");
    }

    @Test
    void aBodyWithoutATypeIsXmlIfItParses() {
        taking("", "", "$b instance of document-node(), $b instance of xs:string");
        post(null, "<a/>".getBytes(UTF_8)).is("true false");
        post(null, "a < b".getBytes(UTF_8)).is("false true");
    }

    @Test
    void jsonIsBoundByTheDeclaredType() {
        String json = "{\"a b\":[1.50,12345678901234567890,null],\"_c\":true}";
        taking("", "", "$b")
                .post("/in", "application/ld+json", json)
                .is("{\"a b\":[1.5,12345678901234567890,null],\"_c\":true}");
        taking("xs:string", "", "$b").post("/in", "application/json", json).is(json);
        taking("document-node()", "", "$b")
                .post("/in", "application/json", json)
                .is(
                        "<json type=\"object\"><a_0020b type=\"array\"><_ type=\"number\">1.50</_><_ type=\"number\">12345678901234567890</_><_ type=\"null\"/></a_0020b><__c type=\"boolean\">true</__c></json>");
        taking("", "%input:json('format=jsonml')", "$b")
                .post("/in", "application/json", "[\"a\",{\"n\":\"1\"},\"t\"]")
                .is("<a n=\"1\">t</a>");
        taking("", "", "$b/*/name()")
                .post("/in", "application/json; format=basic", json)
                .is("map");
    }

    @Test
    void faultyJsonIsRefused() {
        taking("map(*)", "", "1");
        server.post("/in", "application/json", "{\"a\":\n}")
                .is(400)
                .has("line 2")
                .lacks("jackson");
        server.post("/in", "application/json", "{} {}").is(400).has("More follows");
        server.post("/in", "application/json", "{\"a\":1,\"a\":2}").is(400).has("twice");
        server.post("/in", "application/json", "{\"a\":\"\\u0000\"}").is(400).has("U+0000");
        server.post("/in", "application/json", "[]").is(400).has("map(*)");
    }

    @Test
    void csvThatExcelHasSavedBecomesRecords() {
        taking("document-node()", "%input:csv('header=true')", "$b")
                .post("/in", "application/vnd.ms-excel", "\uFEFFcity;n\r\nUlm;1,5\r\n;\r\n\r\nKöln;007")
                .is(
                        "<csv><record><city>Ulm</city><n>1,5</n></record><record><city>Köln</city><n>007</n></record></csv>");
    }

    @Test
    void csvParseTakesCommasWhereABodyIsRefused() {
        String csv = "work\nWoolf;1925\nJoyce;1922";
        taking("document-node()", "%input:csv('header=true')", "$b")
                .post("/in", "text/csv", csv)
                .is(400)
                .has("option separator");
        taking("xs:string", "", "csv:parse($b, { 'header': true() })//work/string()")
                .post("/in", "text/plain", csv)
                .is("Woolf;1925 Joyce;1922");
    }

    @Test
    void ambiguousCsvIsRefusedWithTheWayOut() {
        taking("document-node()", "%input:csv('header=true')", "count($b//record)");
        server.post("/in", "text/csv", "a,b;c\nd,e;f\n").is(400).has("separator");
        server.post("/in", "text/csv; separator=semicolon", "a,b;c\nd,e;f\n").is("1");
        server.post("/in", "application/vnd.ms-excel", "PK\u0003\u0004").is(400).has("workbook");
    }

    @Test
    void csvCanBeRowsAndTextLines() {
        taking("array(*)", "", "$b")
                .post("/in", "text/csv; header=present", "a,b\n1,2")
                .is("[{\"a\":\"1\",\"b\":\"2\"}]");
        taking("xs:string*", "%input:text('lines=true')", "count($b)")
                .post("/in", "text/plain", "a\r\nb\rc\n")
                .is("3");
    }

    @Test
    void htmlIsReadAsABrowserWould() {
        taking("document-node()", "", "$b//body/*");
        post("text/html", "<meta charset=windows-1252><ul @x=1><li>€&nbsp;<li>c<!--a--b--></ul>".getBytes(WINDOWS))
                .is("<ul _x=\"1\"><li>€\u00A0</li><li>c<!--a- -b--></li></ul>");
    }

    @Test
    void eachPartOfAMultipartBodyIsAnItem() {
        taking(
                "item()*",
                "",
                "$b ! (typeswitch (.) case document-node() return 'xml' case map(*) return 'map' default return string(.))");
        server.request("POST", "/in")
                .multipart(
                        "related",
                        "Content-Type: text/xml",
                        "<a/>",
                        "Content-Type: application/json",
                        "{}",
                        "Content-ID: <x>",
                        "plain",
                        "Content-Type: image/png\nContent-Transfer-Encoding: base64",
                        "QQ==")
                .send()
                .is("xml map plain QQ==");
    }
}

package io.github.xqrest.restxq;

import io.github.xqrest.support.Request;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParametersTest {
    private static final String FORM = "application/x-www-form-urlencoded";

    private final Server server = Server.shared();

    @Test
    void queryParametersHaveDefaultsAndTypes() {
        server.functions("""
                declare %rest:path('/sum') %rest:query-param('n', '{$n}', 5, 6) function t:sum($n as xs:integer+) { sum($n) };
                declare %rest:path('/one') %rest:query-param-1('s', '{$s}') function t:one($s as xs:string) { '[' || $s || ']' };
                declare %rest:path('/any') %rest:query-param('v', '{$v}') function t:any($v) { $v instance of xs:untypedAtomic, $v + 1 };""");
        server.get("/sum").is("11");
        server.get("/sum?n=").is("11");
        server.get("/sum?n=1&n=2").is("3");
        server.get("/one?s=").is("[]");
        server.get("/one?s=K%F6ln").is("[Köln]");
        server.get("/one").is(400).has("'s'", "missing", "xs:string");
        server.get("/one?s=a&s=b").is(400).has("'s'", "2 values");
        server.get("/one?s=%00").is(400).has("'s'", "U+0000");
        server.get("/any?v=2").is("true 3");
    }

    @Test
    void aParameterDoesNotChooseItsOwnEncoding() {
        server.functions("""
            declare %rest:path('/q') %rest:form-param('q', '{$q}') function t:q($q) { $q };
            declare %rest:POST('{$body}') %rest:path('/text') function t:text($body) { $body };""");
        server.get("/q?q=%C3%A9").is("é");
        server.get("/q?q=a%00bc").is(400);
        server.get("/q?q=a%00d%00").is(400);
        server.get("/q?q=%FF%FEab").is("ÿþab");
        server.get("/q?q=%3Cmeta%20charset=koi8-r%3E%E8").is("<meta charset=koi8-r>è");
        server.post("/q", "application/x-www-form-urlencoded", "q=a%00bc").is(400);
        server.request("POST", "/q")
                .multipart("form-data", Request.field("q"), "a\0bc")
                .send()
                .is(400);
        server.post("/text", "text/plain;charset=UTF-8", "a\0bc").is(400);
    }

    @Test
    void formFieldsComeFromTheBodyOrElseTheQuery() {
        server.functions(
                "declare %rest:path('/form') %rest:form-param('c', '{$c}', 'none') %rest:query-param('q', '{$q}') function t:f($c as xs:string, $q) { $c || $q };");
        server.post("/form?c=query&q=!", FORM, "c=K%C3%B6ln&q=body").is("Köln!");
        server.put("/form", FORM + "; charset=ISO-8859-1", "c=K%F6ln").is("Köln");
        server.get("/form?c=get").is("get");
        server.post("/form", FORM, "").is("none");
        server.post("/form", FORM, "c=%zz").is(400).has("'c'");
        server.put("/form", FORM, "c=%zz").is(400).has("'c'");
        server.post("/java-forward", FORM, "c=forwarded").is("forwarded");
    }

    @Test
    void formsMayBeLargerThanTomcatAllows() {
        server.functions(
                "declare %rest:path('/form') %rest:form-param('c', '{$c}') function t:f($c as xs:string) { string-length($c) };");
        server.post("/form", FORM, "c=" + "x".repeat(3_000_000)).is("3000000");
    }

    @Test
    void headersSplitAtCommasUnlessOneValueIsWanted() {
        server.functions("""
                declare %rest:path('/h') %rest:header-param('X-A', '{$many}') %rest:header-param('X-A', '{$one}') %rest:cookie-param('c', '{$c}', 'none')
                function t:f($many as xs:string*, $one as xs:string?, $c as xs:string) { string-join(($many, $one, $c), '|') };""");
        server.get("/h", "x-a", "a, \"b,c\"", "Cookie", "z=1; c=\"x=y\"").is("a|\"b,c\"|a, \"b,c\"|x=y");
        server.get("/h").is("none");
    }

    @Test
    void uploadsAreAMapFromFileNameToBytes() {
        server.functions("""
                declare %rest:path('/up') %rest:form-param('f', '{$f}') %rest:form-param('n', '{$n}')
                function t:f($f as map(*), $n as xs:integer?) { map:for-each($f, function($name, $bytes) { $name || '=' || string-length(string($bytes)) }), $n };""");
        server.request("PATCH", "/up")
                .multipart(
                        "form-data",
                        Request.file("f", "ü.txt"),
                        "abc",
                        Request.file("f", "b"),
                        "x".repeat(3_000_000),
                        Request.field("n"),
                        "7")
                .send()
                .is("ü.txt=4 b=4000000 7");
        server.request("POST", "/up")
                .multipart("form-data", Request.file("f", ""), "", Request.field("n"), "1")
                .send()
                .is("1");
        server.request("POST", "/up")
                .multipart("form-data", Request.field("f") + "; filename*=UTF-8''a%00b", "1")
                .send()
                .is(400)
                .has("U+0000");
        server.post("/up", "multipart/form-data; boundary=B", "--B\r\n" + Request.file("f", "a") + "\r\n\r\ncut off")
                .is(400)
                .has("multipart");
        server.post("/up", "multipart/form-data", "x").is(400).has("boundary");
    }

    @Test
    void anUploadIsParsedForAParameterThatWantsNodes() {
        server.functions(
                "declare %rest:path('/up') %rest:form-param('f', '{$f}') %input:csv('header=true') function t:f($f as document-node()*) { $f//n/string() };");
        server.request("POST", "/up")
                .multipart(
                        "form-data",
                        Request.file("f", "a.csv") + "\nContent-Type: application/vnd.ms-excel",
                        "n;m\r\n1;2",
                        Request.file("f", "b.xml") + "\nContent-Type: text/xml",
                        "<n>3</n>")
                .send()
                .is("1 3");
    }

    @Test
    void javaControllersKeepTheirOwnUploadLimitsAndCanBeForwardedTo() {
        server.functions(
                "declare %rest:path('/up') %rest:form-param('note', '{$n}') function t:f($n) { web:forward('/java-upload') };");
        server.request("POST", "/java-upload")
                .multipart("form-data", Request.file("file", "a"), "abc")
                .send()
                .is("a 3");
        server.request("POST", "/java-upload")
                .multipart("form-data", Request.file("file", "a"), "x".repeat(1_100_000))
                .send()
                .is(413);
        server.request("POST", "/up")
                .multipart("form-data", Request.file("file", "a"), "abc", Request.field("note"), "!")
                .send()
                .is("a 3!");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            request:method()                  | POST
            request:path()                    | /r
            request:query()                   | a=1
            request:parameter('a')            | 1 1
            request:parameter('z', 'default') | default
            request:parameter-names()         | a b
            request:header('X-H')             | h
            request:cookie('c')               | v
            map:keys(request:cookie-map())    | c
            request:scheme()                  | http
            request:remote-address()          | 127.0.0.1
            """)
    void theRequestModuleDescribesTheRequest(String expression, String expected) {
        server.functions("declare %rest:path('/r') function t:f() { " + expression + " };")
                .request("POST", "/r?a=1")
                .headers("X-H", "h", "Cookie", "c=v")
                .body(FORM, "a=1&b=3")
                .send()
                .is(expected);
    }
}

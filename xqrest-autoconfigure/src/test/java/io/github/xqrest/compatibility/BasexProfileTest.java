package io.github.xqrest.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected values are those of BaseX 11.8 and 9.7.3, unless a test says that it differs. */
class BasexProfileTest {
    private static final Path ALLOWED = Server.temporaryFolder();
    private static final String SPACED = "<a>\n <b> x <i>y</i></b><c xml:space='preserve'> </c></a>";

    private final Server server = Server.shared("xqrest.compatibility=basex", "xqrest.resources.allow=" + ALLOWED);

    private static Server old() {
        return Server.shared("xqrest.compatibility=basex-9", "xqrest.resources.allow=" + ALLOWED);
    }

    private static String route(String annotations, String body) {
        return "declare %rest:path('/run') " + annotations + " function t:run() { " + body + " };";
    }

    private static String file(String name, String content) throws IOException {
        return Files.writeString(ALLOWED.resolve(name), content).toString();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '~', textBlock = """
        %public | 'a<b', 1, <c>&lt;</c>/text() | application/xml | a<b↵1↵&lt;
        %public | map { 'a': [1, 'x', true()] }, <a b="c"/>/@b, xs:hexBinary('4142') | application/xml | {"a":[1,"x",true()]}↵b="c"↵AB
        %rest:produces('text/html') | <br/> | application/xml | <br/>
        %output:media-type('text/html') | '<b>x</b>' | text/html | <b>x</b>
        %rest:produces('text/csv') %output:method('text') | 'a', 'b' | text/plain | a b
        %output:method('html') | <html xmlns="urn:x"><ul/><a href="é"/></html> | text/html | <html xmlns="urn:x"><ul></ul><a href="é"></a></html>
        %output:method('html') %output:html-version('5.0') | <html/> | text/html | <!DOCTYPE HTML><html></html>
        %output:method('xhtml') %output:doctype-system('p.dtd') | 'Saved' | text/html | Saved
        %output:method('csv') | <csv><record id="7"><a>1;2</a><b>a,b</b></record><record><a>1</a></record></csv> | text/plain | 1;2,"a,b"↵1↵
        %output:method('json') | <json xmlns="urn:x" type="object"><a type="array"><_>1</_></a></json> | application/json | {"a":["1"]}
        %output:method('json') | <a>1</a> | application/json | "<a>1</a>"
        %output:method('json') %output:json-lines('yes') | [1], [2] | application/json | [1]↵[2]
        %output:indent('yes') %output:indents('4') | <a><b/></a> | application/xml | <a>↵    <b/>↵</a>
        %public | web:response-header({ 'media-type': 'image/png', 'binary': 'yes' }), xs:hexBinary('41') | image/png | A
        """)
    void theOutputMethodDecidesTypeAndBody(String annotations, String result, String type, String body) {
        server.functions(route(annotations, result)).get("/run").withType(type).is(body.replace('↵', '\n'));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '~', textBlock = """
        serialize(<json type="object"><a>x/y</a></json>, { 'method': 'json', 'indent': 'no' }) | {"a":"x\\/y"}
        serialize(<csv><record><a>1</a></record></csv>, { 'method': 'csv', 'csv': { 'header': true() } }) => normalize-space() | a 1
        serialize(('a<', 1), { 'method': 'basex', 'item-separator': '/' }), serialize(('a<', 1)) | a</1 a&lt; 1
        contains(serialize(<p>{ (1 to 60) ! 'word' }</p>, { 'method': 'html', 'indent': true() }), '&#10;') | false
        json:serialize(<json type="object"><a>b\\n</a></json>, { 'escape': 'no' }) | {"a":"b\\n"}
        json:parse('{"a":1,"a":2}', { 'format': 'xquery' })?a, count(json:parse('{"a":1,"a":2}')//a), string-length(json:parse('["x\\u001By"]')) | 1 1 3
        csv:parse('a;b&#10;&#10;,&#10;1,2', { 'header': true() })//record ! string-join(*/name(), '+') => string-join('/') | /a_b+entry/a_b+entry
        for $x in ('pear', 'apple', 'fig', 'apple', 3, 1) group by $x return $x | pear apple fig 3 1
        for $x at $p in (9, 3, 7, 3, 1) group by $x let $n := count($p) count $c where $c < 4 order by $n return $x || ':' || $c | 9:1 7:3 3:2
        sort(('a c', 'ab', ' z', 'B'), 'http://basex.org/collation?lang=fr') => string-join(',') | ab,a c,B, z
        (<h xmlns="u"><x/></h> update { insert node <s><p:q xmlns:p="p"><r/></p:q></s> into . })//*/namespace-uri() | u u p u
        (<a><b/><b/></a> update { rename node b as 'c', replace value of node d with 'x' })/*/name() | c c
        let $x as xs:string := <a>1</a> return $x instance of xs:string | true
        if (random:double() < 2) then 1 else 'a' + 1 | 1
        try { error(xs:QName('a'), 'b') } catch * { $err:additional instance of xs:string } | true
        try { db:get('none') } catch db:open { 1 }, try { collection('none') } catch err:FODC0002 { 2 } | 1 2
        rest:base-uri() || '|' || rest:uri(), string(db:system()//version) | |/run 11.8
        xslt:transform(<a/>, '<p xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:text disable-output-escaping="yes">&amp;lt;br/></xsl:text></p>')//*/name() | p br
        archive:extract-text(archive:create('a', <p>one</p>)) | one
        """)
    void anExpressionHasBasexsValue(String query, String expected) {
        server.functions(route("%output:method('text')", query)).get("/run").is(expected);
    }

    /** BaseX itself has no such guard. */
    @Test
    void aCellStillNeverBecomesAFormula() {
        server.evaluate("csv:serialize(<csv><record><a>=1</a><b>x;=2</b></record></csv>)")
                .is("'=1,\"x;=2\"\n");
    }

    @Test
    void aFormParameterIsNotTakenFromTheQuery() {
        server.functions("declare %rest:path('/run') %rest:form-param('a', '{$a}', 'none') function t:run($a) { $a };")
                .get("/run?a=1")
                .is("none");
    }

    @Test
    void databaseUpdatesWaitForTheEndOfTheQuery() {
        server.evaluate("db:create('late', (<z/>, <a/>), ('z.xml', 'a.xml')), db:exists('late')")
                .is("false");
        server.evaluate(
                        "db:add('late', <new/>, 'z.xml'), db:delete('late', 'z.xml'), db:put-binary('late', 'x', 'b'), db:list('late'), name(db:get('late', 'z.xml')/*)")
                .is("z.xml\na.xml\nz");
        server.evaluate("db:list('late'), collection('late') ! name(*), count(db:get('late', 'b'))")
                .is("a.xml\nz.xml\nb\na\nnew\n0");
        server.evaluate("try { db:drop('late'), error() } catch * { 'caught' }").is("caught");
        server.evaluate(
                        "try { doc('late/none.xml') } catch basex:doc { db:property('late', 'binaries'), db:list-details('late', 'b')/@size/string() }")
                .is("1\n1");
        assertThat(server.errorOf("db:create('other'), db:add('other', <a/>, 'a.xml')"))
                .isEqualTo("open");
    }

    @Test
    void putReadsTheFileThatAStringNamesIfItMayBeRead() throws IOException {
        server.evaluate("db:create('put')").is(200);
        server.evaluate("db:put('put', '%s', 'a.dita'), db:put('put', '<topic/>', 'b.dita')"
                        .formatted(file("one.xml", "<one/>")))
                .is(200);
        server.evaluate("db:get('put') ! name(*)").is("one\ntopic");
        Path elsewhere = Files.writeString(Server.temporaryFolder().resolve("secret.xml"), "<secret/>");
        assertThat(server.errorOf("db:put('put', '" + elsewhere + "', 'c.xml')"))
                .isEqualTo("FODC0002");
    }

    @Test
    void aFileIsReadWithItsIncludesAndByAnyPath() throws IOException {
        file("query.xq", "1 + 1");
        String whole = file(
                "whole.xml",
                "<a xmlns:xi='http://www.w3.org/2001/XInclude'><xi:include href='query.xq' parse='text'/></a>");
        server.evaluate("string(doc('%s/../%s/whole.xml')), doc('%s') is doc('%3$s')"
                        .formatted(ALLOWED, ALLOWED.getFileName(), whole))
                .is("1 + 1\ntrue");
        server.evaluate("string-length(file:read-text('%s')), ends-with(file:path-to-uri('%s'), '/')"
                        .formatted(file("lines.txt", "a\r\nb"), ALLOWED))
                .is("3\ntrue");
    }

    @Test
    void noIncludeReachesTheApplicationsSource() throws IOException {
        for (String source : List.of(server.root().resolve("test.xqm").toUri().toString(), "xqrest:/test.xqm")) {
            String upload = file(
                    "upload.xml",
                    "<a xmlns:xi='http://www.w3.org/2001/XInclude'><xi:include href='" + source
                            + "' parse='text'/></a>");
            server.evaluate("doc('" + upload + "')").failsWith("can include only other such files");
            server.evaluate("count(((# db:xinclude false #) { doc('" + upload + "') })/*/*:include)")
                    .is("1");
        }
    }

    @Test
    void version9TrimsTheTextOfWhatItParses() throws IOException {
        String spaced = file("spaced.xml", SPACED);
        String texts = " ! string-join(.//text(), '|')";
        old().evaluate("doc('" + spaced + "')" + texts).is("x|y| ");
        old().evaluate("((# db:chop false #) { doc('%s') }, doc('%1$s'))%s".formatted(spaced, texts))
                .is("\n | x |y| \nx|y| ");
        old().evaluate("(try { (# db:chop false #) { doc('none.xml') } } catch * { () }, doc('" + spaced + "'))"
                        + texts)
                .is("x|y| ");
        old().evaluate("xquery:eval(\"declare option db:chop 'no'; doc('" + spaced + "')\")" + texts)
                .is("\n | x |y| ");
        old().evaluate(
                        "db:create('chop', ('%s', '<a> x </a>', <a>{ ' x ' }</a>), ('f', 's', 'n')), db:create('kept', '%1$s', 'f', { 'chop': false() })"
                                .formatted(spaced))
                .is(200);
        old().evaluate("(db:open('chop'), db:open('kept'))" + texts).is("x|y| \nx\n x \n\n | x |y| ");
        server.evaluate("doc('" + spaced + "')" + texts).is("\n | x |y| ");
    }

    @Test
    void version9IndentsAndHasItsOwnErrorCode() {
        old().evaluate("<a><b/></a>, try { json:parse('{') } catch json:parse { 'caught' }")
                .is("<a>\n  <b/>\n</a>\ncaught");
    }

    @Test
    void aRouteMayHaveThePathOfSpringsErrorController() {
        Server plain = Server.shared()
                .functions(
                        "declare %rest:path('/error') function t:error() { 'mine' }; declare %rest:path('/fail') function t:fail() { error() };");
        plain.get("/error").is("mine");
        plain.get("/fail").failsWith("FOER0000").lacks("mine");
        plain.functions("declare %rest:path('/{$page}') function t:any($page) { 'mine' };")
                .get("/error")
                .lacks("mine");
    }

    @Test
    void anUploadedFileIncludesNoStoredDocument() throws IOException {
        server.evaluate("db:create('private', <secret/>, 'a.xml')").is(200);
        String upload = file(
                "curious.xml",
                "<a xml:base='xqrest:/' xmlns:xi='http://www.w3.org/2001/XInclude'><xi:include href='/private/a.xml'/></a>");
        server.evaluate("doc('" + upload + "')").failsWith("can include only other such files");
        server.evaluate("db:create('copy', '" + upload + "', 'a.xml')").failsWith("can include only other such files");
    }

    @Test
    void aDatabaseTakesTheNameOfOneThatTheSameQueryDrops() {
        server.evaluate("db:create('live', <old/>, 'a.xml'), db:create('next', <new/>, 'a.xml')")
                .is(200);
        server.evaluate("db:alter('next', 'live'), db:drop('live')").is(200);
        server.evaluate("name(db:get('live')/*)").is("new");
    }
}

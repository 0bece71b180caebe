package io.github.xqrest.functions.exist;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Log;
import io.github.xqrest.support.Request;
import io.github.xqrest.support.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExistModulesTest {
    private static final String CONFIG = """
            module namespace config = 'urn:config';
            declare variable $config:root := substring-before(substring(system:get-module-load-path(), 36), '/modules');
            declare function config:twice($n) { 2 * $n };""";

    private final Server server = Server.shared();
    private final String name = "shop" + UUID.randomUUID();
    private final String root = "/db/apps/" + name;

    private Server serving(String declarations) {
        return server.files(
                "repo.xml",
                "<meta xmlns='http://exist-db.org/xquery/repo'><target>" + name + "</target></meta>",
                "modules/config.xqm",
                CONFIG,
                "data/a.xml",
                "<item id='a'>Green Tea</item>",
                "data/b.xml",
                "<item id='b'>Coffee</item>",
                "data/note.txt",
                "plain",
                "modules/query.txt",
                "import module namespace n = 'urn:near' at 'near.xqm'; n:where(), config:twice(2)",
                "modules/near.xqm",
                "module namespace n = 'urn:near'; declare function n:where() { 'beside' };",
                "show.xsl",
                "<xsl:stylesheet xmlns:xsl='http://www.w3.org/1999/XSL/Transform' version='2.0'><xsl:param name='p'/><xsl:template match='/'><p><xsl:value-of select='$p, .'/></p></xsl:template></xsl:stylesheet>",
                "api.xql",
                """
                        module namespace t = 'urn:t';
                        import module namespace config = 'urn:config' at 'modules/config.xqm';
                        declare namespace x = 'urn:x';
                        declare variable $t:data := $config:root || '/data';
                        declare function local:helper($n) { $n + 1 };
                        declare %rest:path('/items') function t:items() { sort(collection($t:data)/item/concat(@id, '=', .)) };
                        """ + declarations);
    }

    private Answer run(String expression) {
        return serving("declare %rest:path('/run') function t:run() { try { " + expression
                        + " } catch * { local-name-from-QName($err:code) } };")
                .get("/run");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            $config:root = repo:get-root() || substring-after($config:root, 'apps/') | true
            doc($config:root || '/repo.xml')/*/*/local-name() | target
            string(doc('xmldb:exist://' || $t:data || '/a.xml')), count(collection('xmldb:exist://' || $t:data))     | Green Tea 2
            xmldb:get-child-resources($t:data)                                                                     | a.xml b.xml note.txt
            xmldb:get-child-collections($config:root)                                                              | data modules
            collection($t:data)[1] ! (util:document-name(.), util:collection-name(.) = $t:data, document-uri(.) = $t:data || '/a.xml') | a.xml true true
            util:binary-to-string(util:binary-doc($t:data || '/note.txt')) | plain
            ('note.txt', 'a.xml', 'no') ! util:binary-doc-available($t:data || '/' || .) | true false false
            ends-with(xmldb:store($t:data, 'c.xml', '<c/>'), '/data/c.xml'), name(doc($t:data || '/c.xml')/*), xmldb:size($t:data, 'c.xml') | true c 4
            xmldb:store($t:data, 'c.dat', <c/>, 'application/tei+xml') ! xmldb:get-mime-type(.), count(collection($t:data)) | application/tei+xml 3
            xmldb:store($t:data, 'c.json', '{ }') ! (xmldb:get-mime-type(.), util:binary-to-string(util:binary-doc(.))) | application/json { }
            xmldb:store-as-binary($t:data, 'c.xml', '<c') ! util:is-binary-doc(.)                                  | true
            xmldb:store($t:data, 'c.xml', <c/>) ! (xmldb:last-modified($t:data, 'c.xml') > current-dateTime() - xs:dayTimeDuration('PT1M')) | true
            xmldb:store($t:data, 'c.xml', '<c')                                                                    | FODC0006
            xmldb:store($t:data, '../c.xml', <c/>)                                                                 | ERROR
            xmldb:store('/elsewhere', 'c.xml', <c/>)                                                               | ERROR
            xmldb:remove($t:data, 'nothing.xml')                                                                   | ERROR
            xmldb:create-collection($t:data, '../up')                                                              | ERROR
            xmldb:create-collection($t:data, 'x/y') ! xmldb:collection-available(.), xmldb:get-child-collections($t:data), xmldb:collection-available($t:data || '/z') | true x false
            xmldb:remove($t:data), xmldb:collection-available($t:data), doc-available($t:data || '/a.xml'), count(collection($t:data)) | false false 0
            xmldb:rename($t:data, 'a.xml', 'z.xml'), xmldb:get-child-resources($t:data)                            | b.xml note.txt z.xml
            update value doc($t:data || '/a.xml')/* with 'new', xmldb:rename($t:data, 'a.xml', 'z.xml'), string(doc($t:data || '/z.xml')) | new
            xmldb:rename($t:data, 'old'), xmldb:get-child-collections($config:root), count(collection($config:root || '/old')) | modules old 2
            xmldb:move($t:data, $config:root || '/modules', 'a.xml'), count(collection($t:data)), doc-available($config:root || '/modules/a.xml') | 1 true
            xmldb:copy-resource($t:data, 'a.xml', $t:data, 'c.xml') ! string(doc(.)), count(collection($t:data))   | Green Tea 3
            xdmp:document-insert($t:data || '/c.xml', <c/>, (), $config:root || 'tag'), xmldb:rename($t:data, 'c.xml', 'd.xml'), xmldb:rename($t:data, 'old'), collection($config:root || 'tag') ! substring-after(document-uri(.), $config:root) | /old/d.xml
            util:eval(xs:anyURI('modules/query.txt')), util:eval(xs:anyURI($config:root || '/modules/query.txt')) | beside 4 beside 4
            xmldb:move($config:root, $t:data)                                                                      | ERROR
            count(xmldb:store-files-from-pattern($config:root || '/in', 'data', '*.xml')), count(collection($config:root || '/in')) | 2 2
            xmldb:encode('a b/ü')                                                                                  | a%20b/%C3%BC
            xmldb:decode('a%20b')                                                                                  | a b
            util:unescape-uri('a+%C3%BC', 'UTF-8')                                                                 | a ü
            collection($t:data)/item[ngram:contains(., 'EEN t')]/string(@id), count(ngram:contains(<a/>, ''))      | a 0
            util:hash('a', 'md5')                                                                                  | 0cc175b9c0f1b6a831c399e269772661
            util:base64-encode('é'), util:base64-decode('w6k=')                                                    | w6k= é
            util:uuid('a')                                                                                         | 0cc175b9-c0f1-36a8-b1c3-99e269772661
            util:base64-decode('not base64!')                                                                      | ERROR
            util:random(1), util:random() lt 1                                                                                    | 0 true
            util:system-dateTime() gt xs:dateTime('2020-01-01T00:00:00Z')                                                         | true
            let $n := 4 return (1 to 2) ! util:eval('config:twice($n) + .')                                        | 9 10
            let $n := 4 return function($m) { util:eval('xquery version "3.1"; declare namespace y = "urn:y"; $n * $m, namespace-uri(<x:a/>)') }(2) | 8 urn:x
            util:eval('$v, count(t:items())', false(), (xs:QName('v'), 7)) | 7 2
            util:eval-inline((<a><b>1</b></a>, <a><b>2</b></a>), 'b/string()') | 1 2
            util:eval('1 +')                                                                                       | XPST0003
            util:call(util:function(xs:QName('local:helper'), 1), 1)                                               | 2
            let $a := <a><b/></a> return (util:expand($a/b)/.. is $a, util:expand($a, 'expand-xincludes=no')/b/name()) | false b
            util:expand(<a/>, 'add-exist-id=all')                                                                  | option
            transform:transform(<a>x</a>, 'xmldb:exist://' || $config:root || '/show.xsl', <parameters><param name='p' value='v'/></parameters>) ! (name(), string()) | p v x
            sm:id()//sm:username/string() | guest
            sm:is-authenticated() | false
            xmldb:authenticate('/db', 'admin', 'admin'), xmldb:authenticate('/db', 'admin', 'x') | true false
            """)
    void anExistFunctionGivesItsValueOrErrorCode(String expression, String expected) {
        run(expression).is(expected);
    }

    @Test
    void theApplicationsOwnDocumentsAreChangedInTheStore() throws IOException {
        serving("""
                declare %rest:path('/edit') function t:edit() { update value collection($t:data)/item[@id = 'a'] with 'Mate' };
                declare %rest:path('/remove') function t:remove() { xmldb:remove($t:data, 'b.xml') };
                declare %rest:path('/add') function t:add() { xmldb:store($t:data, 'b.xml', <item id='b'>Cocoa</item>) };
                declare %rest:path('/fail') function t:fail() { xmldb:remove($t:data), error() };""");
        server.get("/edit").is(200);
        server.get("/remove").is(200);
        server.get("/fail").failsWith("FOER0000");
        server.get("/items").is("a=Mate");
        server.get("/add").is(root + "/data/b.xml");
        server.get("/items").is("a=Mate b=Cocoa");
        assertThat(Files.readString(server.root().resolve("data/a.xml"))).contains("Green Tea");
    }

    @Test
    void noUpdateIsLostWhileADocumentMovesFromItsFileToTheStore() {
        serving(
                "declare %rest:path('/more') function t:more() { let $item := doc($t:data || '/b.xml')/item return update value $item with $item || '!' };");
        IntStream.range(0, 8)
                .mapToObj(n -> server.request("GET", "/more").sendAsync())
                .toList()
                .forEach(answer -> answer.join().is(200));
        server.get("/items").is("a=Green Tea b=Coffee!!!!!!!!");
    }

    @Test
    void aDatabaseNamedDbDoesNotGainTheFilesOfAnApplicationThatIsNoPackage() {
        server.files(
                        "a.xml",
                        "<own/>",
                        "t.xqm",
                        "module namespace t = 'urn:t'; declare %rest:path('/x') function t:x() { count(collection('/db')/own), count(collection(system:get-module-load-path())/own) };")
                .get("/x")
                .is("0 1");
    }

    @Test
    void theRequestResponseAndSessionModulesReachTheExchange() {
        serving("""
                declare %rest:path('/in') function t:in() {
                  session:set-attribute('who', request:get-parameter('who', 'nobody')),
                  response:set-status-code(201), response:set-header('X-Seen', request:get-header('X-Sent')),
                  request:get-uri(), request:get-method(), util:binary-to-string(request:get-data()), sm:id()//sm:group/string() };
                declare %rest:path('/who') function t:who() { session:get-attribute('who'), session:clear(), count(session:get-attribute-names()) };
                declare %rest:path('/file') function t:file() {
                  response:set-cookie('c', 'v', xs:dayTimeDuration('PT1M'), true()),
                  response:stream-binary(request:get-uploaded-file-data('f'), 'image/png', request:get-uploaded-file-name('f')), 'passed over' };
                declare %rest:POST('{$body}') %rest:path('/json') function t:json($body) { parse-json(util:base64-decode($body))?a };""");
        Answer in = server.request("POST", "/in?who=Ada")
                .as("reader")
                .headers("X-Sent", "yes")
                .body("application/json", "{ \"a\": 1 }")
                .send();
        in.is(201).withHeader("X-Seen", "yes").has("/in POST { \"a\": 1 } ", "reader");
        server.get("/who", "Cookie", in.cookie()).is("Ada 0");
        Answer file = server.request("POST", "/file")
                .multipart("form-data", Request.file("f", "a.png"), "PNG")
                .send()
                .is("PNG")
                .withType("image/png");
        assertThat(file.header("Set-Cookie")).startsWith("c=v; Max-Age=60");
        server.post("/json", "application/json", "{\"a\":\"b\"}").is("b");
    }

    @Test
    void anImportedModuleIsExistsAndLogsUnderItsCaller() {
        server.functions("""
                import module namespace u = 'http://exist-db.org/xquery/util' at 'java:org.exist.xquery.functions.util.UtilModule';
                declare %rest:path('/x') function t:x() { let $_ := u:log('warn', ('low', <stock/>)) let $_ := console:log('seen') return 'ok' };""");
        assertThat(Log.of("xquery.test", () -> server.get("/x").is("ok"))).containsExactly("low <stock/>", "seen");
    }

    @Test
    void anApplicationsOwnVersionOfAnExistModuleWins() {
        server.files(
                        "u.xqm",
                        "module namespace util = 'http://exist-db.org/xquery/util'; declare function util:eval($q) { 'own ' || $q };",
                        "t.xqm",
                        "module namespace t = 'urn:t'; import module namespace util = 'http://exist-db.org/xquery/util'; declare %rest:path('/x') function t:x() { util:eval('1') };")
                .get("/x")
                .is("own 1");
    }

    @Test
    void aWellFormedPageIsStoredAsXml() {
        Server.shared()
                .evaluate(
                        "let $page := xmldb:store('/db/pages', 'p.html', '<html><p>x</p></html>', 'text/html') return (string(doc($page)//p), xmldb:remove('/db/pages'))")
                .is("x");
    }
}

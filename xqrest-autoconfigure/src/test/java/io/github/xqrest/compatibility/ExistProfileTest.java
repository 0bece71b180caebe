package io.github.xqrest.compatibility;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.HttpHeaders;

/** The expected values are those of eXist-db 6.2, unless a test says that it differs. */
class ExistProfileTest {
    private static final String ADMIN = "Basic " + HttpHeaders.encodeBasicAuth("admin", "admin", null);
    private static final String SHELF =
            "let $d := doc(xmldb:store('/db/shelf', 'a.xml', <r n='0'><b id='1'>Ash</b><b id='2'>Elm</b></r>)) let $r := $d/r return ";

    private final Server server = Server.shared("xqrest.compatibility=exist");

    private Answer run(String declarations, String annotations, String body) {
        return server.functions(declarations + " declare %rest:path('/run') " + annotations + " function t:run() { "
                        + body + " };")
                .get("/run", "Authorization", ADMIN);
    }

    private Answer text(String body) {
        return run("", "%output:method('text')", "string-join((" + body + "), ' ')");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '~', textBlock = """
        %rest:produces('text/plain') | 'a<', 'b' | application/xml | a&lt;b
        %output:method('text') | 'a', 'b', <c>d</c>, 1 | text/plain | abd1
        %output:method('xhtml') | <html><br/><p/></html> | application/xml | <html><br/><p></p></html>
        %output:method('json') | map { 'm': (1, 2), 'a': <a b="c"/>/@b, 'n': <n/> } | application/json | {"m":[1,2],"a":"c","n":"<n/>"}
        %output:method('json') | <a xmlns:p="u" p:c="1"><p:b>1</p:b>x<b/></a> | application/json | {"p:c":"1","b":["1",null],"#text":"x"}
        %output:method('json') | <json><b json:array="true"/><c json:literal="true">[1,2]</c></json> | application/json | {"b":[],"c":[1,2]}
        %output:method('json') | <a json:array="true"><b>1</b></a> | application/json | [{"b":"1"}]
        %output:method('json') | <a>1</a>, <a>2</a> | application/json | ["<a>1</a>","<a>2</a>"]
        %public | <rest:response><http:response><x/></http:response><http:header name="a"/><output:serialization-parameters><output:colour value="red"/></output:serialization-parameters></rest:response>, <ok/> | application/xml | <ok/>
        """)
    void aResultIsWrittenAsExistWritesIt(String annotations, String result, String type, String body) {
        run("", annotations, result).withType(type).is(body);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '~', textBlock = """
        for $i in 1 to 3 return update value $r/@n with $r/@n + 1, $r/@n | 3
        for $i in 1 to 2 return update insert <b id="{ max($r/b/@id) + 1 }"/> into $r, $d//@id | 1 2 3 4
        update insert <loans/> into $r, update insert <loan/> into $r/loans, count($d//loan) | 1
        let $before := string($r/b[1]) return (update value $r/b[1] with 'Oak', $before, $r/b[1]) | Ash Oak
        $r/b ! (update insert attribute k { 1 } into ., count(@k)) | 1 1
        let $m := map { 'r': $r } return (update rename $r as 'q', name($m?r)) | q
        let $all := $r/b return (update delete $all[1], count($all), count($d//b)) | 2 1
        update value $r/b[1] with 'Oak', doc(xmldb:store('/db/shelf', 'b.xml', $d))//b[1] | Oak
        update insert <b id="0"/> into $r, for $b in $r/b group by $k := $b/@id order by $k return (update value $b with 'x', $k) | 0 1 2
        let $m := map { 'n': $r/@n } return (update value $m('n') with $m('n') + 1, update value $m('n') with map:get($m, 'n') + 1, $r/@n) | 2
        $r/b[1] ! (update value . with 'Oak', string(), count(/r/b[. = 'Oak'])) | Oak 1
        try { compression:unzip(compression:zip(<entry name="a/../../b">x</entry>, true()), compression:no-filter#3, (), function($path, $type, $extra) { '/db/up/' || $path }, ()) } catch * { 'refused' } | refused
        try { update insert <x/> into <loose/> } catch * { 'refused' } | refused
        count($d/r[contains(b, 'Elm')]), count($d/r[b eq 'Elm']), count($d/r[contains(none, '')]) | 1 1 1
        <a><b/><c/></a>/(c, b) ! name() | c b
        count(doc('/db/shelf/none.xml')), count(doc('/shelf//a.xml')), doc-available(xmldb:store('/db/shelf', 'a.txt', 'x')) | 0 1 false
        count(xmldb:xcollection((xmldb:store('/db/hall/in', 'b.xml', <b/>), xmldb:store('/db/hall', 'a.xml', <a/>), '/db/hall')[3])) | 1
        map:merge((map { 1: 1 }, map { 1: 2 }))?1, map:merge((map { 1: 1 }, map { 1: 2 }), map { 'duplicates': 'use-first' })?1 | 2 1
        let $m := map { 1: 12, 2: 'x' } return upper-case($m(1)), if ($r/@n = 0) then 'fine' else error('no name', 'text') | 12 fine
        map { 1: <a/> } instance of map(xs:string, xs:string) | true
        serialize(<a><b>1</b></a>, map { 'method': 'json' }), rest:base-uri() || '/books' | {"b":"1"} /books
        xmldb:decode('a+b%2B'), xmldb:encode('*~'), util:uuid('a') | ~a b+ *%7E b6835e00-90a5-3315-9f36-384a68ab7adc~
        count(util:deep-copy($r/b[1])/..), util:collection-name('/db/shelf'), util:exclusive-lock($d, 'held') | 0 /db held
        util:index-keys((<p>The fox's Fox</p>, <p>fox</p>), '', function($key, $counts) { $key || ':' || string-join($counts, ',') }, -1, 'lucene-index') | fox:2,2,1 fox's:1,1,2
        compression:unzip(compression:zip((<entry name="x/a.xml" type="xml"><a/></entry>, '/db/shelf/a.xml'), true(), '/db'), compression:no-filter#3, (), function($path, $type, $data, $extra) { $path, name($data/*) }, ()) | x/a.xml a shelf/a.xml r
        util:binary-to-string(compression:ungzip(compression:gzip(compression:inflate(compression:deflate(util:string-to-binary('a')))))) | a
        """)
    void anExpressionHasExistsValue(String query, String expected) {
        text(SHELF + "(" + query + ")").is(expected);
    }

    @Test
    void aStatementShowsThroughCallsGlobalsAndTheResult() {
        text(SHELF + "1").is("1");
        run(
                        """
            declare variable $t:shelf := doc('/db/shelf/a.xml');
            declare function t:lent() { string($t:shelf/r/@n) };
            declare function t:lend($r) { update value $r/@n with $r/@n + 1 };""",
                        "",
                        "$t:shelf/r/b[1]/.., t:lent(), t:lend($t:shelf/r), t:lent(), for-each(1 to 2, function($i) { t:lend($t:shelf/r) }), t:lent(), let $r := $t:shelf/r return for-each(($r, $r), t:lend#1), t:lent()")
                .has("<r n=\"5\">", "</r>0135");
    }

    @Test
    void evaluatedCodeSeesPrivateFunctions() {
        run("declare %private function t:hidden() { 7 };", "", "util:eval('t:hidden()')")
                .is("7");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        $body              | text/plain       | MTIz
        $body              | application/json | { "b": 1.0 }
        $body as xs:string | application/json | [1]
        """)
    void aBodyThatIsNotXmlArrivesAsBytes(String parameter, String type, String body) {
        server.functions("declare %rest:POST('{$body}') %rest:path('/run') %output:method('text') function t:run("
                        + parameter + ") { util:base64-decode(string($body)) };")
                .post("/run", type, body)
                .is(body);
    }

    @Test
    void aGuestMayReadButNotWriteUntilItLogsIn() {
        server.functions("""
            declare %rest:path('/read') function t:read() { count(doc('/db/guests/a.xml')) };
            declare %rest:path('/write') function t:write() { xmldb:store('/db/guests', 'a.xml', <a/>) };
            declare %rest:path('/caught') function t:caught() { try { t:write() } catch * { 'no' } };
            declare %rest:path('/login/{$password}') function t:login($password) { xmldb:login('/db', 'admin', $password), t:write(), xmldb:get-current-user() };""");
        server.get("/write").is(401).withHeader("WWW-Authenticate", "Basic realm=\"exist\"");
        server.get("/caught").is("no");
        server.get("/login/wrong").is(401);
        server.get("/read").is("0");
        server.get("/login/admin").is("true/db/guests/a.xmladmin");
    }

    /** eXist itself passes over a scheme that it does not know, and its applications then take the header for a login. */
    @Test
    void credentialsThatNobodyHasAcceptedAreRefusedBeforeAnyCodeRuns() {
        server.functions("declare %rest:path('/run') function t:run() { 'ran' };");
        server.get("/run", "Authorization", "Bearer x").is(401).lacks("ran");
        server.get("/run", "Authorization", "Basic " + HttpHeaders.encodeBasicAuth("admin", "wrong", null))
                .is(401);
    }

    @Test
    void guestsMayBeAllowedToWrite() {
        Server.shared("xqrest.compatibility=exist", "xqrest.exist.guests-may-write=true")
                .evaluate("xmldb:store('/db/open', 'a.xml', <a/>)")
                .is("/db/open/a.xml");
    }

    @Test
    void aGuardInFrontOfAJavaControllerHasTheCheckToo() {
        server.functions(
                "declare %xqrest:interceptor('before-request', '/java/**') function t:guard() { if (request:header('Authorization')) then () else web:error(403, 'no') };");
        server.get("/java/Ada", "Authorization", "Bearer x").is(401);
    }
}

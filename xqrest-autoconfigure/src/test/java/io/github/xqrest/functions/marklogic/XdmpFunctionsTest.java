package io.github.xqrest.functions.marklogic;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XdmpFunctionsTest {

    private final Server server = Server.shared();

    private Answer evaluate(String expression) {
        return server.markLogic(
                        "import module namespace json = 'http://marklogic.com/xdmp/json' at '/MarkLogic/json/json.xqy';"
                                + "declare %rest:path('/run') %output:method('text') function run() { try { "
                                + expression + " } catch ($e) { string($e/error:message) } };")
                .get("/run");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            xdmp:quote(<p>a<br/></p>, <options xmlns='xdmp:quote'><method>html</method></options>), xdmp:quote(<a/>, map:entry('omit-xml-declaration', 'no')) ==> <p>a<br></p> <?xml version="1.0" encoding="UTF-8"?><a/>
            count(tokenize(xdmp:quote(<a><b/></a>, <options xmlns='xdmp:quote'><indent-untyped>yes</indent-untyped></options>), '&#10;')[.]) ==> 3
            xdmp:unquote('<?xml version="1.0"?><a/> <!--c--><b/>') ! xdmp:quote(.), count(xdmp:unquote('<a/><b/>', 'urn:n')) ==> <a/> <!--c--><b/> 2
            xdmp:describe(1 to 5, 2), xdmp:describe('abcdef', 1, 3) ==> (1, 2, ...) "abc..."
            xdmp:diacritic-less('Crème brûlée 한') ==> Creme brulee 한
            xdmp:encode-for-NCName('1 a_b'), xdmp:decode-from-NCName('_31__20_a__b') ==> _31__20_a__b 1 a_b
            document { <a xmlns:p='urn:p'><b/><b c='1'/><p:b>t</p:b><d xmlns='urn:d'/></a> }//(@c, text(), *:d) ! xdmp:path(.) ==> /a/b[2]/@c /a/p:b/text() /a/*:d
            xdmp:node-kind(<a/>) ==> element
            (xdmp:subbinary(binary { '414243' }, 2), xdmp:subbinary(binary { '414243' }, 0, 2), xdmp:subbinary(binary { '41' }, 3, 1)) ! string(xs:hexBinary(.)) => string-join('|') ==> 4243|41|
            (1, 1.5, xs:int(1), data(<a/>)) ! local-name-from-QName(xdmp:type(.)) ==> integer decimal int untypedAtomic
            xdmp:content-type('/a.png'), xdmp:version(), xdmp:role-name(xdmp:role('editor')), count(xdmp:document-get-permissions('/a.xml')) ==> image/png 10.0-0 editor 0
            xdmp:quote(json:transform-from-json('{"l":{"_children":["t",{"s":{"_value":"S"}}],"_attributes":{"n":1}}}', json:config('custom'))) ==> <l n="1">t<s>S</s></l>
            xdmp:key-from-QName(xdmp:QName-from-key('{urn:a}b')) ==> {urn:a}b
            string-length(sem:uuid-string()) ==> 36
            let $zip := xdmp:zip-create(<parts xmlns='xdmp:zip'><part>a.xml</part><part>d/b.txt</part><part>c.png</part></parts>, (<a>é</a>, text { 'b' }, binary { 'FF' })) return (xdmp:zip-manifest($zip)/*/(string(), string(@uncompressed-size)), string(xdmp:zip-get($zip, 'a.xml')/a), string(xdmp:zip-get($zip, 'a.xml', <options><format>text</format></options>)), xdmp:binary-size(xdmp:zip-get($zip, 'c.png'))) ==> a.xml 9 d/b.txt 1 c.png 1 é <a>é</a> 1
            xdmp:md5(xdmp:unquote('a', (), 'format-binary')) ==> 0cc175b9c0f1b6a831c399e269772661
            count(xdmp:node-uri(<a/>)), count(xdmp:node-uri(document { <a/> })) ==> 0 0
            xdmp:document-insert('/options.xml', <a/>, map { 'permissions': xdmp:default-permissions(), 'quality': 1 }), xdmp:node-uri(doc('/options.xml')/a), xdmp:document-delete('/options.xml') ==> /options.xml
            name(xdmp:gunzip(xdmp:gzip(<a/>), map:entry('format', 'xml'))/*) ==> a
            let $a := json:array() let $before := json:array-size($a) return (for $i in 1 to 2 return json:array-push($a, $i), json:array-push($a, map:entry('k', 'v')), $before, xdmp:to-json-string($a), json:array-pop($a) instance of map:map) ==> 0 [1,2,{"k":"v"}] true
            let $o := xdmp:from-json-string('{"a":[1]}') return (json:array-push(map:get($o, 'a'), 2), json:set-item-at(map:get($o, 'a'), 1, 0), xdmp:to-json-string($o), xdmp:to-json-string(json:to-array(1, 2))) ==> {"a":[0,2]} [1,null]
            xdmp:quote(json:transform-from-json('{"a b":["x",null,{"c":false}],"n":1000000}')) ==> <json xmlns="http://marklogic.com/xdmp/json/basic" type="object"><a_20_b type="array"><item type="string">x</item><item type="null"/><json type="object"><c type="boolean">false</c></json></a_20_b><n type="number">1000000</n></json>
            json:transform-to-json-string(json:transform-from-json('{"z":[[1.5],null,{}],"a_b":null,"":"","m":true}')) ==> {"z":[[1.5],null,{}],"a_b":null,"":"","m":true}
            xdmp:quote(json:transform-to-json(<a x='1'>t<b/></a>, json:config('full'))) ==> {"a":{"_attributes":{"x":"1"},"_children":["t",{"b":{}}]}}
            let $c := json:config('full') return xdmp:quote(json:transform-from-json(json:transform-to-json(<a x='1'>t<b>u</b></a>, $c), $c)) ==> <a x="1">t<b>u</b></a>
            let $c := json:config('custom') => map:with('array-element-names', (xs:QName('a'), 'b')) => map:with('attribute-names', 'attr') => map:with('text-value', 'LABEL') let $j := json:transform-to-json(<a><b attr='d'>c</b></a>, $c) return ($j, json:transform-from-json($j, $c)) ! xdmp:quote(.) ==> {"a":[{"b":[{"attr":"d","LABEL":"c"}]}]} <a><b attr="d">c</b></a>
            json:transform-to-json-string(<tea-pot id='1' x='2'>&#32;<the-lid/><cup>a</cup><cup>b</cup><no/></tea-pot>, map:new((json:config('custom'), map { 'camel-case': true(), 'whitespace': 'ignore', 'attribute-prefix': '@', 'ignore-element-names': 'no', 'ignore-attribute-names': 'x' }))) ==> {"teaPot":{"@id":"1","theLid":"","cup":["a","b"]}}
            map:keys(map:get(json:transform-to-json-object(<a><c/><b/></a>, json:config('custom')), 'a')) ==> c b
            xdmp:quote(json:transform-from-json(map:entry('teaPot', map:entry('n', (1, 2))), map:new((json:config('custom'), map { 'camel-case': true(), 'element-namespace': 'urn:t' })))) ==> <tea-pot xmlns="urn:t"><n>1</n><n>2</n></tea-pot>
            """)
    void anXdmpOrJsonFunctionGivesItsValue(String expression, String expected) {
        evaluate(expression).is(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            xdmp:quote(<a/>, <options><colour>red</colour></options>) ==> 'colour'
            xdmp:unquote('<a/>', (), 'format-yaml') ==> format-yaml
            xdmp:unquote('<a/>text<b/>') ==> XML
            xdmp:eval('1', (), <options xmlns='xdmp:eval'><database>7</database></options>) ==> option database
            xdmp:invoke-function(function() { 1 }, map:entry('userId', 7)) ==> option user-id
            xdmp:zip-create(<parts><part>a</part></parts>, (<a/>, <b/>)) ==> 1 parts, but there are 2 nodes
            xdmp:zip-manifest(binary { '00' }) ==> cannot be read
            xdmp:http-get('http://127.0.0.1:1/', <options xmlns='xdmp:http'><proxy>x</proxy></options>) ==> option proxy
            xdmp:http-get('http://127.0.0.1:1/') ==> xqrest.resources.allow
            xdmp:document-set-collections('/absent.xml', 'c') ==> XDMP-DOCNOTFOUND
            xdmp:directory('/a/', 'Infinity') ==> 1 or infinity
            cts:contains(<a/>, cts:directory-query('/a/', '2')) ==> 1 or infinity
            xdmp:http-get('http://127.0.0.1:1/', <options xmlns='xdmp:http'><headers><host>x</host></headers></options>) ==> header host
            db:optimize('d', true(), map { 'ftindex': true(), 'colour': 1 }) ==> option colour
            json:array-push([1], 2) ==> json:array()
            json:transform-to-json(<a/>) ==> json:config("custom")
            json:transform-to-json(<a/>, json:config('custom') => map:with('colour', 1)) ==> setting colour
            """)
    void anUnsupportedOptionOrArgumentIsRefusedByName(String expression, String cause) {
        evaluate(expression).has(cause);
    }

    @Test
    void collectionsChangeBesidePendingUpdates() {
        evaluate("xdmp:document-insert('/moved.xml', <a>old</a>, (), ('from', 'stays'))")
                .is(200);
        evaluate(
                        "let $before := collection('from') return (xdmp:node-replace(doc('/moved.xml')/a/text(), text { 'new' }), xdmp:document-add-collections('/moved.xml', 'to'),"
                                + "xdmp:document-remove-collections('/moved.xml', 'from'), count($before), count(collection('from')), count(collection('to')))")
                .is("1 0 1");
        evaluate(
                        "string(collection('to')), xdmp:document-get-collections('/moved.xml'), xdmp:document-set-collections('/moved.xml', ()), count(collection('stays'))")
                .is("new stays to 0");
        evaluate("xdmp:document-delete('/moved.xml')").is(200);
    }

    @Test
    void aPrivilegeIsAnAuthority() {
        server.markLogic(
                "declare %rest:path('/run') function run() { xdmp:security-assert(('urn:other', 'urn:vault'), 'execute'), xdmp:has-privilege('urn:other', 'execute') };");
        server.request("GET", "/run").as("admin").send().is("false");
        server.request("GET", "/run").as("reader").send().is(403);
        server.get("/run").is(401);
    }
}

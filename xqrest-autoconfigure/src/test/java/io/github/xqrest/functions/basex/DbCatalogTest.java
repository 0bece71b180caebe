package io.github.xqrest.functions.basex;

import io.github.xqrest.support.Server;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DbCatalogTest {
    private final Server server = Server.shared()
            .functions(
                    "declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { try { xquery:eval($q) } catch * { local-name-from-QName($err:code) } };");

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            ('a.xml', 'f/c.png') ! (db:type('cat', .), db:content-type('cat', .), db:is-xml('cat', .)) | xml application/xml true binary image/png false
            db:type('cat', 'none')                                                   | get
            db:dir('cat', '') ! (name() || '=' || .), db:dir('cat', 'f') ! string()  | resource=a.xml dir=f b.xml c.png
            db:list-details('cat', 'f') ! (. || '=' || @type)                        | f/b.xml=xml f/c.png=binary
            string(db:list-details()[. = 'cat']/@resources) | 3
            db:info('cat')//(documents, binaries)/string() | 2 1
            db:text('cat', ('x', 'none')) ! name(..) | a b
            db:attribute('cat', '1') ! name(), db:attribute('cat', '1', 'm') ! name() | n m m
            db:rename('cat', 'f', 'g/h'), db:rename('cat', 'a.xml', 'z.xml'), db:list('cat'), string(db:get('cat', 'z.xml')) | g/h/b.xml g/h/c.png z.xml x
            try { db:rename('cat', 'a.xml', 'f/b.xml') } catch db:conflict { db:list('cat') } | a.xml f/b.xml f/c.png
            db:create('twin', <old/>, 'old.xml'), db:copy('cat', 'twin'), db:list('twin'), db:exists('cat') | a.xml f/b.xml f/c.png true
            db:alter('cat', 'twin'), count(db:get('twin')), db:exists('cat')         | 2 false
            xdmp:document-insert('/cat/m.xml', <m/>, (), 'kept'), db:rename('cat', 'm.xml', 'n.xml'), uri-collection('kept') | /cat/n.xml
            xdmp:document-add-collections('/cat/a.xml', 'gone'), db:create('cat', (<new/>, <z/>), ('a.xml', 'z.xml')), db:list('cat'), name(db:get('cat', 'a.xml')/*), count(collection('gone')) | a.xml z.xml new 0
            db:store('cat', 'raw', 'AB'), string(xs:hexBinary(db:retrieve('cat', 'raw'))) | 4142
            db:path(<a/>)                                                            | node
            """)
    void aDbFunctionDescribesOrMovesWhatIsStored(String query, String expected) {
        server.post(
                        "/run",
                        "text/plain",
                        "db:create('cat', (<a n='1'>x</a>, <b m='1'>x</b>, xs:hexBinary('00')), ('a.xml', 'f/b.xml', 'f/c.png'))")
                .is("");
        server.post("/run", "text/plain", query).is(expected);
    }
}

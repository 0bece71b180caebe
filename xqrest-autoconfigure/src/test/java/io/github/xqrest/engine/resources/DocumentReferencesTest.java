package io.github.xqrest.engine.resources;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Documents that refer to each other, and names of collections. */
class DocumentReferencesTest {
    private static final String XSL =
            "<xsl:stylesheet version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>%s</xsl:stylesheet>";
    private static final String XI = " xmlns:xi='http://www.w3.org/2001/XInclude'";

    private final Server server = Server.shared();

    @BeforeEach
    void fill() {
        server.files(
                "t.xqm",
                """
                module namespace t = 'urn:t';
                declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { try { xquery:eval($q) } catch * { $err:description } };""",
                "topics/a.dita",
                "<t>a</t>",
                "topics/b.xml",
                "<t>b</t>",
                "topics/deep/c.dita",
                "<t>c</t>",
                "follow.xsl",
                XSL.formatted("<xsl:template match='/'><xsl:value-of select='document(//@href)'/></xsl:template>"));
        run("db:create('site', (<a href='../the%20b.xml'/>, <b xml:id='b'>Bee</b>, <t>d</t>, 'a note'), ('x y/a.xml', 'the b.xml', 'd.dita', 'my xsl/n.txt'))")
                .is("");
    }

    private Answer run(String query) {
        return server.post("/run", "text/plain;charset=utf-8", query);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            doc('site/x y/a.xml')/a ! string(doc(resolve-uri(@href, base-uri(.))))            | Bee
            doc('site/x y/a.xml')/a ! string(doc(resolve-uri(@href || '#b', base-uri(.))))    | Bee
            doc('site/x y/a.xml') ! (base-uri(), document-uri(), db:path(.), xdmp:node-uri(.)) | /site/x y/a.xml /site/x y/a.xml x y/a.xml /site/x y/a.xml
            string(xslt:transform(doc('site/x y/a.xml'), 'follow.xsl'))                        | Bee
            string(xslt:transform(doc('site/x y/a.xml')/a, 'follow.xsl'))                      | Bee
            string(transform({ 'source-node': doc('site/x y/a.xml'), 'stylesheet-location': 'follow.xsl' })?output) | Bee
            ('', '.', '..', '../../../c', '/d', 'e?f/../g', 'urn:h') ! resolve-uri(., '/a/b/c') | /a/b/c /a/b/ /a/ /c /d /a/b/e?f/../g urn:h
            collection('topics') ! string()                                                    | b
            collection('topics/?select=*.dita') ! string()                                     | a
            collection('topics?select=*.dita;recurse=yes') ! string()                          | a c
            collection('topics?match=[ab][.].*') ! string()                                  | a b
            collection('topics/a.dita') ! string()                                             | a
            collection('site?select=*.dita') ! string()                                        | d
            uri-collection('site/?select=?.xml&amp;recurse=yes')                               | /site/x y/a.xml
            collection('site/the b.xml') ! string()                                            | Bee
            collection('/site/the b.xml')/b[@xml:id = 'b'] ! string()                          | Bee
            count(collection('site/x%20y')), count(collection('site/x/../the%20b.xml')) | 1 1
            xqrest:xinclude(<m xml:base='/site/' xmlns:xi='http://www.w3.org/2001/XInclude'><i xml:id='i'>i</i><xi:include xpointer='i'/><xi:include href='d.dita'/></m>) ! (@xml:base || .) | /site/iid
            count(collection('site/x y')), count(collection('site/none.xml'))                  | 1 0
            """)
    void aReferenceFindsItsDocument(String query, String expected) {
        run(query).is(expected);
    }

    @Test
    void anUnknownParameterOfACollectionIsRefused() {
        run("collection('topics?select=*.xml;on-error=ignore')").has("does not support the option on-error");
    }

    @Test
    void aListOfOneDocumentFollowsItsComingAndGoing() {
        String count = "count(collection('site/new.xml'))";
        run(count).is("0");
        run("db:put('site', <n/>, 'new.xml'), " + count).is("1");
        run(count).is("1");
        run("db:delete('site', 'new.xml')").is("");
        run(count).is("0");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "xslt:transform(<a/>, doc('site/my xsl/main.xsl'))",
                "xslt:transform(<a/>, doc('site/my xsl/main.xsl')/*)",
                "xslt:transform(<a/>, 'site/my xsl/main.xsl')",
                "transform({ 'source-node': <a/>, 'stylesheet-node': doc('site/my xsl/main.xsl') })?output",
                "transform({ 'source-node': <a/>, 'stylesheet-location': '/site/my%20xsl/main.xsl' })?output"
            })
    void aStoredStylesheetReadsItsNeighboursAsTheyAreNow(String transformation) {
        String put = "db:put('site', "
                + XSL.formatted(
                        "<xsl:template match='.'>%s <xsl:value-of select=\"doc('../../d.dita'), unparsed-text('../n.txt')\"/></xsl:template>")
                + ", 'my xsl/in/part.xsl')";
        run("db:put('site', " + XSL.formatted("<xsl:import href='in/part.xsl'/>") + ", 'my xsl/main.xsl'), "
                        + put.formatted("one"))
                .is("");
        run("string(" + transformation + ")").is("one d a note");
        run(put.formatted("two")).is("");
        run("string(" + transformation + ")").is("two d a note");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            doc-available('/k/d.xml')                                        | false | true | true
            doc('/k/d.xml'[doc-available(.)]) ! string()                     | `` | one | two
            if (unparsed-text-available('/k/d.xml')) then unparsed-text('/k/d.xml') else () | `` | <d>one</d> | <d>two</d>
            count(uri-collection('/k'))                                      | 1 | 2 | 2
            """)
    void aStaticExpressionSeesTheStoreAsItIsNow(String expression, String without, String first, String second) {
        String transformation = "string(xslt:transform(<a/>, '/k/s.xsl'))";
        run("db:create('k', "
                        + XSL.formatted("<xsl:variable name='v' static='yes' select=\"" + expression
                                + "\"/><xsl:template match='/'><o><xsl:value-of select='$v'/></o></xsl:template>")
                        + ", 's.xsl')")
                .is("");
        run(transformation).is(without);
        run("db:put('k', <d>one</d>, 'd.xml')").is("");
        run(transformation).is(first);
        run("db:put('k', <d>two</d>, 'd.xml')").is("");
        run(transformation).is(second);
    }

    @Test
    void aStoredStylesheetStillImportsFromBesideItsCaller() {
        run("db:put('site', " + XSL.formatted("<xsl:import href='follow.xsl'/>")
                        + ", 'my xsl/own.xsl'), string(xslt:transform(doc('site/x y/a.xml'), doc('site/my xsl/own.xsl')))")
                .is("Bee");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            <xi:include href='../the%20b.xml'/>                                   | <b xml:id="b" xml:base="../the%20b.xml">Bee</b>
            <xi:include href='../the%20b.xml' xpointer='b'/>                      | <b xml:id="b" xml:base="../the%20b.xml">Bee</b>
            <xi:include href='/topics/b.xml' xpointer='element(/2) element(/1)'/> | <t xml:base="xqrest:/topics/b.xml">b</t>
            <xi:include href='../my%20xsl/n.txt' parse='text'/>                        | a note
            <p xml:lang='de'><xi:include xpointer='q'/></p><q xml:id='q'/>        | <p xml:lang="de"><q xml:id="q" xml:lang=""/></p><q xml:id="q"/>
            <xi:include href='no.xml'><xi:fallback>none</xi:fallback></xi:include> | none
            <xi:include href='no.xml'/>                                           | There is nothing to include at no.xml
            <xi:include href='book.xml'/>                                         | The includes form a cycle, at book.xml
            <xi:include href='../the%20b.xml' xpointer='xpointer(//b)'/>          | The xpointer xpointer(//b) is not supported
            <xi:include href='xqrest:/t.xqm' parse='text'/>                       | XQuery source is never included
            <xi:include href='file:/etc/hostname' parse='text'/>                  | XQuery may not read this resource
            <xi:include href='../the%20b.xml' fragid='b'/>                        | The attribute fragid
            """)
    void includesAreResolvedOnRequest(String content, String expected) {
        run("db:put('site', <book" + XI + ">" + content
                        + "</book>, 'in/book.xml'), serialize(xqrest:xinclude(doc('site/in/book.xml')))")
                .has(expected);
    }

    @Test
    void includesNestAcrossFilesAndKeepTheirBase() {
        server.write("book/main.xml", ("<book" + XI + "><xi:include href='one/chapter.xml'/></book>").getBytes(UTF_8))
                .write(
                        "book/one/chapter.xml",
                        ("<chapter" + XI + "><xi:include href='../../topics/b.xml'/></chapter>").getBytes(UTF_8));
        run("xqrest:xinclude(doc('book/main.xml'))//t ! (string(), base-uri())").is("b xqrest:/topics/b.xml");
        run("db:create('book', 'book/main.xml', (), { 'xinclude': true() }), string(db:get('book'))")
                .is("b");
        run("db:create('book', 'book/main.xml'), count(db:get('book')//*:include)")
                .is("1");
    }
}

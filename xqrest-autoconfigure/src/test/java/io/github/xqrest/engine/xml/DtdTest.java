package io.github.xqrest.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Log;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
class DtdTest {
    private static final String CATALOG = """
            <catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
              <nextCatalog catalog='dtd/next.xml'/>
              <rewriteSystem systemIdStartString='http://example.org/dtd/' rewritePrefix='dtd/'/>
              <rewriteURI uriStartString='urn:style:' rewritePrefix='xsl/'/>
              <systemSuffix systemIdSuffix='/suffix.dtd' uri='dtd/article.dtd'/>
              <uri name='urn:units' uri='units.xsd'/>
            </catalog>""";
    private static final String ARTICLE = "<!DOCTYPE a PUBLIC '-//T//Article' 'elsewhere.dtd'";
    private static final String ROUTES = """
            module namespace t = 'urn:t';
            declare %rest:POST('{$b}') %rest:path('/echo') function t:echo($b) { $b };
            declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { try { xquery:eval($q) } catch * { $err:description } };""";

    private final Server server = Server.shared("xqrest.rest-api.documents.enabled=true");

    @BeforeEach
    void serve() {
        server.files(
                "t.xqm",
                ROUTES,
                "catalog.xml",
                CATALOG,
                "secret.txt",
                "the secret",
                "dtd/next.xml",
                "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><public publicId='-//T//Article' uri='article.dtd'/></catalog>",
                "dtd/article.dtd",
                "<!ENTITY % more ''><!ENTITY % local '%more;'>%local;<!ENTITY % parts SYSTEM 'the modules/parts.mod'>%parts;",
                "dtd/the modules/parts.mod",
                "<!ENTITY % signs SYSTEM '../signs.ent'>%signs;<!ATTLIST a class CDATA 'topic'><!ATTLIST n id ID #IMPLIED to IDREFS #IMPLIED>",
                "dtd/signs.ent",
                "<!ENTITY mdash '&#x2014;'>");
    }

    private Answer run(String query) {
        return server.post("/run", "text/plain;charset=utf-8", query);
    }

    private Answer echo(String xml) {
        return server.post("/echo", "application/xml", xml);
    }

    private void write(String path, String text) {
        server.write(path, text.getBytes(UTF_8));
    }

    @Test
    void aFileGetsTheModulesOfItsDtdAndItsEntities() {
        write("texts/one.xml", "<n>&mdash;</n>");
        write("texts/a.xml", "<!DOCTYPE a SYSTEM '../dtd/article.dtd' [<!ENTITY one SYSTEM 'one.xml'>]><a>&one;</a>");
        run("doc('texts/a.xml')").is("<a class=\"topic\"><n>—</n></a>");
        write("texts/one.xml", "<n>changed</n>");
        run("string(doc('texts/a.xml'))").is("changed");
    }

    @Test
    void aChangedDtdIsReadAgain() {
        echo(ARTICLE + "><a>&mdash;</a>").is("<a class=\"topic\">—</a>");
        write("dtd/signs.ent", "<!ENTITY mdash '--'>");
        echo(ARTICLE + "><a>&mdash;</a>").is("<a class=\"topic\">--</a>");
    }

    @Test
    void aMissingModuleOrEntityIsNamed() {
        write("dtd/signs.ent", "<!ENTITY % gone SYSTEM 'gone.mod'>%gone;");
        write("a.xml", "<!DOCTYPE a SYSTEM 'dtd/article.dtd'><a/>");
        write("b.xml", "<!DOCTYPE a [<!ENTITY one SYSTEM 'one.xml'>]><a>&one;</a>");
        run("doc('a.xml')").has("It needs gone.mod");
        run("doc('b.xml')").has("It needs one.xml");
        echo(ARTICLE + "><a/>").is(400).has("gone.mod");
    }

    @Test
    void aFileWhoseDtdIsNowhereIsReadWithAWarning() {
        write("a.xml", "<!DOCTYPE a SYSTEM 'nowhere.dtd'><a/>");
        assertThat(Log.of("io.github.xqrest", () -> run("doc('a.xml')").is("<a/>")))
                .anyMatch(line -> line.contains("without its DTD nowhere.dtd"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "doc('a.xml')",
                "db:put('dtd', doc('a.xml'), 'a.xml'), doc('dtd/a.xml')",
                "doc('a.xml') update { insert node attribute b { 1 } into //n[1] }",
                "db:create('dtd', 'a.xml'), db:put('dtd', doc('dtd/a.xml') update { insert node <x/> into a }, 'a.xml'), doc('dtd/a.xml')",
                "xqrest:xinclude(doc('a.xml'))"
            })
    void idsAndUnparsedEntitiesAreKnown(String document) {
        write(
                "a.xml",
                ARTICLE
                        + " [<!NOTATION png SYSTEM 'png'><!ENTITY logo SYSTEM 'img/logo.png' NDATA png>]><a><n id='x'>1</n><n to='y x'>2</n></a>");
        write(
                "s.xsl",
                "<o xsl:version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>:<xsl:value-of select=\"unparsed-entity-uri('logo')\"/></o>");
        run("(" + document + ") ! (id('x') || idref('x')/.. || xslt:transform(., 's.xsl'))")
                .is("12:xqrest:/img/logo.png");
    }

    @ParameterizedTest
    @ValueSource(strings = {"urn:oasis:article.dtd", "C:\\My DTDs\\article.dtd", "é #?%.dtd", ""})
    void aSystemIdentifierNeedNotBeAUrl(String identifier) {
        String doctype = "<!DOCTYPE a PUBLIC \"-//T//Article\" \"" + identifier + "\">";
        String prolog = "<?xml version='1.0'?><!-- é " + doctype + " -->";
        echo(prolog + doctype + "<a>&mdash;</a>").has(doctype + " --><a class=\"topic\">—</a>");
        write("a.xml", doctype.replace("Article", "Other") + "<a/>");
        run("db:put('dtd', doc('a.xml'), 'ids.xml'), unparsed-text('dtd/ids.xml')")
                .has(doctype.replace("Article", "Other"));
    }

    @Test
    void aBodyGetsWhatACatalogMaps() {
        for (int time = 0; time < 2; time++) {
            echo(ARTICLE + "><a>&mdash;</a>").is("<a class=\"topic\">—</a>");
            echo(ARTICLE + " [<!ENTITY mdash 'own'>]><a>&mdash;</a>").is("<a class=\"topic\">own</a>");
            echo("<!DOCTYPE a SYSTEM 'http://example.org/dtd/article.dtd'><a/>").is("<a class=\"topic\"/>");
            echo("<!DOCTYPE a SYSTEM '../suffix.dtd'><a/>").is("<a class=\"topic\"/>");
            echo("<!DOCTYPE a SYSTEM 'dtd/article.dtd'><a/>").is("<a/>");
        }
        echo("<!DOCTYPE a SYSTEM 'dtd/article.dtd'><a>&mdash;</a>").is(400).has("mdash", "catalog");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<!DOCTYPE a [<!ENTITY s SYSTEM 'secret.txt'>]>",
                "<!DOCTYPE a [<!ENTITY s SYSTEM 'http://example.org/dtd/[%'>]>",
                "<!DOCTYPE a [<!ENTITY s SYSTEM 'xqrest:/secret.txt'>]>",
                "<!DOCTYPE a [<!ENTITY s SYSTEM 'http://example.org/dtd/../secret.txt'>]>",
                "<!DOCTYPE a [<!ENTITY s SYSTEM 'http://example.org/dtd/%2E%2e/secret.txt'>]>",
                ARTICLE + " [<!ENTITY s SYSTEM '../secret.txt'>]>",
                ARTICLE + " [<!ENTITY % more \"<!ENTITY s SYSTEM '../secret.txt'>\">]>"
            })
    void aBodyReadsNoEntityThatNoCatalogMaps(String doctype) {
        echo(doctype + "<a>&s;</a>").is(400).has("The external entity s is not read");
    }

    @Test
    void entityExpansionIsLimitedWithinADtd() {
        String doubling = IntStream.range(0, 40)
                .mapToObj(n -> "<!ENTITY &#37; p" + (n + 1) + " '&#37;p" + n + ";&#37;p" + n + ";'>")
                .collect(joining());
        echo(ARTICLE + " [<!ENTITY % p0 '" + "x".repeat(50) + "'><!ENTITY % local \"" + doubling + "\">]><a/>")
                .is(400);
        echo("<!DOCTYPE a [<!ENTITY x '" + "x".repeat(100_000) + "'><!ENTITY y '" + "&x;".repeat(300)
                        + "'><!ATTLIST a b CDATA '" + "&y;".repeat(300) + "'>]><a/>")
                .is(400);
        echo(ARTICLE + " [<!ENTITY x '" + "&mdash;".repeat(1000) + "'>]><a>" + "&x;".repeat(5000) + "</a>")
                .is(400);
    }

    @Test
    void theStandardDtdsGiveTheirEntitiesButNoDefaults() {
        echo("<!DOCTYPE html PUBLIC '-//W3C//DTD XHTML 1.0 Strict//EN' 'http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd'><html><a>&nbsp;&amp;&lt;</a></html>")
                .is("<html><a>\u00A0&amp;&lt;</a></html>");
        echo("<!DOCTYPE html PUBLIC '-//W3C//DTD XHTML 1.1//EN' 'http://www.w3.org/TR/xhtml11/DTD/xhtml11.dtd'><html>&eacute;</html>")
                .is("<html>é</html>");
        echo("<!DOCTYPE math PUBLIC '-//W3C//DTD MathML 2.0//EN' 'http://www.w3.org/Math/DTD/mathml2/mathml2.dtd'><math>&Aopf;</math>")
                .is("<math>\uD835\uDD38</math>");
    }

    @Test
    void aStoredDocumentOutlivesItsCatalog() {
        String put = ARTICLE + "><a>&mdash;</a>";
        server.put("/v1/documents?uri=/dtd/kept.xml", "application/xml", put).is(201);
        run("validate:dtd-info(doc('dtd/kept.xml'))[1]").has("\"a\" must be declared");
        server.files("t.xqm", ROUTES);
        server.bean(DocumentStore.class).cache().invalidateAll();
        server.get("/v1/documents?uri=/dtd/kept.xml").is(put);
        run("doc('dtd/kept.xml')").is("<a class=\"topic\">—</a>");
        run("delete node doc('dtd/kept.xml')/a/@class").is(200);
        server.get("/v1/documents?uri=/dtd/kept.xml")
                .is("<!DOCTYPE a PUBLIC \"-//T//Article\" \"elsewhere.dtd\">\n<a>—</a>\n");
    }

    @Test
    void theDoctypeOfAStoredDocumentReadsNoFileForTheValidator() {
        server.put("/v1/documents?uri=/dtd/sly.xml", "application/xml", "<!DOCTYPE a SYSTEM 'xqrest:/secret.txt'><a/>")
                .is(201);
        run("validate:dtd(doc('dtd/sly.xml'))").has("may name only .dtd");
    }

    @Test
    void stylesheetsAndSchemasImportThroughCatalogs() {
        String xsl =
                "<xsl:stylesheet version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>%s</xsl:stylesheet>";
        String xsd = "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:u='urn:units' %s</xs:schema>";
        write("xsl/base.xsl", xsl.formatted("<xsl:template match='/'>base</xsl:template>"));
        write("units.xsd", xsd.formatted("targetNamespace='urn:units'><xs:attribute name='unit' type='xs:integer'/>"));
        run("string(xslt:transform(<a/>, " + xsl.formatted("<xsl:import href='urn:style:base.xsl'/>") + "))")
                .is("base");
        run("count(validate:xsd-info(<a xml:lang='de' xmlns:u='urn:units' u:unit='1'/>, " + xsd.formatted("""
                ><xs:import namespace='urn:units'/><xs:import namespace='http://www.w3.org/XML/1998/namespace' schemaLocation='http://www.w3.org/2001/xml.xsd'/>
                <xs:element name='a'><xs:complexType><xs:attribute ref='u:unit'/><xs:attribute ref='xml:lang'/></xs:complexType></xs:element>""") + "))")
                .is("0");
    }

    @Test
    void aCatalogOutsideTheRootsMapsItsOwnFolder() throws IOException {
        Path folder = Server.temporaryFolder();
        String xsl =
                "<xsl:stylesheet version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>%s</xsl:stylesheet>";
        Files.writeString(
                folder.resolve("c.xml"),
                "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><uri name='urn:main' uri='main.xsl'/></catalog>");
        Files.writeString(folder.resolve("main.xsl"), xsl.formatted("<xsl:import href='part.xsl'/>"));
        Files.writeString(folder.resolve("part.xsl"), xsl.formatted("<xsl:template match='/'>part</xsl:template>"));
        try (Server other = Server.start(Server.temporaryFolder(), "xqrest.catalogs=" + folder.resolve("c.xml"))) {
            other.evaluate("string(xslt:transform(<a/>, 'urn:main'))").is("part");
            other.evaluate("doc('" + folder.resolve("part.xsl").toUri() + "')").is(403);
        }
    }

    @Test
    void onlyAFaultyOasisCatalogIsAProblem() {
        assertThat(server.problems("catalog.xml", "<catalog><tea></catalog>")).isEmpty();
        assertThat(server.problems("catalog.xml", CATALOG.replace("</catalog>", "")))
                .contains("/catalog.xml", "The catalog cannot be used");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<județ 住所１=\"ț\">Cluj</județ>", "<a><住所１/><\uD840\uDC00/></a>", "<a>&#xD;\n<b/></a>"})
    void unusualNamesAndLineEndsSurviveEchoAndStorage(String xml) {
        echo(xml).is(xml);
        run("db:put('dtd', " + xml + ", 'names.xml'), serialize(doc('dtd/names.xml')) = serialize(" + xml + ")")
                .is("true");
    }

    @Test
    void xml11IsTakenAsFarAsXQueryCanHoldIt() {
        server.put("/v1/documents?uri=/dtd/11.xml", "application/xml", "<?xml version='1.1'?><a>x\u0085</a>")
                .is(201);
        run("string-to-codepoints(doc('dtd/11.xml'))").is("120 10");
        for (String xml : List.of(
                "<?xml version='1.1'?><a>&#1;</a>", "<?xml version='1.1'?><a b='&#1;'/>", "<județ>&#1;</județ>")) {
            server.put("/v1/documents?uri=/dtd/11.xml", "application/xml", xml)
                    .is(400)
                    .has("U+0001");
        }
    }
}

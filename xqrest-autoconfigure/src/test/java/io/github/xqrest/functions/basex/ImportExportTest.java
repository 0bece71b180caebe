package io.github.xqrest.functions.basex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.MediaType;

@Slow
class ImportExportTest {
    private static final Path FOLDER = Server.temporaryFolder();
    private static final Server server = Server.start(
            Server.temporaryFolder(), "xqrest.resources.allow=" + FOLDER, "xqrest.rest-api.documents.enabled=true");

    @BeforeAll
    static void fill() throws IOException {
        server.functions("""
                declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { try { xquery:eval($q) } catch * { $err:description } };
                declare %rest:POST('{$b}') %rest:path('/body') function t:body($b) { string($b) };
                declare %rest:POST('{$b}') %rest:path('/echo') function t:echo($b) { $b };
                declare %rest:POST %rest:form-param('f', '{$f}') %rest:path('/upload') function t:upload($f as document-node()) { string($f) };""");
        write("in/a.xml", "<a> <b xmlns='urn:b'> x </b> </a>");
        write("in/c.dita", "<d/>");
        write("in/t.txt", "text");
        write("bad/a.xml", "<a/>");
        write("bad/z.xml", "<z>");
        write("bad/zz.zip", "no archive");
        zip(
                "in/sub/z.zip",
                "q/e.xml",
                "<!DOCTYPE e SYSTEM '../e.dtd'><e/>",
                "e.dtd",
                "<!ATTLIST e by CDATA 'default'>");
        zip("sly.zip", "../out.xml", "<e/>");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(FOLDER.resolve("in/g.xml.gz")))) {
            out.write("<g/>".getBytes(UTF_8));
        }
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static void write(String path, String text) throws IOException {
        Files.createDirectories(FOLDER.resolve(path).getParent());
        Files.writeString(FOLDER.resolve(path), text);
    }

    private static void zip(String path, String... namesAndTexts) throws IOException {
        write(path, "");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(FOLDER.resolve(path)))) {
            for (int at = 0; at < namesAndTexts.length; at += 2) {
                zip.putNextEntry(new ZipEntry(namesAndTexts[at]));
                zip.write(namesAndTexts[at + 1].getBytes(UTF_8));
            }
        }
    }

    private static Answer run(String query) {
        return server.post("/run", "text/plain;charset=utf-8", query.replace("~", FOLDER.toString()));
    }

    /** The paths are those that BaseX 11.8 gives. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            db:create('d', '~/in')                                                            | a.xml g.xml q/e.xml
            db:create('d', '~/in/', 'p/q')                                                    | p/q/a.xml p/q/g.xml p/q/q/e.xml
            db:create('d', '~/in/a.xml')                                                      | a.xml
            db:create('d', '~/in/a.xml', 'p/')                                                | p/a.xml
            db:create('d', '~/in/c.dita', 'p/x.dita')                                         | p/x.dita
            db:create('d', ('~/in/a.xml', '~/in/c.dita'))                                     | a.xml c.dita
            db:create('d', '~/in/sub/z.zip', 'p')                                             | p/q/e.xml
            db:create('d', '~/in', (), { 'addraw': true(), 'archivename': true() })           | a.xml c.dita g.xml.gz/g.xml sub/z.zip/e.dtd sub/z.zip/q/e.xml t.txt
            db:create('d', '~/in', (), { 'createfilter': '*.dita,a*', 'addarchives': false() }) | a.xml c.dita
            db:create('d', '~/bad', (), { 'skipcorrupt': true(), 'ftindex': true() })         | a.xml
            db:create('d'), db:add('d', '~/in/a.xml'), db:add('d', '~/in/sub', 'g')           | a.xml g/q/e.xml
            """)
    void filesAreNamedAsInBaseX(String query, String paths) {
        run(query + ", db:list('d')").is(paths);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            '~/in/sub/z.zip', (), ()                           | <e by="default"/>
            '~/in/sub/z.zip', (), { 'dtd': false() }           | <e/>
            '~/in/a.xml', (), { 'stripws': true() }            | <a><b xmlns="urn:b"> x </b></a>
            '~/in/a.xml', (), { 'chop': true(), 'stripns': 1 } | <a><b>x</b></a>
            '~/in/c.dita', 'x.dita', ()                        | <d/>
            """)
    void importOptionsAreHonoured(String arguments, String document) {
        run("db:create('d', " + arguments + "), db:get('d')").is(document);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            db:create('kept', '~/bad')                         | z.xml: The XML cannot be read at line 1
            db:add('kept', '~/bad')                            | z.xml: The XML cannot be read at line 1
            db:add('kept', '~/in')                             | g.xml exists already
            db:create('kept', '~/sly.zip')                     | leads out of sly.zip
            db:create('kept', '~/none')                        | neither XML nor the name of a file
            db:create('kept', 'file:/etc')                     | may not read
            db:create('kept', '~/in', (), { 'parser': 'csv' }) | does not support the option parser
            db:put('kept', <a/>, 'a.xml', { 'colour': 1 })     | does not support the option colour
            db:export('kept', '~/../elsewhere')                | may not write
            """)
    void aCallThatFailsSaysWhyAndChangesNothing(String call, String message) {
        run("db:create('kept', <g/>, 'g.xml')").is("");
        run(call).has(message);
        run("db:list('kept')").is("g.xml");
    }

    @Test
    void anImportLargerThanItsBufferIsStoredWhole() throws IOException {
        for (int n = 0; n < 12; n++) {
            write("large/" + n + ".xml", "<a>" + "x ".repeat(250_000) + "</a>");
        }
        run("db:create('large', '~/large'), sum(db:get('large') ! string-length())")
                .is("6000000");
    }

    @Test
    void anExportStaysInItsFolderAndTakesParameters() {
        run("db:create('d', '~/in/sub/z.zip'), db:export('d', '~/out/z', { 'indent': 'yes' }), file:read-text('~/out/z/q/e.xml')")
                .has("SYSTEM \"../e.dtd\"");
        run("xdmp:document-insert('/up/../../x.xml', <a/>), db:export('up', '~/out/up')")
                .has("names no file within the folder");
        run("db:create('d', <a><b/></a>, 'p/a.xml'), db:export('d', '~/out/d', { 'indent': 'yes' }), count(file:read-text-lines('~/out/d/p/a.xml'))")
                .is("3");
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, '', Łódź",
        "UTF-8, \uFEFF, Łódź",
        "UTF-16LE, \uFEFF, Łódź",
        "UTF-16BE, '', Łódź",
        "UTF-32LE, '', Łódź",
        "ISO-8859-2, '', Łódź",
        "windows-1251, '', Москва",
        "Shift_JIS, '', 東京",
        "ISO-2022-JP, '', 東京",
        "GB18030, '', 北京",
        "IBM037, '', Größe"
    })
    void aFileGivesTheSameTextHoweverItComesIn(String encoding, String mark, String text) throws IOException {
        for (String kind : encoding.equals("IBM037") ? List.of("xml") : List.of("xml", "html")) {
            String head = kind.equals("xml") ? "<?xml version='1.0' encoding='%s'?>" : "<meta charset='%s'>";
            byte[] bytes = (mark + head.formatted(encoding.replaceAll("[LB]E$", "")) + "<p>" + text + "</p>")
                    .getBytes(encoding);
            String type = "text/" + kind;
            Files.write(FOLDER.resolve("e." + kind), bytes);
            server.request("POST", "/body").body(type, bytes).send().is(text);
            ByteArrayOutputStream form = new ByteArrayOutputStream();
            form.writeBytes(("--b\r\nContent-Disposition: form-data; name=\"f\"; filename=\"e\"\r\nContent-Type: "
                            + type + "\r\n\r\n")
                    .getBytes(UTF_8));
            form.writeBytes(bytes);
            form.writeBytes("\r\n--b--\r\n".getBytes(UTF_8));
            server.request("POST", "/upload")
                    .body("multipart/form-data; boundary=b", form.toByteArray())
                    .send()
                    .is(text);
            assertThat(server.request("PUT", "/v1/documents?uri=/e/e." + kind)
                            .body(type, bytes)
                            .send()
                            .status())
                    .isIn(201, 204);
            Answer stored = server.get("/v1/documents?uri=/e/e." + kind);
            assertThat(stored.bytes()).isEqualTo(bytes);
            assertThat(new String(
                            bytes,
                            MediaType.parseMediaType(stored.header("Content-Type"))
                                    .getCharset()))
                    .contains(text);
            run(("(string(doc('e/e.K')), unparsed-text('e/e.K'), unparsed-text('~/e.K'), file:read-text('~/e.K')) ! contains(., '"
                                    + text + "')")
                            .replace(".K", "." + kind))
                    .is("true true true true");
        }
        run("db:create('d', '~/e.xml'), string(doc('~/e.xml')), string(db:get('d'))")
                .is(text + " " + text);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
    xml  | UTF-8       | <?xml version='1.0' encoding='ISO-8859-1'?><a>При</a>
    xml  | KOI8-R      | <a>При</a>
    txt  | KOI8-R      | При
    html | UTF-8       | <meta charset='koi8-r'>При
    """)
    void anExportIsReadableWithoutTheCharsetThatItWasPutWith(String kind, String charset, String text) {
        server.request("PUT", "/v1/documents?uri=/labelled/" + charset + "." + kind)
                .body("text/plain;charset=" + charset, text.getBytes(Charset.forName(charset)))
                .send()
                .is(201);
        String file = "'~/labelled/" + charset + "." + kind + "'";
        run("db:export('labelled', '~/labelled'), string("
                        + (kind.equals("xml") ? "doc(" + file + ")" : "html:parse(file:read-binary(" + file + "))")
                        + ")")
                .is("При");
    }

    @ParameterizedTest
    @CsvSource({"Shift_JIS, windows-31j, 住所①", "GB2312, GBK, 镕", "EUC-KR, x-windows-949, 똠", "macintosh, x-MacRoman, é"
    })
    void anEncodingIsTakenAsItsWriterMeantIt(String named, String used, String text) {
        server.request("POST", "/body")
                .body(
                        "text/xml",
                        ("<?xml version='1.0' encoding='" + named + "'?><a>" + text + "</a>")
                                .getBytes(Charset.forName(used)))
                .send()
                .is(text);
    }

    @Test
    void aPageBreakStaysInTextAndIsALineBreakInXml() {
        server.put("/v1/documents?uri=/ff/l.txt", "text/plain", "one\ftwo").is(201);
        server.get("/v1/documents?uri=/ff/l.txt").is("one\ftwo");
        server.post("/echo", "text/plain", "one\ftwo").is("one\ftwo");
        run("db:put('ff', [unparsed-text('ff/l.txt')], 'l.json'), doc('ff/l.json')?1, string(csv:parse(unparsed-text('ff/l.txt')))")
                .is("one\ftwo one\ftwo");
        run("<a>{ unparsed-text('ff/l.txt') }</a>").is("<a>one&#xa;two</a>");
        server.get("/v1/search?q=two&directory=/ff/").has("one&#xa;");
    }

    @Test
    void anyDocumentSurvivesPutGetAnEmptyUpdateAndExport() throws IOException {
        for (int seed = 1; seed <= 300; seed++) {
            RandomDocuments.Sample sample = new RandomDocuments(seed).next();
            String uri = "/v1/documents?uri=/any/" + seed + ".xml";
            String as = "seed " + seed + ": " + sample.text();
            assertThat(server.request("PUT", uri)
                            .body("application/xml", sample.bytes())
                            .send()
                            .status())
                    .as(as)
                    .isEqualTo(201);
            server.bean(DocumentStore.class).cache().invalidateAll();
            assertThat(server.get(uri).bytes()).as(as).isEqualTo(sample.bytes());
            String document = "doc('any/" + seed + ".xml')";
            assertThat(RandomDocuments.canonical(run(document).bytes())).as(as).isEqualTo(sample.canonical());
            run("db:export('any', '~/any')").is("");
            assertThat(FOLDER.resolve("any/" + seed + ".xml")).as(as).hasBinaryContent(sample.bytes());

            run("rename node " + document + "/* as node-name(" + document + "/*)")
                    .is("");
            run("db:export('any', '~/any')").is("");
            byte[] updated = server.get(uri).bytes();
            assertThat(FOLDER.resolve("any/" + seed + ".xml")).as(as).hasBinaryContent(updated);
            assertThat(RandomDocuments.canonical(updated)).as(as).isEqualTo(sample.canonical());
            assertThat(new String(updated, UTF_8)).as(as).contains(sample.doctype());
            server.bean(DocumentStore.class).cache().invalidateAll();
            assertThat(RandomDocuments.canonical(run(document).bytes())).as(as).isEqualTo(sample.canonical());
            server.send("DELETE", uri).is(204);
        }
    }

    @Test
    void bytesForAnXmlPathAreReadLikeAFileUnlessTheyAreNotXml() {
        Server.shared().evaluate("""
            db:put('bytes', convert:string-to-base64('<a>é</a>'), 'a.xml'), db:put('bytes', xs:hexBinary('00FF'), 'b.xml'),
            db:put-binary('bytes', convert:string-to-base64('<a/>'), 'c.xml'),
            collection('bytes')/a/string(), ('b.xml', 'c.xml') ! db:type('bytes', .), db:drop('bytes')""").is("é binary binary");
    }
}

package io.github.xqrest.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
@Slow
class ResourcePolicyTest {
    private static final Path IRREVERSIBLE = Server.temporaryFolder();
    private static final Path MEDIA = IRREVERSIBLE.resolve("media");
    private static final List<String> FETCHED = new CopyOnWriteArrayList<>();
    private static HttpServer remote;
    private static Server server;

    @BeforeAll
    static void start() throws IOException {
        Files.writeString(IRREVERSIBLE.resolve("secret.xml"), "<s>secret</s>");
        Files.writeString(Files.createDirectories(MEDIA).resolve("ok.xml"), "<a>allowed</a>");
        Files.copy(
                MEDIA.resolve("ok.xml"),
                Files.createDirectories(MEDIA.resolve("plain")).resolve("ok.xml"));
        Files.createSymbolicLink(MEDIA.resolve("link.xml"), IRREVERSIBLE.resolve("secret.xml"));
        Files.createSymbolicLink(MEDIA.resolve("dangling"), IRREVERSIBLE.resolve("absent"));
        remote = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        remote.createContext("/", exchange -> {
            FETCHED.add(exchange.getRequestURI().getPath());
            exchange.sendResponseHeaders(200, 13);
            exchange.getResponseBody().write("<a>remote</a>".getBytes(UTF_8));
            exchange.close();
        });
        remote.start();
        server = Server.start(
                Files.createDirectories(IRREVERSIBLE.resolve("root")),
                "xqrest.resources.allow=" + MEDIA + ",env:PAT*," + url("/open/"));
    }

    @AfterAll
    static void stop() {
        server.close();
        remote.stop(0);
    }

    private static String url(String path) {
        return "http://127.0.0.1:" + remote.getAddress().getPort() + path;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "doc($u)",
                "unparsed-text($u)",
                "unparsed-text-lines($u)",
                "json-doc($u)",
                "file:read-text($u)",
                "function-lookup(xs:QName('fn:doc'), 1)($u)",
                "collection(replace($u, '[^/]*$', ''))",
                "xslt:transform(<a u='{$u}'/>, <r xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xsl:version='3.0'><xsl:copy-of select='doc(string(*/@u))'/></r>)",
                "xslt:transform(<a u='{$u}'/>, <r xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xsl:version='3.0'><xsl:copy-of select='unparsed-text(*/@u)'/></r>)",
                "parse-xml('<!DOCTYPE a [<!ENTITY e SYSTEM \"' || $u || '\">]><a>&amp;e;</a>')",
                "function-lookup(xs:QName('fn:parse-xml'), 1)('<!DOCTYPE a [<!ENTITY e SYSTEM \"' || $u || '\">]><a>&amp;e;</a>')"
            })
    void noSpellingOfAUriReadsOutsideTheAllowedPlaces(String read) throws IOException {
        server.functions("declare %rest:path('/r') %rest:query-param('u', '{$u}') function t:f($u as xs:string) { "
                + read + " };");
        Files.createSymbolicLink(server.root().resolve("link.xml"), IRREVERSIBLE.resolve("secret.xml"));
        FETCHED.clear();
        for (String way : List.of(
                "../secret.xml",
                "%2e%2e/secret.xml",
                "..%2Fsecret.xml",
                "link.xml",
                IRREVERSIBLE + "/secret.xml",
                IRREVERSIBLE.toUri() + "secret.xml",
                MEDIA + "/../secret.xml",
                MEDIA.toUri() + "%2e%2e/secret.xml",
                MEDIA + "/link.xml",
                "jar:" + IRREVERSIBLE.toUri() + "x.jar!/a",
                url("/closed/a"),
                url("/open/../closed/a"),
                url("/opener"))) {
            server.get("/r?u=" + URLEncoder.encode(way, UTF_8)).lacks("secret<", "secret&", "remote");
        }
        assertThat(FETCHED).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            doc('data/a.xml')                               | own
            collection('data')                              | own
            file:read-text(file:base-dir() || 'data/a.xml') | <a>own</a>
            file:list('data')                               | a.xml
            doc('MEDIA/ok.xml')                             | allowed
            doc('../media/ok.xml')                          | allowed
            collection('MEDIA_URI/plain')                   | allowed
            doc('OPEN/a')                                   | remote
            doc('data/a.xml') is doc('/data/a.xml')         | true
            """)
    void whatIsAllowedCanBeRead(String expression, String expected) {
        String read = expression
                .replace("MEDIA_URI/", MEDIA.toUri().toString())
                .replace("MEDIA", MEDIA.toString())
                .replace("OPEN", url("/open"));
        server.files(
                        "data/a.xml",
                        "<a>own</a>",
                        "t.xq",
                        "declare %rest:path('/r') function local:f() { string-join(" + read + ", ' ') }; ()")
                .get("/r")
                .is(expected);
    }

    @Test
    void theApplicationsOwnFoldersAreListedLikeAnyOther() {
        server.files(
                        "data/sub/a.xml",
                        "<a/>",
                        "t.xq",
                        "declare %rest:path('/r') function local:f() { file:list('data', true()), try { file:list('absent') } catch file:no-dir { 'none' } }; ()")
                .get("/r")
                .is("sub/ sub/a.xml none");
    }

    @Test
    void aRefusalNamesThePropertyInTheLogButNoPathInTheAnswer(CapturedOutput log) {
        server.evaluate("unparsed-text('../secret.xml')").is(403).lacks(IRREVERSIBLE.toString());
        assertThat(log).contains("secret.xml", "xqrest.resources.allow");
    }

    @Test
    void aPathCannotClimbFromAnAllowedFolderIntoTheModules() {
        server.evaluate("file:read-text('" + MEDIA + "/' || '../root/test.xqm')")
                .is(403);
    }

    @Test
    void writingNeedsAnAllowedFolder() {
        server.evaluate("""
                let $dir := '%s/new/'
                let $_ := file:create-dir($dir)
                let $_ := file:write-text($dir || 'a.txt', 'é', 'ISO-8859-1')
                let $_ := file:write-binary($dir || 'b.bin', xs:base64Binary('QUI='))
                let $seen := (file:list($dir), file:list($dir, false(), '*.txt'), file:read-text($dir || 'a.txt', 'ISO-8859-1'), string(file:read-binary($dir || 'b.bin', 1)), file:parent($dir || 'a.txt') = $dir)
                let $_ := file:delete($dir, true())
                return ($seen, file:exists($dir), try { file:read-text($dir || 'a.txt') } catch file:not-found { 'gone' })""".formatted(MEDIA)).is("a.txt b.bin a.txt é Qg== true false gone");
        for (String target : List.of(
                "file:base-dir() || 'x.xqm'",
                "'" + IRREVERSIBLE + "/x'",
                "'" + MEDIA + "/link.xml'",
                "'" + MEDIA + "/dangling'")) {
            server.evaluate("file:write-text(" + target + ", 'x')").is(403);
        }
        server.evaluate(
                        "xslt:transform(<a/>, <r xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xsl:version='3.0'><xsl:result-document href='"
                                + IRREVERSIBLE.toUri() + "x'>x</xsl:result-document></r>)")
                .is(403);
        assertThat(IRREVERSIBLE.resolve("x")).doesNotExist();
        assertThat(IRREVERSIBLE.resolve("absent")).doesNotExist();
    }

    @Test
    void environmentVariablesAreHiddenUnlessAllowed() {
        server.evaluate(
                        "available-environment-variables()[not(starts-with(., 'PAT'))], environment-variable('HOME'), exists(environment-variable('PATH'))")
                .is("true");
        Server.shared().evaluate("count(available-environment-variables())").is("0");
    }

    @Test
    void requestDataFetchesNoDtdOrEntity() {
        FETCHED.clear();
        server.functions("declare %rest:POST('{$b}') %rest:path('/in') function t:f($b) { string($b) };");
        server.post("/in", "text/xml", "<!DOCTYPE a SYSTEM '" + url("/open/a") + "'><a>read</a>")
                .is("read");
        server.post("/in", "text/xml", "<!DOCTYPE a [<!ENTITY e SYSTEM '" + url("/open/a") + "'>]><a>&e;</a>")
                .is(400)
                .has("external entity");
        server.post("/in", "text/xml", "<!DOCTYPE a [<!ENTITY % e SYSTEM '" + url("/open/a") + "'>%e;]><a/>")
                .lacks("remote");
        assertThat(FETCHED).isEmpty();
    }

    @Test
    void aFragmentIsParsedUnderTheResourcePolicy() {
        server.evaluate("count(parse-xml-fragment('<a/>t<b/>')/node())").is("3");
    }
}

package io.github.xqrest.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Request;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Conditions, ranges, downloads and negotiation. */
@Slow
class ConditionalRequestsTest {
    private static final Path FOLDER = Server.temporaryFolder();
    private static final String DATE = "Tue, 01 Jul 2025 10:00:00 GMT";
    private static final Server server = Server.start(
            Server.temporaryFolder(), "xqrest.resources.allow=" + FOLDER, "xqrest.rest-api.documents.enabled=true");

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void validatorsAnswerConditionalRequests() {
        server.functions(
                "declare %rest:path('/a') function t:a() { web:response-header((), { 'ETag': '\"v1\"', 'Last-Modified': '"
                        + DATE + "' }), 'text' };");
        server.get("/a", "If-None-Match", "W/\"v1\"").is(304, "").withHeader("ETag", "\"v1\"");
        server.get("/a", "If-Modified-Since", DATE).is(304, "");
        server.get("/a", "If-None-Match", "\"v0\"", "If-Modified-Since", DATE).is("text");
        server.send("POST", "/a", "If-None-Match", "\"v1\"").is("text");
        server.get("/a", "If-Match", "\"v0\", \"v1\"").is("text");
        server.get("/a", "If-Match", "*").is("text");
        server.get("/a", "If-Match", "W/\"v1\"").is(412, "");
        server.get("/a", "If-Match", "\"v0\"", "If-None-Match", "\"v1\"").is(412, "");
        server.get("/a", "If-Unmodified-Since", DATE).is("text");
        server.get("/a", "If-Unmodified-Since", "Mon, 30 Jun 2025 10:00:00 GMT").is(412, "");
    }

    @Test
    void aFragmentDoesNotReplaceADocument() {
        String target = "/v1/documents?uri=/whole.txt";
        server.put(target, "text/plain", "0123456789").is(201);
        server.request("PUT", target)
                .headers("Content-Range", "bytes 2-3/10")
                .body("text/plain", "xx")
                .send()
                .is(400)
                .has("Content-Range");
        server.get(target).is("0123456789");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/bytes", "/v1/documents?uri=/a.bin"})
    void binariesAnswerRanges(String target) {
        server.functions(
                "declare %rest:path('/bytes') function t:bytes() { web:response-header((), { 'ETag': '\"v1\"' }), xs:hexBinary('30313233343536373839') };");
        server.put("/v1/documents?uri=/a.bin", "application/octet-stream", "0123456789");
        String tag = server.get(target)
                .is("0123456789")
                .withHeader("Accept-Ranges", "bytes")
                .header("ETag");
        server.get(target, "Range", "bytes=2-4", "If-Range", tag)
                .is(206, "234")
                .withHeader("Content-Range", "bytes 2-4/10")
                .withHeader("Accept-Ranges", "bytes");
        server.get(target, "Range", "bytes=0-0,-2")
                .is(206)
                .withType("multipart/byteranges")
                .has("bytes 8-9/10", "89");
        server.get(target, "Range", "bytes=2-4", "If-Range", "\"old\"").is("0123456789");
        server.get(target, "Range", "bytes=2-4", "If-Match", tag).is(206, "234");
        server.get(target, "Range", "bytes=2-4", "If-Match", "\"old\"").is(412);
        server.get(target, "Range", "bytes=2-4,20-").is(206, "234");
        server.get(target, "Range", "bytes=0-,0-").is("0123456789");
        server.get(target, "Range", "bytes=10-").is(416).withHeader("Content-Range", "bytes */10");
    }

    @Test
    void aFileLargerThanTheHeapIsStreamed() throws IOException, InterruptedException {
        Path file = FOLDER.resolve("large.bin");
        long size = 600_000_000;
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.seek(size - 3);
            sparse.writeBytes("end");
        }
        Path root = Server.temporaryFolder();
        Files.writeString(
                root.resolve("t.xqm"),
                "module namespace t = 'urn:t'; declare %rest:path('/file') function t:file() as item()+ { web:response-header({ 'media-type': 'video/mp4' }), file:read-binary('"
                        + file + "') };");
        try (ServerProcess small = new ServerProcess(
                TestApplication.class, jar -> true, root, "-Xmx128m", "xqrest.resources.allow=" + FOLDER)) {
            small.request("GET", "/file")
                    .headers("Range", "bytes=-3")
                    .send()
                    .is(206, "end")
                    .withType("video/mp4");
            URI address = small.request("HEAD", "/file")
                    .send()
                    .withHeader("Content-Length", String.valueOf(size))
                    .response()
                    .uri();
            try (InputStream in = address.toURL().openStream()) {
                assertThat(in.transferTo(OutputStream.nullOutputStream())).isEqualTo(size);
            }
        } finally {
            Files.delete(file);
        }
    }

    /** The file is just over the megabyte from which files are streamed. */
    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            $copy eq FILE, FILE = FILE, $copy = FILE                       | true true true
            let $f as xs:base64Binary := FILE return $copy le $f           | true
            deep-equal($copy, FILE)                                        | true
            count(distinct-values(($copy, FILE)))                          | 1
            index-of($copy, FILE), index-of(FILE, $copy)                   | 1 1
            max(($copy, FILE)) eq $copy                                    | true
            count(sort(($copy, FILE)))                                     | 2
            switch ($copy) case FILE return 1 default return 0             | 1
            count(for $v in ($copy, FILE) group by $v return 1)            | 1
            map:contains(map:entry($copy, 1), FILE)                        | true
            substring(string(xs:hexBinary(FILE)), 1, 4)                    | 6162
            """)
    void aStreamedFileWorksAsAnyBinaryValue(String expression, String expected) throws IOException {
        Path file = Files.writeString(FOLDER.resolve("a.txt"), "abc".repeat(350_000));
        server.evaluate(("let $copy := xs:base64Binary(string(FILE)) return (" + expression + ")")
                        .replace("FILE", "file:read-binary('" + file + "')"))
                .is(expected);
    }

    @Test
    void aLargeFileIsSentThoughTheCodeHasDeletedIt() throws IOException {
        Path file = Files.writeString(FOLDER.resolve("a.txt"), "abc".repeat(1_000_000));
        assertThat(server.evaluate("file:read-binary('" + file + "'), file:delete('" + file + "')")
                        .bytes())
                .hasSize(3_000_000);
        assertThat(file).doesNotExist();
    }

    @Test
    void aFileNameNeedNotBeAscii() {
        String header = server.evaluate(
                        "web:response-header((), { 'Content-Disposition': 'attachment; filename=\"Grüße 日本.pdf\"' }), 'x'")
                .header("Content-Disposition");
        assertThat(header)
                .matches("attachment; filename=\"[ -~]+\"; .*")
                .endsWith("filename*=UTF-8''Gr%C3%BC%C3%9Fe%20%E6%97%A5%E6%9C%AC.pdf");
    }

    @Test
    void cookiesAndUploadsMayRepeat() {
        server.functions("""
                declare %rest:path('/cookie') %rest:cookie-param('c', '{$one}') %rest:cookie-param('c', '{$all}') function t:c($one as xs:string?, $all as xs:string*) { $one, $all };
                declare %rest:path('/up') %rest:form-param('f', '{$f}') function t:up($f) { $f?a ! string() };""");
        server.get("/cookie", "Cookie", "c=near; c=far").is("near near far");
        server.request("POST", "/up")
                .multipart("form-data", Request.file("f", "a"), "1", Request.file("f", "a"), "2")
                .send()
                .is("MQ== Mg==");
    }

    @Test
    void parametersTellProducedTypesApart() {
        server.functions("""
                declare %rest:path('/v') %rest:produces('application/a+json;version=1') function t:one() { [1] };
                declare %rest:path('/v') %rest:produces('application/a+json;version=2') function t:two() { [2] };""");
        server.get("/v", "Accept", "application/a+json; version=2").is("[2]").withType("application/a+json;version=2");
        server.get("/v", "Accept", "application/a+json").is("[1]");
        server.get("/v", "Accept", "application/a+json;version=3").is(406);
    }

    @Test
    void withoutAContentTypeTheRouteThatAsksForNoneIsPreferred() {
        server.functions("""
                declare %rest:path('/in') %rest:consumes('application/xml') function t:xml() { 'xml' };
                declare %rest:path('/in') function t:any() { 'any' };""");
        server.send("POST", "/in").is("any");
        server.post("/in", "application/xml", "<a/>").is("xml");
    }
}

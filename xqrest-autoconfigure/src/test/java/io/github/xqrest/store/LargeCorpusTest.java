package io.github.xqrest.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** An edition, and the exports of it, in a heap that is smaller than its XML. */
@Slow
class LargeCorpusTest {
    private static final int PLAYS = 260;
    private static final int SPEECHES = 1500;
    private static final String LINE =
            "Wer über gewisse Dinge nachdenkt, der schreibt sie auf – und liest sie später wieder. "
                    .repeat(4)
                    .strip();

    private static Path files;
    private static ServerProcess server;

    @BeforeAll
    static void load() throws IOException, InterruptedException {
        files = Server.temporaryFolder();
        Path plays = Files.createDirectory(files.resolve("plays"));
        for (int n = 1; n <= PLAYS; n++) {
            Files.writeString(plays.resolve(n + ".xml"), play(n, SPEECHES));
        }
        Path root = Server.temporaryFolder();
        Files.writeString(root.resolve("t.xqm"), """
                module namespace t = 'urn:t';
                declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { xquery:eval($q) };
                declare %rest:path('/csv') %output:method('csv') function t:csv() {
                  <csv>{ for $play in collection('plays')/play, $sp in $play/sp return <record><n>{ string($play/@n) }</n><text>{ string($sp) }</text></record> }</csv> };
                declare %rest:path('/xml') function t:xml() {
                  let $speeches := collection('plays')/play/sp ! <s>{ string() }</s> return <all>{ $speeches }</all> };
                declare %rest:path('/zip') function t:zip() {
                  let $names := db:list('plays') let $texts := $names ! serialize(db:get('plays', .)) return archive:create($names, $texts) };
                declare %rest:path('/broken') function t:broken() {
                  <all>{ for $play in collection('plays')/play return ($play/sp, 1 idiv (xs:integer($play/@n) - 99)) }</all> };""");
        server = new ServerProcess(
                TestApplication.class,
                jar -> true,
                root,
                "-Xmx128m",
                "-XX:TieredStopAtLevel=4",
                "xqrest.resources.allow=" + files,
                "xqrest.store.local-folder=" + Server.temporaryFolder(),
                "spring.datasource.url=jdbc:h2:file:" + Server.temporaryFolder().resolve("store"));
        run("db:create('plays', '" + plays + "')").is(200);
    }

    @AfterAll
    static void stop() throws IOException {
        server.close();
        assertThat(server.log()).doesNotContain("OutOfMemoryError");
    }

    private static String play(int n, int speeches) {
        return "<play n=\"%d\"><author>%d</author>%s</play>"
                .formatted(n, n % 4, ("<sp>" + LINE + "</sp>").repeat(speeches));
    }

    private static Answer run(String query) {
        return server.request("POST", "/run").body("text/plain", query).send();
    }

    private static List<Answer> byTwoClients(String path) {
        List<CompletableFuture<Answer>> sent = List.of(
                server.request("GET", path).sendAsync(),
                server.request("GET", path).sendAsync());
        return sent.stream().map(CompletableFuture::join).toList();
    }

    @Test
    void sortingAndGroupingHoldNoTrees() {
        run("(for $play in collection('plays')/play order by number($play/@n) descending return $play)[1]/@n/string()")
                .is("" + PLAYS);
        run("for $play in collection('plays')/play group by $author := $play/author order by $author return count($play)")
                .is("65 65 65 65");
    }

    @Test
    void aTableOfEverythingIsServed() {
        for (Answer answer : byTwoClients("/csv")) {
            assertThat(answer.status()).isEqualTo(200);
            assertThat(answer.text()
                            .lines()
                            .filter(row -> row.endsWith(",\"" + LINE + "\""))
                            .count())
                    .isEqualTo(PLAYS * SPEECHES);
        }
    }

    @Test
    void anElementWithEverythingIsServed() {
        Answer answer = server.request("GET", "/xml").send();
        assertThat(answer.bytes().length)
                .isEqualTo("<all></all>".length() + PLAYS * SPEECHES * ("<s>" + LINE + "</s>").getBytes(UTF_8).length);
    }

    @Test
    void anArchiveOfEverythingIsServed() throws IOException {
        for (Answer answer : byTwoClients("/zip")) {
            int entries = 0;
            try (ZipInputStream zip =
                    new ZipInputStream(new ByteArrayInputStream(answer.is(200).bytes()))) {
                for (ZipEntry entry; (entry = zip.getNextEntry()) != null; entries++) {
                    assertThat(Arrays.mismatch(
                                    zip.readAllBytes(),
                                    Files.readAllBytes(files.resolve("plays").resolve(entry.getName()))))
                            .isEqualTo(-1);
                }
            }
            assertThat(entries).isEqualTo(PLAYS);
        }
    }

    @Test
    void anErrorLateInALargeResultLeavesNoPartOfIt() throws IOException {
        Answer answer = server.request("GET", "/broken").send().failsWith("Internal Server Error");
        assertThat(answer.bytes()).hasSizeLessThan(500);
        assertThat(server.log()).contains("FOAR0001");
    }

    @Test
    void aDocumentOfASixthOfTheHeapIsStoredQueriedAndUpdated() throws IOException {
        Path file = Files.writeString(files.resolve("large.xml"), play(1, 60_000));
        run("db:create('large', '" + file + "')").is(200);
        run("delete nodes db:get('large')/play/sp[position() mod 2 = 0]").is(200);
        run("count(db:get('large')//sp)").is("30000");
    }

    @Test
    void aFileOfMoreThanAQuarterOfTheHeapIsRefused() throws IOException {
        Path file = Files.writeString(files.resolve("huge.xml"), play(1, 100_000));
        run("try { db:create('huge', '" + file + "') } catch xqrest:limit { $err:description }, db:exists('huge')")
                .is("huge.xml: It is larger than a quarter of the heap. false");
    }
}

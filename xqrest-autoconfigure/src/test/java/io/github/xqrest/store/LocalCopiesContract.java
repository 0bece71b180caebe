package io.github.xqrest.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Log;
import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.FileSystemUtils;

/** Whatever happens to the local copies of large documents, the answers are those of the database. */
@Slow
abstract class LocalCopiesContract {
    private static final String RUN =
            "declare %rest:POST('{$query}') %rest:path('/run') function t:run($query) { xquery:eval($query) };";
    private static final String TITLES = "string-join(collection('plays')/play/title, ' ')";
    private static final String LOG = "io.github.xqrest.store.local.LocalFolder";

    private final Path local = Server.temporaryFolder();
    private final List<Server> started = new ArrayList<>();
    private String url;

    abstract String newDatabase();

    @BeforeEach
    void createDatabase() {
        url = newDatabase();
    }

    @AfterEach
    void stop() {
        started.forEach(Server::close);
    }

    private Server start(String... properties) {
        Server server = Server.start(
                Server.temporaryFolder(),
                StoreContract.settings(
                        url,
                        Stream.concat(Stream.of("xqrest.store.local-folder=" + local), Stream.of(properties))
                                .toArray(String[]::new)));
        started.add(server);
        return server.functions(RUN);
    }

    private static Answer run(Server server, String query) {
        return server.post("/run", "text/plain;charset=utf-8", query);
    }

    private static String put(String path, String title) {
        return "db:put('plays', <play><title>%s</title>{ (1 to 3000) ! <l n='{.}'>Zeile für Zeile</l> }</play>, '%s')"
                .formatted(title, path);
    }

    private Server withTwoPlays() {
        Server server = start();
        run(server, put("1.xml", "Faust") + ", " + put("2.xml", "Egmont")).is(200);
        run(server, TITLES).is("Faust Egmont");
        return server;
    }

    private List<Path> copies() throws IOException {
        try (Stream<Path> files = Files.walk(local)) {
            return files.filter(file -> file.getParent().endsWith("trees"))
                    .sorted()
                    .toList();
        }
    }

    @Test
    void aRestartParsesNothingAgain() throws IOException {
        withTwoPlays().close();
        List<FileTime> written = timesOf(copies());
        Server again = start();
        run(again, TITLES).is("Faust Egmont");
        assertThat(timesOf(copies())).hasSize(2).isEqualTo(written);
    }

    private static List<FileTime> timesOf(List<Path> files) {
        return files.stream()
                .map(file -> FileTime.fromMillis(file.toFile().lastModified()))
                .toList();
    }

    @Test
    void eachInstanceSeesTheWritesOfTheOther() throws IOException {
        Server first = withTwoPlays();
        Server second = start();
        run(second, TITLES).is("Faust Egmont");
        assertThat(copies().stream().map(Path::getParent).distinct()).hasSize(2);
        run(second, "replace value of node doc('plays/1.xml')//title with 'Urfaust'")
                .is(200);
        run(first, TITLES).is("Urfaust Egmont");
        run(first, "db:delete('plays', '2.xml'), " + put("2.xml", "Stella")).is(200);
        run(second, TITLES).is("Urfaust Stella");
    }

    @Test
    void anotherStoreInTheSamePlaceGetsNothingOfTheFirst() {
        withTwoPlays().close();
        url = newDatabase();
        Server writer = start("xqrest.store.local-size=0");
        run(writer, put("1.xml", "Tasso") + ", " + put("2.xml", "Stella")).is(200);
        run(start(), TITLES).is("Tasso Stella");
    }

    @Test
    void theFolderCanBeDeletedAtAnyTime() throws IOException {
        Server server = withTwoPlays();
        FileSystemUtils.deleteRecursively(local);
        run(server, TITLES).is("Faust Egmont");
        assertThat(copies()).hasSize(2);
    }

    enum Damage {
        CUT_SHORT,
        EMPTIED,
        ONE_LETTER,
        SWAPPED;

        byte[] of(byte[] own, byte[] other) {
            return switch (this) {
                case CUT_SHORT -> Arrays.copyOf(own, own.length / 2);
                case EMPTIED -> new byte[0];
                case ONE_LETTER ->
                    new String(own, ISO_8859_1).replace("Faust", "Feust").getBytes(ISO_8859_1);
                case SWAPPED -> other;
            };
        }
    }

    /** A kill or a power cut leaves a file that is cut short, or one that has not got its name yet. */
    @ParameterizedTest
    @EnumSource
    void aDamagedCopyIsMadeAgain(Damage damage) throws IOException {
        Server server = withTwoPlays();
        Path copy = copies().get(0);
        byte[] sound = Files.readAllBytes(copy);
        byte[] damaged = damage.of(sound, Files.readAllBytes(copies().get(1)));
        Files.write(copy, damaged);
        run(server, TITLES).is("Faust Egmont");
        assertThat(copy).hasBinaryContent(sound);

        server.close();
        Files.write(copy, damaged);
        Files.write(copy.resolveSibling("123.part"), damaged);
        run(start(), TITLES).is("Faust Egmont");
        assertThat(copies()).hasSize(2);
        assertThat(copy).hasBinaryContent(sound);
    }

    @Test
    void noCopyOutlastsItsDocument() throws IOException {
        Server server = withTwoPlays();
        run(server, put("1.xml", "Urfaust") + ", " + put("3.xml", "Stella") + ", web:error(418, " + TITLES + ")")
                .is(418, "Urfaust Egmont Stella");
        run(server, TITLES).is("Faust Egmont");
        assertThat(copies()).hasSize(2);
        run(server, "db:put('plays', <play/>, '1.xml'), db:delete('plays', '2.xml')")
                .is(200);
        Patience.await().until(() -> copies().isEmpty());
    }

    @Test
    void aQueryKeepsTheTreeThatItHasWhileTheDocumentIsReplaced() {
        run(
                        withTwoPlays(),
                        "let $old := doc('plays/1.xml') return (" + put("1.xml", "Urfaust")
                                + ", string($old//title), string(doc('plays/1.xml')//title), count($old//l))")
                .is("Faust Urfaust 3000");
    }

    @Test
    void theCopiesStayWithinTheirBound() throws IOException {
        Server server = start("xqrest.store.local-size=1MB");
        run(
                        server,
                        IntStream.rangeClosed(1, 20)
                                .mapToObj(n -> put(n + ".xml", "" + n))
                                .collect(joining(", ")))
                .is(200);
        run(
                        server,
                        "let $all := collection('plays') return (sum($all//title), count($all//l), count($all | collection('plays')))")
                .is("210 60000 20");
        assertThat(copies().stream().mapToLong(file -> file.toFile().length()).sum())
                .isBetween(1L, 1L << 20);
        // A tree that is cached keeps the room of its file, even if that has been deleted.
        assertThat(server.bean(DocumentStore.class).cache().estimatedSize()).isLessThanOrEqualTo(copies().size());
    }

    @Test
    void withoutAWritableFolderItWorksAndSaysSoOnce() throws IOException {
        Path file = Files.createFile(local.resolve("file"));
        Server server = start("xqrest.store.local-folder=" + file);
        List<String> said = Log.of(LOG, () -> {
            run(server, put("1.xml", "Faust") + ", " + put("2.xml", "Egmont")).is(200);
            server.bean(DocumentStore.class).cache().invalidateAll();
            run(server, TITLES).is("Faust Egmont");
        });
        assertThat(said).singleElement().asString().contains("xqrest.store.local-folder", file.toString());
    }

    @Test
    void aFolderThatOthersCanEnterIsNotUsed() throws IOException {
        withTwoPlays().close();
        Path folder = copies().get(0).getParent().getParent();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder)))
                .isEqualTo("rwx------");
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
        run(start(), TITLES).is("Faust Egmont");
        assertThat(copies()).filteredOn(copy -> !copy.startsWith(folder)).hasSize(2);
    }

    @Test
    void aLargeDocumentIsNeverObeyed() {
        Server server = start();
        run(
                        server,
                        "db:put('d', <all><rest:redirect>/elsewhere</rest:redirect>{ (1 to 9000) ! <pad/> }</all>, 'a.xml')")
                .is(200);
        for (Server reader : List.of(server, start())) {
            reader.evaluate("doc('d/a.xml')//rest:redirect").is(200).has("/elsewhere");
            reader.bean(DocumentStore.class).cache().invalidateAll();
            reader.get("/run").is(200).has("/elsewhere");
        }
    }

    /** So much is written as a stream, and read in parts. The DOCTYPE makes the store keep the original too. */
    @ParameterizedTest
    @ValueSource(strings = {"", "<!DOCTYPE all [<!ATTLIST l key ID #IMPLIED>]>"})
    void aDocumentOfManyMegabytesComesBackWhole(String doctype) throws IOException {
        Path folder = Server.temporaryFolder();
        String text = IntStream.range(0, 200_000)
                .mapToObj(n -> "<l key=\"k" + n + "\">für \uD834\uDD1E</l>")
                .collect(joining("", doctype + "<all>", "</all>"));
        Files.writeString(folder.resolve("in.xml"), text);
        String allow = "xqrest.resources.allow=" + folder;
        run(start(allow), "db:create('d', '" + folder.resolve("in.xml") + "')").is(200);
        Server other = start(allow);
        run(other, "count(db:get('d')//l[. = 'für \uD834\uDD1E']), count(db:get('d')/id('k199999'))")
                .is(doctype.isEmpty() ? "200000 0" : "200000 1");
        run(other, "db:export('d', '" + folder.resolve("out") + "')").is(200);
        assertThat(Files.mismatch(folder.resolve("in.xml"), folder.resolve("out/in.xml")))
                .isEqualTo(-1);
    }
}

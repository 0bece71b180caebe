package io.github.xqrest.packages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@Slow
class PackagesTest {
    private final Path root = Server.temporaryFolder();
    private final String database =
            "spring.datasource.url=jdbc:h2:file:" + Server.temporaryFolder().resolve("db");

    @BeforeEach
    void writePackage() throws IOException {
        Files.writeString(
                root.resolve("repo.xml"),
                "<meta xmlns='http://exist-db.org/xquery/repo'><target>shelf</target><prepare>pre.xq</prepare><finish>post.xq</finish></meta>");
        version("1");
        Files.writeString(root.resolve("seed.xml"), "<runs/>");
        Files.writeString(root.resolve("pre.xq"), """
            declare variable $dir external;
            if (doc('/db/data/seed.xml')) then () else xmldb:store-files-from-pattern(xmldb:create-collection('/db', 'data'), $dir, 'seed.xml')""");
        Files.writeString(root.resolve("post.xq"), """
            declare variable $target external;
            if (sm:is-dba(sm:id()//sm:username)) then () else error(), update insert <run/> into doc('/db/data/seed.xml')/runs,
            sm:chmod(xs:anyURI($target || '/data'), 'rwxrwxrwx'), sm:create-account('ann', 'secret', 'dba', ())""");
        Files.writeString(
                root.resolve("app.xqm"),
                "module namespace a = 'urn:a'; declare %rest:path('/runs') function a:runs() { count(doc('/db/data/seed.xml')//run) };");
    }

    private void version(String version) throws IOException {
        Files.writeString(
                root.resolve("expath-pkg.xml"),
                "<package xmlns='http://expath.org/ns/pkg' version='" + version + "'/>");
    }

    private Server start(String... properties) {
        return Server.start(
                root,
                Stream.concat(Stream.of(database, "xqrest.compatibility=exist"), Stream.of(properties))
                        .toArray(String[]::new));
    }

    private static String report(Server server) {
        return server.application().current().report();
    }

    @Test
    void theScriptsRunOnceForEachVersionAndEveryStartReportsWhatTheySkipped() throws IOException {
        for (String runs : List.of("1", "1", "2")) {
            version(runs);
            try (Server server = start()) {
                server.get("/runs").is(runs);
                assertThat(report(server))
                        .contains("skipped sm:chmod for /db/apps/shelf/data", "skipped sm:create-account for ann.");
            }
        }
    }

    @Test
    void aScriptThatFailsStopsTheStartOrIsTriedAgain() throws IOException {
        String script = Files.readString(root.resolve("post.xq"));
        Files.writeString(root.resolve("post.xq"), script + ", error((), 'Out of tea')");
        assertThatThrownBy(this::start).hasMessageContaining("Out of tea");
        try (Server server = start("xqrest.on-error=skip")) {
            server.get("/runs").is("0");
            assertThat(report(server)).contains("This install script has failed", "Out of tea");
        }
        Files.writeString(root.resolve("post.xq"), script);
        try (Server server = start()) {
            server.get("/runs").is("1");
        }
    }

    @Test
    void onlyAScriptMaySkipSuchCallsAndTheReportNamesWhatIsNotFollowed() throws IOException {
        Files.writeString(root.resolve("other.xq"), "sm:chmod(xs:anyURI('/db'), 'rwx------')");
        Files.writeString(root.resolve("controller.xql"), "()");
        Files.writeString(
                root.resolve("collection.xconf"),
                "<collection><index><lucene/><range/></index><triggers><trigger class='my.Trigger'/></triggers></collection>");
        try (Server server = start("xqrest.on-error=skip")) {
            assertThat(report(server))
                    .contains(
                            "/other.xq, line 1: Not supported",
                            "controller is not run",
                            "my.Trigger is not run",
                            "only those for Lucene are followed");
        }
    }

    @Test
    void withoutAProfileNoScriptRunsAndTheReportNamesTheSetting() throws IOException {
        Files.writeString(root.resolve("post.xq"), "xmldb:store('/db/data', 'seed.xml', <runs/>)");
        try (Server server = Server.start(root, database)) {
            assertThat(report(server)).contains("Set xqrest.compatibility to exist");
            server.evaluate("doc-available('/db/data/seed.xml')").is("false");
        }
    }

    @Test
    void theFinishScriptWaitsForThePrepareScript() throws IOException {
        String script = Files.readString(root.resolve("pre.xq"));
        for (String broken : List.of("error()", "unknown()")) {
            Files.writeString(root.resolve("pre.xq"), broken);
            start("xqrest.on-error=skip").close();
        }
        Files.writeString(root.resolve("pre.xq"), script);
        try (Server server = start()) {
            server.get("/runs").is("1");
        }
    }
}

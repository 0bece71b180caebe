package io.github.xqrest.web;

import static io.github.xqrest.support.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

@Slow
class ErrorPageTest {
    private static final String[] BROWSER = {"Accept", "text/html,*/*;q=0.8"};
    private static final String FAILING = """

      declare function t:share($n) {
        (: <script> :) 1 idiv $n
      };
      declare %rest:path('/share/{$n}') function t:page($n as xs:integer) { <p>{ t:share($n) }</p> };
      declare %rest:path('/gone') function t:gone() { web:error(410, 'gone') };""";

    private final Server server = Server.shared("xqrest.reload.enabled=true");

    @Test
    void aFailingFunctionShowsItsSourceItsCallersAndARemedy() {
        server.functions(FAILING)
                .get("/share/0", BROWSER)
                .failsWith("FOAR0001")
                .withType("text/html")
                .has(
                        "FOAR0001",
                        "/test.xqm, line 3",
                        "<mark data-line=3>  (: &lt;script&gt; :) 1 idiv $n",
                        "Called from /test.xqm, line 5",
                        "Test the divisor");
        server.get("/share/0").failsWith("FOAR0001").lacks("idiv");
        server.get("/gone", BROWSER).is(410).lacks("web:error");
    }

    @Test
    void withoutReloadingNoSourceIsShown() {
        Server.shared()
                .functions(FAILING)
                .get("/share/0", BROWSER)
                .failsWith("FOAR0001")
                .lacks("idiv", "test.xqm");
    }

    @Test
    void aBrokenEditIsShownUntilItIsMended() {
        String module = "module namespace t = 'urn:test';\ndeclare %%rest:path('/a') function t:a() { %s };";
        server.files("test.xqm", module.formatted("'old'"));
        server.write("test.xqm", module.formatted("t:titel()").getBytes(UTF_8));
        eventually(() -> server.get("/a", BROWSER)
                .failsWith("does not load")
                .has("does not load", "<mark data-line=2>", "t:titel", "Check its name"));
        server.get("/a").is("old");
        server.write("test.xqm", module.formatted("'mended'").getBytes(UTF_8));
        eventually(() -> server.get("/a", BROWSER).is("mended"));
    }

    @Test
    void staticFilesComeFromTheSources() throws IOException {
        Path project = Server.temporaryFolder();
        Files.writeString(
                Files.createDirectories(project.resolve("target/classes/public"))
                        .resolve("a.css"),
                "built");
        Path source = Files.createDirectories(project.resolve("src/main/resources/public"))
                .resolve("a.css");
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        try (java.net.URLClassLoader built = new java.net.URLClassLoader(
                new java.net.URL[] {project.resolve("target/classes").toUri().toURL()}, before)) {
            Thread.currentThread().setContextClassLoader(built);
            try (Server developed = Server.start(Server.temporaryFolder(), "xqrest.reload.enabled=true")) {
                for (String edit : List.of("first", "second")) {
                    Files.writeString(source, edit);
                    developed.get("/a.css").is(edit).withHeader("Cache-Control", "no-store");
                }
            }
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }
}

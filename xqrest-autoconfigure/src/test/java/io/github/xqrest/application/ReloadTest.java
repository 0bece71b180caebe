package io.github.xqrest.application;

import static io.github.xqrest.support.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class ReloadTest {
    private static final String MODULE =
            "module namespace t = 'urn:t'; import module namespace l = 'urn:l' at 'l.xqm'; declare %rest:path('/x') function t:f() { l:f() };";

    private final Server server = Server.shared(
            "xqrest.reload.enabled=true",
            "management.endpoints.web.exposure.include=*",
            "management.endpoint.health.show-details=always");

    private static String library(String body) {
        return "module namespace l = 'urn:l';\ndeclare function l:f() { " + body + " };";
    }

    private void save(String path, String content) {
        server.write(path, content.getBytes(UTF_8));
    }

    @Test
    void savedAddedAndDeletedModulesAreReloaded() throws IOException {
        server.files("t.xqm", MODULE, "l.xqm", library("'one'")).get("/x").is("one");
        save("l.xqm", library("'two'"));
        eventually(() -> server.get("/x").is("two"));
        save("new/n.xq", "declare %rest:path('/new') function local:f() { 'new' }; ()");
        eventually(() -> server.get("/new").is("new"));
        Files.delete(server.root().resolve("new/n.xq"));
        eventually(() -> server.get("/new").is(404));
    }

    @Test
    void viewsStylesheetsAndRouteFilesAreReloaded() {
        String stylesheet = "<r xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xsl:version='3.0'>%s</r>";
        server.files(
                        "t.xqm",
                        MODULE,
                        "l.xqm",
                        library("string-join((xqrest:view('v'), xslt:transform(<a/>, 's.xsl')))"),
                        "views/v.html.xqy",
                        "<p>v1</p>",
                        "s.xsl",
                        stylesheet.formatted("s1"))
                .get("/x")
                .is("v1s1");
        save("views/v.html.xqy", "<p>v2</p>");
        save("s.xsl", stylesheet.formatted("s2"));
        save("routes.xml", "<routes><get path='old'><redirect-to>/x</redirect-to></get></routes>");
        eventually(() -> server.get("/x").is("v2s2"));
        eventually(() -> server.get("/old").is(301));
    }

    @Test
    void aBrokenEditKeepsTheLastGoodApplicationAndSaysWhy(CapturedOutput log) {
        server.files("t.xqm", MODULE, "l.xqm", library("'good'"));
        save("l.xqm", library("'broken' +"));
        eventually(() -> server.get("/actuator/health").is(503).has("reloadFailed"));
        server.get("/x").is("good");
        server.get("/actuator/xqrest").has("\"reloadFailed\":true", "\"file\":\"/l.xqm\",\"line\":2", "'broken' +");
        server.get("/.init").failsWith("The reload failed").has("/l.xqm, line 2", "'broken' +");
        assertThat(log).contains("| declare function l:f() { 'broken' + };");
        save("l.xqm", library("'mended'"));
        eventually(() -> server.get("/x").is("mended"));
        server.get("/actuator/health").is(200);
    }

    @Test
    void aRequestInFlightFinishesOnTheCodeThatItBeganWith() {
        Server fixed = Server.shared()
                .files("t.xqm", MODULE, "l.xqm", library("rest:init(), xdmp:invoke('v.xq')"), "v.xq", "'old'");
        fixed.write("v.xq", "'new'".getBytes(UTF_8));
        fixed.get("/x").is("old");
        fixed.get("/x").is("new");
    }

    @Test
    void withReloadOffOnlyAnExplicitCallReloads() {
        Server fixed = Server.shared("management.endpoints.web.exposure.include=*")
                .files("t.xqm", MODULE, "l.xqm", library("'one'"));
        fixed.write("l.xqm", library("'two'").getBytes(UTF_8));
        fixed.get("/.init").is(404);
        fixed.get("/x").is("one");
        fixed.post("/actuator/xqrest", "application/json", "{}").is(200);
        fixed.get("/x").is("two");
    }
}

package io.github.xqrest.restapi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Log;
import io.github.xqrest.support.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExtensionsAndTransformsTest {
    private static final String EXTENSION = """
            module namespace e = 'http://marklogic.com/rest-api/resource/echo';
            declare %roxy:params('n=xs:integer') function e:get($context as map:map, $params as map:map) as document-node()* {
              if (map:get($params, 'n') = '0') then fn:error((), 'RESTAPI-SRVEXERR', (418, 'Teapot', 'no <tea>'))
              else if (map:get($params, 'n') = 'write') then xdmp:document-insert('/w.xml', <w/>)
              else (map:put($context, 'output-types', 'application/xml'), map:get($params, 'n') ! document { <n>{ . }</n> }) };
            declare function e:post($context, $params, $input) {
              map:put($context, 'output-status', (201, 'Created')), map:put($context, 'output-types', 'text/plain'),
              document { string-join((map:get($context, 'input-types'), $input ! string()), ' ') } };
            declare %xqrest:roles('admin') function e:delete($context, $params) { () };""";
    private static final String STAMP = """
            module namespace t = 'http://marklogic.com/rest-api/transform/stamp';
            declare function t:transform($context, $params, $content) {
              if (map:get($params, 'by') = 'nobody') then error() else
              document { <stamped by='{ map:get($params, "by") }' uri='{ map:get($context, "uri") }'>{ $content }</stamped> } };""";

    private final Server server = Server.shared(
            "xqrest.rest-api.documents.enabled=true",
            "xqrest.rest-api.documents.read-role=reader",
            "xqrest.rest-api.documents.write-role=admin");

    private Answer read(String query) {
        return server.request("GET", "/v1/" + query).as("reader").send();
    }

    private Answer write(String query, String xml) {
        return server.request("PUT", "/v1/documents?" + query)
                .as("admin")
                .body("application/xml", xml)
                .send();
    }

    @Test
    void anExtensionTakesParametersAndDocuments() {
        server.files("rest-api/ext/echo.xqy", EXTENSION);
        server.get("/v1/resources/echo?rs:n=1").is("<n>1</n>");
        server.get("/v1/resources/echo?rs:n=1&rs:n=2")
                .withType("multipart/mixed;boundary=")
                .has("<n>1</n>", "<n>2</n>");
        server.request("POST", "/v1/resources/echo")
                .multipart("mixed", "Content-Type: application/xml", "<a>x</a>", "Content-Type: text/plain", "y")
                .send()
                .is(201, "application/xml text/plain x y");
        server.get("/v1/config/resources").has("<rapi:parameter-name>n<", "xs:integer");
    }

    @Test
    void anExtensionMayChooseAnyBoundaryThatStartsNoLineOfAPart() {
        server.files("rest-api/ext/parts.xqy", """
            xquery version "1.0-ml";
            module namespace e = "http://marklogic.com/rest-api/resource/parts";
            declare function e:get($context as map:map, $params as map:map) as document-node()* {
              map:put($context, "output-boundary", "a#b"), document { <a/> }, document { map:get($params, "text") } };""");
        server.get("/v1/resources/parts?rs:text=x--a%23b").is(200).has("\r\n--a#b--\r\n");
        server.get("/v1/resources/parts?rs:text=x%0A--a%23b").failsWith("xqrest:multipart");
    }

    @Test
    void anExtensionsErrorsHaveMarkLogicsBody() {
        server.files("rest-api/ext/echo.xqy", EXTENSION);
        server.get("/v1/resources/echo?rs:n=0").is(418).has("\"messageCode\":\"RESTAPI-SRVEXERR\"", "no <tea>");
        server.get("/v1/resources/echo?rs:n=0", "Accept", "application/xml")
                .is(418)
                .has("<status>Teapot</status>", "no &lt;tea&gt;");
        server.get("/v1/resources/echo?rs:n=write").failsWith("xqrest:read-only");
        server.get("/v1/resources/other").is(400);
        server.send("DELETE", "/v1/resources/echo").is(401);
        server.request("DELETE", "/v1/resources/echo").as("admin").send().is(204);
    }

    @Test
    void transformsRunOnWriteReadAndSearchAndAFailingOneStoresNothing() {
        server.files("rest-api/transforms/stamp.xqy", STAMP);
        write("uri=/s.xml&transform=stamp&trans:by=in", "<a/>").is(201);
        write("uri=/s.xml&transform=stamp&trans:by=nobody", "<b/>").failsWith("FOER0000");
        write("uri=/s.xml&transform=absent", "<b/>").is(400);
        read("documents?uri=/s.xml&transform=stamp&trans:by=out")
                .is("<stamped by=\"out\" uri=\"/s.xml\"><stamped by=\"in\" uri=\"/s.xml\"><a/></stamped></stamped>");
        read("search?transform=stamp").has("<stamped", "search:response");
    }

    @Test
    void documentsAreClosedUnlessOpenedAndThenNeedTheirRoles() {
        Server.shared().files().get("/v1/documents?uri=/s.xml").is(404);
        Server.shared().get("/v1/search").is(404);
        server.get("/v1/search").is(401);
        server.send("HEAD", "/v1/documents?uri=/s.xml").is(401);
        server.request("DELETE", "/v1/documents?uri=/s.xml").as("reader").send().is(403);
    }

    @Test
    void anOptionThatIsNotSupportedWarnsUnlessItRestricts() {
        String options = "<options xmlns='http://marklogic.com/appservices/search'>%s</options>";
        assertThat(Log.of(
                        NamedOptions.class.getName(),
                        () -> server.files("rest-api/config/options/o.xml", options.formatted("<extract-metadata/>"))))
                .singleElement()
                .asString()
                .contains("extract-metadata");
        assertThat(
                        server.problems(
                                "rest-api/config/options/o.xml",
                                options.formatted(
                                        "<additional-query><reverse-query xmlns='http://marklogic.com/cts'/></additional-query>")))
                .contains("reverse-query is not supported");
    }

    @Test
    void everyScaffoldWorksAndNoneOverwritesAFile() throws IOException {
        String root = server.files().root().toString();
        for (String kind : List.of("extension", "transform", "xslt", "module")) {
            Scaffold.write(List.of(kind, "my-" + kind, root));
        }
        assertThat(server.application().reload()).isTrue();
        server.get("/v1/resources/my-extension").is(200);
        server.get("/my-module/x").is(200).has("x");
        write("uri=/k.xml&transform=my-transform", "<kept/>").is(201);
        read("documents?uri=/k.xml&transform=my-xslt").has("<kept");
        Path edited = Files.writeString(server.root().resolve("my-module.xqm"), "mine");
        assertThatThrownBy(() -> Scaffold.write(List.of("module", "my-module", root)))
                .hasMessageContaining("exists already");
        assertThatThrownBy(() -> Scaffold.write(List.of("module", "../out", root)))
                .hasMessageContaining("Usage");
        assertThat(edited).hasContent("mine");
    }
}

package io.github.xqrest.restapi;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The REST API honours what it is given or refuses it, and interceptors and roles hold for it as for any route. */
@Slow
class RestApiPipelineTest {
    private static final Server server = Server.start(
                    Server.temporaryFolder(), "xqrest.rest-api.documents.enabled=true")
            .files(
                    "g.xqm", """
                module namespace g = 'urn:g';
                declare %xqrest:interceptor('before-response', '/v1/documents', '/v1/search') function g:redact($result) {
                  if (request:header('X-Guest')) then $result update { delete node .//*:price } else $result };""",
                    "rest-api/transforms/same.xqy",
                            "module namespace t = 'urn:same'; declare function t:transform($c, $p, $content) { $content };",
                    "rest-api/transforms/locked.xqy",
                            "module namespace t = 'urn:locked'; declare %xqrest:roles('admin') function t:transform($c, $p, $content) { $content };",
                    "rest-api/transforms/copy.xqy",
                            "module namespace t = 'urn:copy'; declare function t:transform($c, $p, $content) { xdmp:document-insert('/copy.xml', $content), $content };",
                    "rest-api/config/options/whole.xml",
                            "<options xmlns='http://marklogic.com/appservices/search'><transform-results apply='raw'/><return-query>true</return-query></options>",
                    "rest-api/ext/e.xqy", """
                module namespace e = 'urn:e';
                declare function e:get($c, $p) { map:put($c, 'output-headers', ('X-A', '1', 'X-B', '2')), <ok/> };
                declare function e:delete($c, $p) { fn:error((), 'RESTAPI-EXTNERR', ('404', 'Not Found', 'xml', 'no such tea')) };""");

    @BeforeAll
    static void fill() {
        server.put("/v1/documents?uri=/a.xml", "application/xml", "<tea>sencha <price>9</price></tea>")
                .is(201);
        server.put("/v1/documents?uri=/a.json", "application/json", "{ \"price\": 9,  \"n\": 1.0 }")
                .is(201);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aResponseInterceptorSeesDocumentsAndTransformedResults() {
        server.get("/v1/documents?uri=/a.xml", "X-Guest", "1").is("<tea>sencha </tea>");
        server.get("/v1/documents?uri=/a.json", "X-Guest", "1").is("{\"n\":1}").withType("application/json");
        server.get("/v1/documents?uri=/a.json").is("{ \"price\": 9,  \"n\": 1.0 }");
        server.get("/v1/search?q=sencha&options=whole&transform=same", "X-Guest", "1")
                .has(">sencha </tea>")
                .withHeader("Content-Security-Policy", "sandbox");
    }

    @Test
    void aTransformHasItsRolesAndCannotWriteWhileReading() {
        server.get("/v1/documents?uri=/a.xml&transform=locked").is(401);
        server.request("GET", "/v1/documents?uri=/a.xml&transform=locked")
                .as("admin")
                .send()
                .has("sencha");
        server.get("/v1/documents?uri=/a.xml&transform=copy").failsWith("xqrest:read-only");
        server.get("/v1/search?transform=copy").failsWith("xqrest:read-only");
        server.get("/v1/documents?uri=/copy.xml").is(404);
    }

    @Test
    void aPageComesThroughATransformAsItWas() {
        server.put("/v1/documents?uri=/p.html&transform=same", "text/html", "<p>A &amp; B</p>")
                .is(201);
        server.get("/v1/documents?uri=/p.html&transform=same").is("<p>A &amp; B</p>");
    }

    @Test
    void anUnsupportedParameterOrMetadataIsRefused() {
        server.get("/v1/resources/e?database=Staging").is(400).has("database");
        server.put("/v1/documents?uri=/a.xml&category=metadata", "application/json", "{\"properties\":{\"a\":1}}")
                .is(400)
                .has("properties");
        server.put(
                        "/v1/documents?uri=/a.xml&category=metadata",
                        "application/json",
                        "{\"collections\":[],\"properties\":{},\"quality\":0}")
                .is(204);
    }

    @Test
    void anExtensionSetsHeadersThroughItsContext() {
        server.get("/v1/resources/e").is("<ok/>").withHeader("X-A", "1").withHeader("X-B", "2");
    }

    @Test
    void theOlderErrorCodeOfExtensionsSetsTheStatus() {
        server.send("DELETE", "/v1/resources/e").is(404).has("no such tea");
    }

    @Test
    void optionsListsTheMethodsOfAnExtension() {
        server.send("OPTIONS", "/v1/resources/e").is(200).withHeader("Allow", "DELETE, GET, HEAD, OPTIONS");
    }

    @Test
    void aSearchReturnsItsQueryIfTheOptionsAsk() {
        server.get("/v1/search?q=sencha&options=whole&format=json").has("\"query\":{");
    }
}

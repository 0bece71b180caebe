package io.github.xqrest.restapi;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;

/** What a client of the REST API cannot reach. */
class RestApiGuardsTest {
    private static final String JSON = "application/json";

    private final Server server = Server.shared("xqrest.rest-api.documents.enabled=true")
            .files(
                    "rest-api/config/options/open.xml",
                    """
            <options xmlns='http://marklogic.com/appservices/search'>
              <additional-query><collection-query xmlns='http://marklogic.com/cts'><uri>guard-open</uri></collection-query></additional-query>
              <values name='n'><range><json-property>guarded</json-property></range></values>
            </options>""",
                    "own.xqm",
                    "module namespace o = 'urn:o'; declare %rest:path('/v1/ping') function o:ping() { 'own' };");

    private Answer patch(String path) {
        server.put("/v1/documents?uri=/guard.xml", "application/xml", "<a><b>x&amp;y</b></a>");
        return server.request("PATCH", "/v1/documents?uri=/guard.xml")
                .body(
                        "application/xml",
                        "<patch xmlns='http://marklogic.com/rest-api' xmlns:f='http://basex.org/modules/db'><delete select=\"%s\"/></patch>"
                                .formatted(path))
                .send();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "doc('/other.xml')/a/b",
                "/a/b[collection()]",
                "/a/b[unparsed-text ('x')]",
                "/a/b['x' => doc()]",
                "/a/b[f:exists('x')]",
                "/a/b[doc#1('x')]",
                "/a/b[doc(: :)('x')]",
                "/a/b[-doc('x')]",
                "/a/b[1-doc('x')]",
                "/a/b[Q{http://www.w3.org/2005/xpath-functions}doc('x')]",
                "delete node /a/b",
                "/a/b/string()",
                "/a",
                "/a/b["
            })
    void aPathInAPatchReachesOnlyItsDocument(String path) {
        patch(path).is(400).has("errorResponse");
        server.get("/v1/documents?uri=/guard.xml").is("<a><b>x&amp;y</b></a>");
    }

    @Test
    void aPathLooksThroughAnOutermostArray() {
        server.put("/v1/documents?uri=/guard-list.json", JSON, "[{\"k\":1},{\"k\":2}]");
        server.request("PATCH", "/v1/documents?uri=/guard-list.json")
                .body(JSON, "{\"patch\":[{\"delete\":{\"select\":\"/k[. = 2]\"}}]}")
                .send()
                .is(204);
        server.get("/v1/documents?uri=/guard-list.json").is("[{\"k\":1},{}]");
    }

    @Test
    void aLiteralInAPathStaysText() {
        patch("/a/b[. = ('x&amp;y', 'doc($x)')]").is(204);
        server.get("/v1/documents?uri=/guard.xml").is("<a/>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"search": {"options": {"searchable-expression": "doc()"}}}                  | they are code
            {"search": {"options": {"transform-results": {"apply": "f", "ns": "urn:x"}}}} | they are code
            {"search": {"options": {"extract-document-data": {}}}}                        | extract-document-data
            {"search": {"sparql": "x"}}                                                   | sparql
            {"query": {"queries": [{"geo-path-query": {}}]}}                              | geo-path-query
            {"query": {"queries": [{"word-query": {"field": {"name": "f"}, "text": "x"}}]}} | Fields are not supported
            {"query": {"queries": [{"range-constraint-query": {"constraint-name": "c"}}]}} | constraint named c
            {"$query": {"$near": []}}                                                     | $near
            [1]                                                                           | an object
            """)
    void aQueryThatCannotBeHonouredIsRefusedByName(String query, String reason) {
        server.post("/v1/search", JSON, query).is(400).has(reason);
    }

    @Test
    void sentOptionsDoNotLiftARestriction() {
        server.put("/v1/documents?uri=/guard-1.json&collection=guard-open", JSON, "{\"guarded\": 1}");
        server.put("/v1/documents?uri=/guard-2.json", JSON, "{\"guarded\": 2}");
        String all =
                "{\"search\": {\"options\": {\"additional-query\": \"<true-query xmlns='http://marklogic.com/cts'/>\"}}}";
        server.request("POST", "/v1/search?options=open")
                .headers("Accept", "multipart/mixed")
                .body(JSON, all)
                .send()
                .has("guard-1")
                .lacks("guard-2");
        server.post("/v1/values/n?options=open&aggregate=sum&view=aggregate", JSON, all)
                .has(">1<");
    }

    @Test
    void theWholeStoreAndOtherDatabasesAreOutOfReach() {
        server.send("DELETE", "/v1/search").is(400).has("collection or a directory");
        server.get("/v1/search?database=Modules").is(400).has("xqrest.rest-api.database");
    }

    @Test
    void anETagOfAnEarlierReleaseStillHolds() {
        server.put("/v1/documents?uri=/guard.txt", "text/plain", "one");
        String revision = server.bean(JdbcTemplate.class)
                .queryForObject("select revision from xqrest_document where uri = '/guard.txt'", String.class);
        server.get("/v1/documents?uri=/guard.txt", "If-None-Match", '"' + revision + '"')
                .is(304);
        server.send("DELETE", "/v1/documents?uri=/guard.txt", "If-Match", '"' + revision + '"')
                .is(204);
    }

    @Test
    void theApplicationKeepsItsOwnRoutes() {
        server.get("/v1/ping").is("own");
    }

    @ParameterizedTest
    @CsvSource({
        "POST, /v1/search",
        "GET, /v1/qbe",
        "GET, /v1/suggest",
        "GET, /v1/values",
        "GET, /v1/values/n",
        "GET, /v1/config/query",
        "GET, /v1/config/query/open",
        "GET, /v1/config/transforms",
        "GET, /v1/config/properties",
        "GET, /v1/internal/forestinfo",
        "PATCH, /v1/documents?uri=x",
        "DELETE, /v1/search?collection=x"
    })
    void everyEndpointIsClosedByDefaultAndNeedsItsRole(String method, String target) {
        Server.shared().files().send(method, target).is(404);
        assertThat(Server.shared("xqrest.rest-api.documents.enabled=true", "xqrest.rest-api.documents.read-role=reader")
                        .files()
                        .send(method, target)
                        .status())
                .isIn(401, 403);
    }
}

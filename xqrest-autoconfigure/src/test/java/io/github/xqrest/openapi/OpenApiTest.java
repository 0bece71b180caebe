package io.github.xqrest.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.parameters.Parameter;
import io.swagger.v3.parser.OpenAPIV3Parser;
import io.swagger.v3.parser.core.models.SwaggerParseResult;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OpenApiTest {
    private final Server server = Server.shared(
                    "springdoc.cache.disabled=true", "management.endpoints.web.exposure.include=xqrest")
            .functions("""
            (:~
             : Finds a book. It may be lent out.
             : @param $id the shelf number
             : @return the book
             :)
            declare %rest:GET %rest:path('/books/{$id=[0-9]+}') %rest:query-param('tag', '{$tags}') %rest:header-param('Depth', '{$depth}', 2) %rest:produces('application/xml')
            function t:book($id as xs:integer, $tags as xs:string*, $depth as xs:integer) as element() { <a/> };
            declare %rest:GET %rest:path('/books/{$n}') %rest:produces('application/json') function t:json($n) as map(*) { {} };
            declare %rest:PUT('{$b}') %rest:path('/books/{$key}') %rest:consumes('application/xml') %xqrest:roles('admin') function t:put($key, $b as document-node()) { () };
            declare %rest:POST %rest:path('/upload') %rest:form-param('file', '{$file}') %rest:form-param('day', '{$day}') function t:upload($file as map(*), $day as xs:date?) { () };
            declare %rest:method('PURGE') %rest:path('/odd') function t:odd() { () };""");

    private static OpenAPI parse(Answer document) {
        SwaggerParseResult result =
                new OpenAPIV3Parser().readContents(document.is(200).text());
        assertThat(result.getMessages()).isEmpty();
        assertThat(result.isOpenapi31()).isTrue();
        return result.getOpenAPI();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/v3/api-docs", "/actuator/xqrest/openapi"})
    void theDocumentIsValidAndSaysWhatTheAnnotationsAndCommentsDo(String path) {
        OpenAPI api = parse(server.get(path));
        Operation get = api.getPaths().get("/books/{id}").getGet();
        assertThat(List.of(
                        get.getSummary(),
                        get.getDescription(),
                        get.getResponses().get("200").getDescription()))
                .containsExactly("Finds a book.", "It may be lent out.", "the book");
        assertThat(get.getResponses().get("200").getContent()).containsOnlyKeys("application/xml", "application/json");
        assertThat(get.getParameters())
                .extracting(one -> one.getIn() + " " + one.getName() + " "
                        + one.getSchema().getTypes() + " " + one.getRequired())
                .containsExactly("path id [integer] true", "query tag [array] false", "header Depth [integer] false");
        assertThat(get.getParameters().get(0).getDescription()).isEqualTo("the shelf number");
        assertThat(api.getPaths().get("/books/{id}").getPut().getParameters())
                .extracting(Parameter::getName)
                .containsExactly("id");
        assertThat(api.getPaths().get("/upload").getPost().getRequestBody().getContent())
                .containsOnlyKeys("multipart/form-data");
    }

    @Test
    void javaControllersStandBesideOurRoutes() {
        assertThat(parse(server.get("/v3/api-docs")).getPaths()).containsKeys("/java/{name}", "/upload");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/v3/api-docs", "/actuator/xqrest/openapi"})
    void anAuthorGivesStatusesSchemasAndExamples(String path) {
        server.files(
                "order.json",
                "{\"$defs\": {\"sku\": {\"type\": \"string\", \"maxLength\": 5}}, \"type\": \"object\", \"properties\": {\"sku\": {\"$ref\": \"#/$defs/sku\"}, \"part\": {\"$ref\": \"#\"}}}",
                "test.xqm",
                """
    module namespace t = 'urn:test';
    declare %rest:POST('{$b}') %rest:path('/orders') %rest:consumes('application/json') %rest:produces('application/xml')
      %xqrest:status(201, 'Placed') %xqrest:status(409, 'Sold out')
      %xqrest:request-schema('order.json') %xqrest:response-example('<order id="1"/>')
    function t:place($b) { () };
    declare %rest:path('/secret') %xqrest:hidden function t:secret() { 'served' };""");
        OpenAPI api = parse(server.get(path));
        Operation place = api.getPaths().get("/orders").getPost();
        assertThat(place.getResponses()).containsOnlyKeys("201", "400", "409");
        assertThat(place.getResponses().get("409").getDescription()).isEqualTo("Sold out");
        assertThat(place.getResponses()
                        .get("201")
                        .getContent()
                        .get("application/xml")
                        .getExample())
                .isEqualTo("<order id=\"1\"/>");
        io.swagger.v3.oas.models.media.Schema<?> order =
                place.getRequestBody().getContent().get("application/json").getSchema();
        assertThat(order.getProperties().get("sku").getMaxLength()).isEqualTo(5);
        assertThat(api.getPaths()).doesNotContainKey("/secret");
        server.get("/secret").is("served");
    }

    @Test
    void aFaultyStatusOrExampleAnnotationIsRefused() {
        assertThat(
                        server.problemsOfFunctions(
                                "declare %rest:path('/a') %xqrest:status(20) %xqrest:response-example('none.xml') function t:a() { 1 };"))
                .contains("'20' is no status", "There is no file none.xml");
    }

    @Slow
    @Test
    void pathFiltersGroupsAndTheContextPathApply() {
        try (Server filtered = Server.start(
                Server.temporaryFolder(),
                "server.servlet.context-path=/app",
                "springdoc.paths-to-exclude=/internal/**",
                "springdoc.group-configs[0].group=shop",
                "springdoc.group-configs[0].paths-to-match=/shop/**",
                "management.endpoints.web.exposure.include=xqrest")) {
            filtered.functions(
                    "declare %rest:path('/shop/a') function t:a() { 1 }; declare %rest:path('/internal/b') function t:b() { 1 }; declare %rest:path('/c') function t:c() { 1 };");
            OpenAPI all = parse(filtered.get("/app/v3/api-docs"));
            assertThat(all.getPaths()).containsKeys("/shop/a", "/c").doesNotContainKey("/internal/b");
            assertThat(all.getServers().get(0).getUrl()).endsWith("/app");
            assertThat(parse(filtered.get("/app/v3/api-docs/shop")).getPaths()).containsOnlyKeys("/shop/a");
            assertThat(parse(filtered.get("/app/actuator/xqrest/openapi"))
                            .getServers()
                            .get(0)
                            .getUrl())
                    .isEqualTo("/app");
        }
    }
}

package io.github.xqrest.actuate;

import static io.github.xqrest.support.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.support.Server;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ActuatorTest {
    private static final String MODULE = """

            declare %rest:GET %rest:path('/books/{$id}') function t:book($id as xs:integer) { if ($id = 0) then error() else 'book' };
            declare %xqrest:interceptor('before-request', '/books/**') function t:gate() { () };
            declare %rest:path('/slow') function t:slow() { t:slow() };""";

    private final Server server = Server.shared(
                    "management.endpoints.web.exposure.include=*",
                    "management.endpoint.health.show-details=always",
                    "xqrest.base-path=/api")
            .functions(MODULE);
    private final MeterRegistry meters = server.bean(MeterRegistry.class);

    @Test
    void requestsAreMeasuredByTemplateAndCallsByFunctionAndOutcome() {
        Stream.of("1", "2", "0", "x").forEach(id -> server.get("/api/books/" + id));

        // Spring records a request after it has sent the answer.
        eventually(() -> assertThat(meters.find("http.server.requests").timers())
                .extracting(timer -> timer.getId().getTag("uri"))
                .contains("/api/books/{id}")
                .doesNotContain("/api/books/1"));
        assertThat(meters.get("xqrest.call").tag("module", "/test.xqm").timers())
                .extracting(timer ->
                        timer.getId().getTag("function") + " " + timer.getId().getTag("outcome") + " " + timer.count())
                .containsExactlyInAnyOrder("book success 2", "book error 1", "book client-error 1", "gate success 4");

        assertThat(meters.get("xqrest.routes").gauge().value()).isEqualTo(2);
        assertThat(meters.get("xqrest.load.time").timeGauge().value()).isPositive();
        server.get("/actuator/metrics/cache.gets?tag=cache:xqrest.documents").is(200);
    }

    @Test
    void aCallThatRunsOutOfTimeIsCountedAsATimeout() {
        Server hurried = Server.hurried().functions(MODULE);
        MeterRegistry registry = hurried.bean(MeterRegistry.class);
        FunctionCounter timeouts = registry.get("xqrest.timeouts").functionCounter();
        double before = timeouts.count();
        hurried.get("/slow").is(503);
        assertThat(registry.get("xqrest.call")
                        .tags("module", "/test.xqm", "function", "slow")
                        .timers())
                .extracting(timer -> timer.getId().getTag("outcome") + " " + timer.count())
                .containsExactly("timeout 1");
        assertThat(timeouts.count() - before).isEqualTo(1);
    }

    @Test
    void routesAndInterceptorsAreListedWithFileAndLine() {
        server.get("/actuator/xqrest")
                .has(
                        "\"path\":\"/api/books/{id}\"",
                        "\"file\":\"/test.xqm\",\"line\":2",
                        "\"point\":\"before-request\"");
        server.get("/actuator/mappings").has("\"xqrest\"", "/api/books/{id}");
        server.get("/actuator/xqrest/openapi").has("\"openapi\":\"3.1.0\"", "/api/books/{id}");
    }

    @Test
    void pathsAreListedWithTheirIndexesAndScansAreCounted() {
        server.functions("""
                declare %rest:path('/fill') function t:fill() { (1 to 40) ! db:put('ops', <o id='{.}'/>, . || '.xml') };
                declare %rest:path('/one') function t:one() { collection('ops')/o[@id = '7'] };
                declare %rest:path('/all') function t:all() { sum(collection('ops')/o/@id) };""").get("/api/fill").is(200);
        assertThat(server.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1)))
                .isTrue();
        server.bean(DocumentStore.class).cache().invalidateAll();
        Stream.of("/api/one", "/api/all").forEach(path -> server.get(path).is(200));
        server.get("/actuator/xqrest/indexes")
                .has(
                        "{\"on\":\"o/@id\",\"ready\":true,\"percent\":100}",
                        "{\"file\":\"/test.xqm\",\"line\":2,\"condition\":\"o/@id = ?\",\"indexed\":1,\"scanned\":0}");
        assertThat(meters.get("xqrest.documents.scanned")
                        .tag("route", "/api/all")
                        .functionCounter()
                        .count())
                .isEqualTo(39);
    }

    @Test
    void aFailedReloadShowsInTheEndpointAndInHealth() {
        server.get("/actuator/health/xqrest").is(200);
        server.write("bad.xqm", "module namespace b = 'urn:b';\ndeclare function b:f() { b:g() };".getBytes(UTF_8));
        server.post("/actuator/xqrest", "application/json", "{}")
                .has("\"reloadFailed\":true", "\"file\":\"/bad.xqm\",\"line\":2");
        server.get("/actuator/health/xqrest").is(503).has("b:g#0");
        server.get("/actuator/xqrest").has("/api/books/{id}");
    }
}

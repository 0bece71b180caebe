package io.github.xqrest.engine.limits;

import static io.github.xqrest.support.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Request;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;

/** A server with a heap of 160 MB stays whole, whatever one client sends or asks for. */
@Slow
class MemoryTest {
    private static ServerProcess server;

    /** Answers {@code /others} with the number of other requests that have not yet left the filters. */
    @Import(TestApplication.class)
    static class Counting {
        @Bean
        FilterRegistrationBean<Filter> requestsInFlight() {
            AtomicInteger inFlight = new AtomicInteger();
            FilterRegistrationBean<Filter> outermost = new FilterRegistrationBean<>((request, response, chain) -> {
                if (((HttpServletRequest) request).getRequestURI().equals("/others")) {
                    response.getWriter().print(inFlight.get());
                    return;
                }
                inFlight.incrementAndGet();
                try {
                    chain.doFilter(request, response);
                } finally {
                    inFlight.decrementAndGet();
                }
            });
            outermost.setOrder(Ordered.HIGHEST_PRECEDENCE);
            return outermost;
        }
    }

    @BeforeAll
    static void start() throws IOException, InterruptedException {
        Path root = Server.temporaryFolder();
        Files.writeString(root.resolve("t.xqm"), """
                module namespace t = 'urn:t';
                declare %rest:POST('{$b}') %rest:path('/count') function t:count($b) { count($b[. instance of node()]//*) };
                declare %rest:POST('{$b}') %rest:path('/hold') function t:hold($b) { bean:signal('held') and bean:await('go'), count($b//*) };
                declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { xquery:eval($q) };""");
        server = new ServerProcess(Counting.class, jar -> true, root, "-Xmx160m");
        // Opening the store allocates enough to be blamed for a heap that another query has filled.
        post("/run", "text/plain", "db:put('d', <a/>, 'a.xml')").send().is(200);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    /** A request gives its memory back only after it has answered. */
    @BeforeEach
    void awaitIdleServer() {
        eventually(() -> server.request("GET", "/others").send().is("0"));
    }

    @AfterEach
    void noThreadMetAFullHeap() throws IOException {
        assertThat(server.log()).doesNotContain("OutOfMemoryError");
    }

    private static Request post(String path, String type, String body) {
        return server.request("POST", path).body(type, body);
    }

    private static String rows(int count) {
        return "<r>" + "<row><id>123456</id><name>Green tea</name></row>".repeat(count) + "</r>";
    }

    static Stream<Arguments> smallBodiesThatGrow() {
        String openTags =
                IntStream.range(0, 300).mapToObj(n -> "<b id=" + n + ">").collect(joining());
        return Stream.of(
                Arguments.of("text/html", "<p>" + openTags + "x</p>" + "<p>x</p>".repeat(10_000)),
                Arguments.of(
                        "application/xml",
                        "<!DOCTYPE r [<!ENTITY a '" + "<a/>x".repeat(1000) + "'>]><r>" + "&a;".repeat(400) + "</r>"),
                Arguments.of("text/csv", "a,b\n".repeat(300_000)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("smallBodiesThatGrow")
    void smallBodiesThatGrowWhenParsedCountAsLarge(String type, String body) {
        List<CompletableFuture<Answer>> crowd = IntStream.range(0, 20)
                .mapToObj(n -> post("/count", type, body).sendAsync())
                .toList();
        assertThat(crowd.stream().map(answer -> answer.join().status())).isSubsetOf(200, 503);
        awaitIdleServer();
        post("/count", type, body).send().is(200);
    }

    @Test
    void aBodyThatDoesNotFitNowGets503AndFitsLater() {
        String large = rows(270_000);
        CompletableFuture<Answer> holding =
                post("/hold", "application/xml", large).sendAsync();
        post("/run", "text/plain", "bean:await('held')").send().is("true");
        post("/count", "application/xml", large).send().is(503).withHeader("Retry-After", "2");
        post("/run", "text/plain", "bean:signal('go')").send().is("true");
        holding.join().is("true 810001");
        awaitIdleServer();
        post("/count", "application/xml", large).send().is("810001");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            application/xml  | <r> | <a/>     | </r> | 5000000
            application/json | [   | {},      | 1]   | 5000000
            text/csv         | a   | ,        | a    | 9000000
            text/html        | <p> | <b>x</b> | </p> | 2000000
            text/plain       | a   | abcdefgh | a    | 6000000
            """)
    void aBodyThatCanNeverFitGets413(String type, String start, String repeated, String end, int times)
            throws IOException {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            out.write((start + repeated.repeat(times) + end).getBytes(UTF_8));
        }
        server.request("POST", "/count")
                .headers("Content-Encoding", "gzip")
                .body(type, zipped.toByteArray())
                .send()
                .is(413)
                .has("memory");
    }

    /** Each series would fill the heap if its names were kept. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            application/xml  | <r>  | <a xmlns:p%s='urn:a'/> | </r>
            application/xml  | <r>  | <a xmlns:p='urn:%s'/>  | </r>
            application/xml  | <r>  | <a%s/>                 | </unclosed>
            application/json | {    | "%s": 1,               | "z": 1}
            """)
    void longNamesInBodiesDoNotPileUp(String type, String start, String named, String end) {
        for (int body = 0; body < 100; body++) {
            String middle = Stream.generate(() -> named.formatted(UUID.randomUUID() + "x".repeat(40_000)))
                    .limit(40)
                    .collect(joining());
            assertThat(post("/count", type, start + middle + end).send().status())
                    .isIn(200, 400);
        }
        post("/count", "application/xml", rows(200_000)).send().is("600001");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1 to 2000000000", "json:serialize(1 to 2000000000)", "session:set('a', 1 to 2000000000)"})
    void aLoopInJavaObeysTheMemoryLimit(String query) {
        post("/run", "text/plain", query).send().is(503).has("memory");
    }

    @Test
    void defaultAttributesOfADtdCountTowardsABodysMemory() {
        String attributes =
                IntStream.range(0, 100).mapToObj(n -> " a" + n + " CDATA ''").collect(joining());
        post(
                        "/count",
                        "application/xml",
                        "<!DOCTYPE r [<!ATTLIST a" + attributes + ">]><r>" + "<a/>".repeat(35_000) + "</r>")
                .send()
                .is(413);
    }

    @Test
    void aQueryThatFillsTheHeapIsStoppedAndOthersGoOn() {
        for (int round = 0; round < 3; round++) {
            CompletableFuture<Answer> hog = post(
                            "/run",
                            "text/plain",
                            "try { count(reverse((1 to 50000000) ! <a>{ . }</a>)[. = 'x']) } catch * { 'caught' }")
                    .sendAsync();
            do {
                post("/run", "text/plain", "db:put('d', <a/>, 'a.xml')").send().is(200);
            } while (!hog.isDone());
            hog.join().is(503).has("memory");
        }
    }

    @Test
    void aQueryThatOnlyMakesGarbageRunsToItsEnd() {
        post("/run", "text/plain", "count((1 to 1500000) ! <a>{ . }</a>[. = '7'])")
                .send()
                .is("1");
    }
}

package io.github.xqrest.jobs;

import static io.github.xqrest.support.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.support.Meetings;
import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.concurrent.SimpleAsyncTaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

class JobsTest {
    private static Path rootWith(String declarations) throws IOException {
        Path root = Server.temporaryFolder();
        Files.writeString(root.resolve("jobs.xqm"), "module namespace t = 'urn:test';\n" + declarations);
        return root;
    }

    @Test
    void startUpFunctionsRunOnceAndInOrder() throws IOException {
        try (Server server = Server.start(rootWith("""
        declare %xqrest:startup %xqrest:order(2) %updating function t:second() { insert node <second/> into doc('d/log.xml')/log };
        declare %xqrest:startup %xqrest:order(1) function t:first() { db:put('d', <log><first/></log>, 'log.xml') };
        declare %rest:path('/log') function t:log() { doc('d/log.xml')/log/*/name() };"""), "management.endpoints.web.exposure.include=xqrest")) {
            server.get("/log").is("first second");
            server.application().reload();
            server.get("/log").is("first second");
            server.get("/actuator/xqrest").has("\"kind\":\"startup\"", "t:second", "\"order\":2", "\"took\"");
        }
    }

    @Slow
    @ParameterizedTest
    @ExtendWith(OutputCaptureExtension.class)
    @CsvSource(
            delimiter = '|',
            value = {"error((), 'no seed') | no seed", "t:missing() | t:missing"})
    void aFailureStopsStartUp(String body, String message, CapturedOutput output) throws IOException {
        Path root = rootWith("declare %xqrest:startup function t:seed() { " + body + " };");
        assertThatThrownBy(() -> Server.start(root, "xqrest.on-error=skip")).isInstanceOf(JobException.class);
        assertThat(output.getAll()).contains("APPLICATION FAILED TO START", "/jobs.xqm, line 2", message);
    }

    /** The first to find no seed is held between its read and its write until the other waits for it. */
    @Slow
    @Test
    void twoInstancesThatStartTogetherSeedOnce() throws IOException {
        Path signals = Server.temporaryFolder();
        Path root = rootWith("""
                declare function t:wait() { if (file:exists('%s/go')) then () else (prof:sleep(20), t:wait()) };
                declare %%xqrest:startup function t:seed() {
                  if (empty(collection('seeds'))) then (bean:notify-someone(), file:write('%1$s/read', ''), t:wait(), db:put('seeds', <seed/>, random:uuid() || '.xml')) else ()
                };
                declare %%rest:path('/count') function t:count() { count(collection('seeds')) };""".formatted(signals));
        String url = Postgres.newDatabase();
        Supplier<ServerProcess> start = () -> {
            try {
                return new ServerProcess(
                        TestApplication.class,
                        jar -> true,
                        root,
                        "spring.datasource.url=" + url,
                        "xqrest.store.initialize-schema=always",
                        "xqrest.resources.allow=" + signals);
            } catch (IOException | InterruptedException failure) {
                throw new IllegalStateException(failure);
            }
        };
        List<CompletableFuture<ServerProcess>> starting = Stream.generate(
                        () -> CompletableFuture.supplyAsync(start, task -> new Thread(task).start()))
                .limit(2)
                .toList();
        JdbcTemplate jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
        eventually(() -> {
            assertThat(signals.resolve("read")).exists();
            assertThat(
                            jdbc.queryForList(
                                    "select pid from pg_stat_activity where datname = current_database() and wait_event = 'advisory'"))
                    .as("connections that wait for a lock")
                    .isNotEmpty();
        });
        Files.createFile(signals.resolve("go"));
        try (ServerProcess first = starting.get(0).join();
                ServerProcess second = starting.get(1).join()) {
            first.request("GET", "/count").send().is("1");
            second.request("GET", "/count").send().is("1");
        }
    }

    @Slow
    @Test
    void aScheduleFollowsReloadsAndOutlivesFailures() {
        try (Server server = Server.start(
                Server.temporaryFolder(),
                "management.endpoints.web.exposure.include=xqrest,scheduledtasks",
                "tick=* * * * * *",
                "off=-")) {
            XQueryClient.QuerySpec ticks = server.bean(XQueryClient.class).query("collection('ticks')/*/name()");
            String job =
                    "declare %%xqrest:scheduled('${tick}') function t:tick() { %s }; declare %%xqrest:scheduled('${off}') function t:off() { db:put('ticks', <off/>, 'off.xml') };";
            server.functions(job.formatted("error((), 'not yet')"));
            eventually(() -> server.get("/actuator/xqrest").has("\"kind\":\"scheduled\"", "* * * * * *", "not yet"));
            server.get("/actuator/scheduledtasks").has("t:tick");
            for (String name : List.of("old", "new")) {
                server.functions(job.formatted("db:put('ticks', <" + name + "/>, 'tick.xml')"));
                eventually(() -> assertThat(ticks.list(String.class)).containsExactly(name));
            }
            server.functions("");
            server.get("/actuator/scheduledtasks").is(200).lacks("t:tick");
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "%xqrest:scheduled('* * *') function t:f() | six fields",
                "%xqrest:scheduled('0 0 0 * * *', 'Mars/Base') function t:f() | Mars/Base",
                "%xqrest:scheduled('${no.such}') function t:f() | no.such",
                "%xqrest:startup function t:f($a) | Remove its parameters",
                "%xqrest:startup %xqrest:roles('admin') function t:f() | has no effect",
                "%xqrest:startup %rest:path('/a') function t:f() | has no effect"
            })
    void aMisdeclaredJobIsRefusedAtLoad(String head, String message) {
        assertThat(Server.shared().problemsOfFunctions("declare " + head + " { 1 };"))
                .contains(message);
    }

    @Configuration(proxyBeanMethods = false)
    static class OneThread {
        @Bean
        TaskScheduler taskScheduler() {
            return new ThreadPoolTaskScheduler();
        }
    }

    /** Spring Boot uses this scheduler for virtual threads. */
    @Configuration(proxyBeanMethods = false)
    static class AThreadForEachRun {
        @Bean
        TaskScheduler taskScheduler() {
            return new SimpleAsyncTaskScheduler();
        }
    }

    static class NoScheduler {}

    @Slow
    @ParameterizedTest
    @ValueSource(classes = {NoScheduler.class, OneThread.class, AThreadForEachRun.class})
    void aSlowFunctionNeitherOverlapsItselfNorHoldsUpAnother(Class<?> scheduler) {
        String name = UUID.randomUUID().toString();
        Path runs = Server.temporaryFolder();
        try (Server server = Server.with(scheduler, "xqrest.resources.allow=" + runs)) {
            server.functions("""
                    declare %%xqrest:scheduled('* * * * * *') function t:slow() { file:append-text('%1$s/slow', 'x'), file:write-text('%1$s/done', string(bean:await('%2$s'))) };
                    declare %%xqrest:scheduled('* * * * * *') function t:quick() { if (file:exists('%1$s/slow')) then file:append-text('%1$s/quick', 'x') };""".formatted(runs, name));
            try {
                eventually(() ->
                        assertThat(runs.resolve("quick")).exists().content().startsWith("xxx"));
                assertThat(runs.resolve("slow")).hasContent("x");
            } finally {
                Meetings.signal(name);
            }
            eventually(() -> assertThat(runs.resolve("slow")).content().startsWith("xx"));
        }
    }
}

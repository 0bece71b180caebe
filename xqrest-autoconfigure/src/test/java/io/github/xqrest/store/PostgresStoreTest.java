package io.github.xqrest.store;

import static io.github.xqrest.support.Patience.onceAvailable;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Cable;
import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;

@Slow
class PostgresStoreTest extends StoreContract {
    @Override
    String newDatabase() {
        return Postgres.newDatabase();
    }

    @Test
    void tablesAreNotCreatedOnAServerUnlessAskedForAndFilesNeedNone() throws IOException {
        Path file = Files.writeString(Server.temporaryFolder().resolve("a.xml"), "<a/>");
        try (Server bare = Server.start(
                Server.temporaryFolder(),
                "spring.datasource.url=" + newDatabase(),
                "xqrest.resources.allow=" + file.getParent())) {
            bare.evaluate("doc('%s'), unparsed-text('%s')".formatted(file, file.toUri()))
                    .is("<a/>&lt;a/&gt;");
            bare.evaluate("try { db:list() } catch * { $err:description }").has("xqrest.store.initialize-schema");
        }
    }

    @Test
    void plansThatWereMadeForASmallStoreDoNotMakeALargeRequestQuadratic() {
        String url = newDatabase();
        long scanForEach = 2000L * 2000;
        try (Server loader = withPlansForASmallStore(url);
                Server dropper = withPlansForASmallStore(url)) {
            assertThat(rowsScannedBy("(1 to 2000) ! db:put('d', <a>word</a>, . || '.xml')", loader))
                    .isLessThan(scanForEach / 2);
            assertThat(rowsScannedBy("db:drop('d')", dropper)).isLessThan(scanForEach / 2);
        }
    }

    /** It has one connection, which has run each statement often enough to keep a plan for it. */
    private static Server withPlansForASmallStore(String url) {
        Server small =
                Server.start(Server.temporaryFolder(), settings(url, "spring.datasource.hikari.maximum-pool-size=1"));
        small.evaluate("db:put('kept', <a>word</a>, 'a.xml'), search:search('word')")
                .is(200);
        assertThat(small.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1)))
                .isTrue();
        small.bean(JdbcTemplate.class).execute("ANALYZE");
        small.evaluate("(1 to 20) ! db:put('d', <a>word</a>, . || '.xml'), db:drop('d')")
                .is(200);
        return small;
    }

    private static long rowsScannedBy(String code, Server server) {
        String soFar = "xqrest:query('select sum(seq_tup_read) as n from pg_stat_xact_user_tables')?n";
        return Long.parseLong(server.evaluate("let $before := %s return (%s, %1$s - $before)".formatted(soFar, code))
                .is(200)
                .text());
    }

    @Test
    void whileTheDatabaseIsDownRequestsGet503AndThenRecover() throws IOException {
        try (Cable cable = new Cable();
                Server through = Server.start(
                        Server.temporaryFolder(),
                        settings(
                                cable.to(newDatabase()),
                                "spring.datasource.hikari.connection-timeout=500",
                                "spring.datasource.hikari.validation-timeout=250"))) {
            through.evaluate("db:list()").is(503);
            cable.plugIn();
            onceAvailable(() -> through.evaluate("db:put('d', <a>kept</a>, 'a.xml')"))
                    .is(200);
            through.functions(
                    "declare %rest:path('/a') function t:a() { string(doc('d/a.xml')) }; declare %rest:path('/pure') function t:pure() { 1 };");
            cable.unplug();
            IntStream.range(0, 3).forEach(attempt -> through.get("/a").is(503, "The database is not available."));
            through.get("/pure").is("1");
            through.get("/actuator/health/readiness").is(503);
            for (String probe : List.of(
                    "unparsed-text-available('d/a.xml')",
                    "doc-available('d/a.xml')",
                    inStylesheet("unparsed-text-available('/d/a.xml')"),
                    inStylesheet("doc-available('/d/a.xml')"))) {
                through.evaluate(probe).is(503);
            }
            through.functions("declare %rest:path('/a') function t:a() { string(doc('d/a.xml')) };");
            cable.plugIn();
            onceAvailable(() -> through.get("/a")).is(200);
            onceAvailable(() -> through.get("/actuator/health/readiness")).is(200);
        }
    }
}

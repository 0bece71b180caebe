package io.github.xqrest.store;

import static io.github.xqrest.support.Patience.onceAvailable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Cable;
import io.github.xqrest.support.Meetings;
import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

/** PostgreSQL as people set it up, and as it fails. */
@Slow
@ExtendWith(OutputCaptureExtension.class)
class PostgresInProductionTest {
    private static Server on(String url, String... more) {
        return Server.start(Server.temporaryFolder(), StoreContract.settings(url, more));
    }

    private static JdbcTemplate admin(String url) {
        return new JdbcTemplate(new DriverManagerDataSource(url));
    }

    @ParameterizedTest
    @CsvSource({
        "ANSWER_LOST, 200, stored, 1",
        "COMMIT_LOST, 503, The database is not available., 0",
        "ANSWER_LOST_AND_UNPLUGGED, 503, it is unknown whether the changes were stored, 1"
    })
    void theAnswerFitsTheStoreIfTheConnectionBreaksAtTheCommit(Cable.Fault fault, int status, String text, String count)
            throws IOException {
        try (Cable cable = new Cable()) {
            cable.plugIn();
            try (Server server =
                    on(cable.to(Postgres.newDatabase()), "spring.datasource.hikari.connection-timeout=1000")) {
                onceAvailable(() -> server.evaluate("db:create('d')")).is(200);
                assertThat(server.bean(DocumentStore.class).awaitIndexes(Patience.FOR_A_CONDITION))
                        .isTrue();
                cable.plan(fault);
                server.evaluate("db:put('d', <a/>, 'a.xml'), 'stored'")
                        .is(status)
                        .has(text);
                assertThat(cable.hasFaultLeft()).isFalse();
                cable.plugIn();
                // The listing takes locks, which the lost transaction must not have kept.
                onceAvailable(() -> server.evaluate("xqrest:query('select 1')[2], count(collection('d'))"))
                        .is(count);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "xqrest.limits.timeout=1s, xqrest.limits.timeout",
        "spring.datasource.hikari.connection-init-sql=SET statement_timeout = 700, statement_timeout"
    })
    void aStatementThatWaitsForATableEndsAndNamesItsLimit(String limit, String named) throws SQLException {
        String url = Postgres.newDatabase();
        try (Server patient = on(url);
                Server server = on(url, limit);
                Connection other = DriverManager.getConnection(url)) {
            patient.evaluate("db:put('d', <a/>, 'a.xml')").is(200);
            other.setAutoCommit(false);
            new JdbcTemplate(new SingleConnectionDataSource(other, true)).execute("LOCK TABLE xqrest_document");
            for (String query : List.of("doc('d/a.xml')", "count(collection('d'))", "db:put('d', <b/>, 'b.xml')")) {
                server.evaluate(query).is(503).has(named);
            }
        }
    }

    @Test
    void aSearchIsNotCompiled() {
        try (Server server = on(Postgres.newDatabase(), "spring.datasource.hikari.connection-init-sql=SET jit = on")) {
            server.evaluate("(1 to 40) ! db:put('d', <o k='k{.}'/>, . || '.xml')")
                    .is(200);
            String search =
                    "count(cts:search(collection('d'), cts:element-attribute-value-query(xs:QName('o'), xs:QName('k'), (11 to 1010) ! ('k' || .))))";
            server.evaluate(search).is("30");
            assertThat(server.bean(DocumentStore.class).awaitIndexes(Patience.FOR_A_CONDITION))
                    .isTrue();
            server.evaluate(search).is("30");
            server.evaluate("let $n := " + search + " return if ($n) then xqrest:query('show jit')?jit")
                    .is("off");
            server.evaluate("xqrest:query('show jit')?jit").is("on");
        }
    }

    @Test
    void largeRequestsStayWithinTheDefaultLockTable() throws InterruptedException {
        int requests = 8;
        String url = Postgres.newDatabase();
        String name = UUID.randomUUID().toString();
        try (Server server = on(url)) {
            server.functions("""
                    declare %%rest:path('/load/{$n}') function t:load($n) {
                      for $d in 1 to 4, $i in 1 to 100 return db:put($n || '-' || $d, <a/>, $i || '.xml'),
                      bean:signal('%1$s' || $n) and bean:await('%1$s'), db:exists($n || '-1', '1.xml') };""".formatted(name));
            assertThat(server.bean(DocumentStore.class).awaitIndexes(Patience.FOR_A_CONDITION))
                    .isTrue();
            List<CompletableFuture<Answer>> answers = new ArrayList<>();
            for (int n = 0; n < requests; n++) {
                answers.add(server.request("GET", "/load/" + n).sendAsync());
                assertThat(Meetings.await(name + n)).isTrue();
            }
            int locks = admin(url)
                    .queryForObject(
                            "SELECT count(*) FROM pg_locks l JOIN pg_database d ON d.oid = l.database WHERE locktype = 'advisory' AND datname = current_database()",
                            Integer.class);
            Meetings.signal(name);
            answers.forEach(answer -> answer.join().is("true true"));
            assertThat(locks).isBetween(requests, 64 * requests + 1024);
        }
    }

    @Test
    void aStoreIsWhereTheSearchPathFindsIt(CapturedOutput log) throws InterruptedException {
        String url = Postgres.newDatabase();
        String name = UUID.randomUUID().toString();
        try (Server first = on(url)) {
            first.evaluate("db:put('d', <a/>, 'a.xml')").is(200);
            admin(url).execute("CREATE SCHEMA postgres; CREATE SCHEMA \"Other\"");
            try (Server behindANewSchema = on(url)) {
                behindANewSchema.evaluate("db:list('d')").is("a.xml");
            }
            String elsewhere = url + "&currentSchema=%22Other%22";
            try (Server lost = Server.start(Server.temporaryFolder(), "spring.datasource.url=" + elsewhere)) {
                lost.evaluate("db:list()").failsWith("The schemas [public] have a store");
            }
            CompletableFuture<Answer> holder = first.functions(
                            "declare %%rest:path('/hold') function t:hold() { db:put('d', <b/>, 'a.xml'), bean:signal('%1$s') and bean:await('%1$s-on'), db:list() };"
                                    .formatted(name))
                    .request("GET", "/hold")
                    .sendAsync();
            assertThat(Meetings.await(name)).isTrue();
            try (Server other = on(elsewhere)) {
                other.evaluate("db:put('d', <c/>, 'a.xml'), doc('d/a.xml')").is("<c/>");
            }
            Meetings.signal(name + "-on");
            holder.join().is("true d");
        }
        try (Server both = on(elsewhereFirst(url))) {
            both.evaluate("doc('d/a.xml')").is("<c/>");
            assertThat(log).contains("The search_path has stores in the schemas [Other, public]");
        }
    }

    private static String elsewhereFirst(String url) {
        return url + "&currentSchema=%22Other%22,public";
    }

    @Test
    void aDatabaseThatIsNotUtf8IsRefusedUnlessItHasDocuments(CapturedOutput log) {
        String url = Postgres.newDatabase("ENCODING 'LATIN1' LC_COLLATE 'C' LC_CTYPE 'C' TEMPLATE template0");
        assertThatThrownBy(() -> on(url)).hasRootCauseInstanceOf(Schema.UnsuitableDatabaseException.class);
        assertThat(log).contains("APPLICATION FAILED TO START", "LATIN1", "ENCODING 'UTF8'");
        try (Server withoutStore = Server.start(Server.temporaryFolder(), "spring.datasource.url=" + url)) {
            withoutStore.evaluate("xqrest:query('select 1 as n')?n").is("1");
            withoutStore.evaluate("db:list()").failsWith("LATIN1");
            withoutStore.get("/actuator/health").is(200);
        }
        new ResourceDatabasePopulator(new ClassPathResource("io/github/xqrest/store/schema-postgresql.sql"))
                .execute(new DriverManagerDataSource(url));
        admin(url)
                .execute(
                        "INSERT INTO xqrest_document VALUES (1, '/d/a.xml', 'XML', 'application/xml', gen_random_uuid(), '<a/>')");
        try (Server old = on(url)) {
            old.evaluate("doc('d/a.xml')").is("<a/>");
            assertThat(log).contains("Export the documents of this store");
        }
    }

    /** The URIs alone would fill the heap. The rows are made in SQL only to save time. */
    @Test
    void aDatabaseLargerThanTheHeapIsListedAndDropped() throws IOException, InterruptedException {
        String url = Postgres.newDatabase();
        Path root = Server.temporaryFolder();
        Files.writeString(
                root.resolve("t.xqm"),
                "module namespace t = 'urn:t'; declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { xquery:eval($q) };");
        try (ServerProcess server = new ServerProcess(
                TestApplication.class,
                jar -> true,
                root,
                StoreContract.settings(url, "-Xmx96m", "-XX:+ExitOnOutOfMemoryError"))) {
            Function<String, Answer> run = query ->
                    server.request("POST", "/run").body("text/plain", query).send();
            admin(url).execute("""
                    INSERT INTO xqrest_document (uri, kind, media_type, revision, content)
                    SELECT '/many/' || lpad(n::text, 500, '0'), 'XML', 'application/xml', gen_random_uuid(), '<a/>' FROM generate_series(1, 120000) n;
                    ANALYZE""");
            run.apply(
                            "count(db:list('many')), count(uri-collection('many')), db:list('many')[last()] ! number(), sum(db:list('many') ! xs:integer(.))")
                    .is("120000 120000 120000 7200060000");
            run.apply(
                            "let $all := db:list-details('many') let $first := $all[1] return (sum($all ! xs:integer(.)), $first is $all[1], $all[2] << $all[last()])")
                    .is("7200060000 true true");
            run.apply("count(sort(db:list('many') ! <a>{ . }</a>))").is(503).has("memory");
            run.apply("db:drop('many'), count(uri-collection())").is("0");
        }
    }
}

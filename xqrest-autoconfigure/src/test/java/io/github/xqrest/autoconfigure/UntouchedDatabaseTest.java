package io.github.xqrest.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Meetings;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

/** An application's database becomes a document store only when the store is used. */
@Slow
class UntouchedDatabaseTest {
    private static Server onFile(String... settings) {
        String url =
                "spring.datasource.url=jdbc:h2:file:" + Server.temporaryFolder().resolve("app");
        return Server.start(
                Server.temporaryFolder(),
                Stream.concat(Stream.of(url), Stream.of(settings)).toArray(String[]::new));
    }

    private static List<String> tablesOfTheStore(Server server) {
        return server.bean(JdbcTemplate.class)
                .queryForList(
                        "select table_name from information_schema.tables where table_name like 'XQREST%'",
                        String.class);
    }

    private static String writeDelay(Server server) {
        return server.bean(JdbcTemplate.class)
                .queryForObject(
                        "select max(setting_value) from information_schema.settings where setting_name = 'WRITE_DELAY'",
                        String.class);
    }

    @Test
    void sqlBeansAndLookingForFilesLeaveTheDatabaseAlone() {
        try (Server server = onFile()) {
            server.evaluate("xqrest:update('create table own (n int)'), xqrest:query('select 1 as n')?N")
                    .is("0 1");
            server.evaluate("bean:price-of('tea', 4)").is("5");
            server.evaluate("doc-available('a.xml'), unparsed-text-available('a.txt'), count(collection('c'))")
                    .is("false false 0");
            server.evaluate(
                            "copy $a := <a/> modify rename node $a as 'b' return name($a), xqrest:query('select 2 as n')?N")
                    .is("b 2");
            assertThat(tablesOfTheStore(server)).isEmpty();
            assertThat(writeDelay(server)).isNotEqualTo("0");

            server.evaluate("db:put('d', <a/>, 'a.xml'), count(collection('d'))")
                    .is("1");
            assertThat(tablesOfTheStore(server)).isNotEmpty();
            assertThat(writeDelay(server)).isEqualTo("0");
        }
    }

    @Test
    void theFirstUseNeedsNoSecondConnectionAndCommitsNothing() {
        try (Server server = onFile("spring.datasource.hikari.maximum-pool-size=1")) {
            JdbcTemplate jdbc = server.bean(JdbcTemplate.class);
            jdbc.execute("create table own (n int)");
            server.bean(TransactionTemplate.class).executeWithoutResult(status -> {
                jdbc.update("insert into own values (1)");
                server.bean(XQueryClient.class)
                        .query("db:put('d', <a/>, 'a.xml')")
                        .run();
                status.setRollbackOnly();
            });
            server.evaluate("count(collection('d')), count(xqrest:query('select n from own'))")
                    .is("0 0");
        }
    }

    @Test
    void aRequestThatFoundTheStoreUnusedDoesNotOverwriteTheFirstDocument() throws InterruptedException {
        try (Server server = onFile()) {
            server.functions("""
                    declare %rest:path('/add/{$meeting}') function t:add($meeting) {
                      let $old := if (doc-available('d/n.xml')) then xs:integer(doc('d/n.xml')) else 0
                      where $old > 0 or $meeting = 'none' or (bean:signal($meeting) and bean:await($meeting || '-on'))
                      return (db:put('d', <n>{ $old + 1 }</n>, 'n.xml'), $old + 1) };""");
            CompletableFuture<Answer> overtaken =
                    server.request("GET", "/add/first-use").sendAsync();
            assertThat(Meetings.await("first-use")).isTrue();
            server.get("/add/none").is("1");
            Meetings.signal("first-use-on");
            overtaken.join().is("2");
        }
    }

    @Test
    void withTheStoreSwitchedOffSqlStillWorksAndRollsBack() {
        try (Server server = onFile("xqrest.store.enabled=false", "xqrest.store.initialize-schema=always")) {
            server.evaluate("xqrest:update('create table own (n int)')").is("0");
            server.evaluate("xqrest:update('insert into own values (1)'), web:error(422, 'no')")
                    .is(422);
            server.evaluate("count(xqrest:query('select n from own'))").is("0");
            server.evaluate("db:list()").failsWith("xqrest.store.enabled");
            assertThat(tablesOfTheStore(server)).isEmpty();
        }
    }
}

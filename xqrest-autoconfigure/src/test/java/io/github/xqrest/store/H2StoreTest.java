package io.github.xqrest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

class H2StoreTest extends StoreContract {
    @Override
    String newDatabase() {
        return "jdbc:h2:file:" + Server.temporaryFolder().resolve("store") + ";USER=sa";
    }

    /** A copy of the open file is what a kill would leave. */
    @Slow
    @Test
    void theFileStaysSmallAndAlwaysOpensAtTheLastAcknowledgedWrite() throws IOException {
        Path folder = Server.temporaryFolder();
        Path file = folder.resolve("store.mv.db");
        try (Server writing = Server.start(
                Server.temporaryFolder(),
                settings("jdbc:h2:file:" + folder.resolve("store") + ";USER=sa;RETENTION_TIME=0"))) {
            writing.functions(
                    "declare %rest:path('/w/{$n}') function t:w($n as xs:integer) { db:put('d', <a>{ 1 to $n * $n mod 7 * 900 }</a>, $n mod 5 || '.xml'), db:put('d', <n/>, 'n' || $n || '.xml') };");
            for (int n = 1; n <= 150; n++) {
                writing.get("/w/" + n).is(200);
                // A copy takes time, unlike a kill, so the background work must not write meanwhile.
                assertThat(writing.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1)))
                        .isTrue();
                Files.copy(file, folder.resolve("copy.mv.db"), StandardCopyOption.REPLACE_EXISTING);
                assertThat(new JdbcTemplate(new DriverManagerDataSource(
                                        "jdbc:h2:file:" + folder.resolve("copy") + ";USER=sa;ACCESS_MODE_DATA=r"))
                                .queryForObject(
                                        "select count(*) from xqrest_document where uri like '/d/n%'", Integer.class))
                        .isEqualTo(n);
            }
            assertThat(Files.size(file)).isLessThan(5 << 20);
        }
    }

    @Slow
    @Test
    void aCommonWordIsReadOnlyWhereARareOneIs() {
        try (Server notes = Server.start(Server.temporaryFolder(), settings(newDatabase()))) {
            notes.functions("""
declare %rest:path('/fill') function t:fill() { for $n in 1 to 2000
  return db:put('d', <a n='{$n}'>{ (0 to $n mod 3) ! 'tea', 'batch' || $n idiv 4, 'milk'[$n mod 2 = 1] }</a>, $n || '.xml') };
declare %rest:path('/move') function t:move() { db:put('d', <a n='5'>batch300 tea</a>, '5.xml'), db:delete('d', '1203.xml') };
declare %rest:path('/find') %rest:query-param('q', '{$q}') function t:find($q as xs:string) {
  string-join(cts:search(collection('d'), cts:parse($q)) ! a/@n, ' ') };""");
            notes.get("/fill").is(200);
            assertThat(notes.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1)))
                    .isTrue();
            notes.get("/find?q=tea+batch300").is("1200 1203 1202 1201");
            notes.get("/find?q=batch300+-milk").is("1200 1202");
            notes.get("/find?q=tea+coffee").is("");
            assertThat(notes.get("/find?q=batch300+OR+milk").text().split(" ")).hasSize(1002);
            notes.get("/move").is(200);
            assertThat(notes.get("/find?q=tea+batch300").text().split(" "))
                    .containsExactlyInAnyOrder("5", "1200", "1201", "1202");
        }
    }

    @Slow
    @Test
    void aGracefulStopLetsARunningWriterCommit() throws Exception {
        Path root = Server.temporaryFolder();
        Path signals = Server.temporaryFolder();
        Files.writeString(root.resolve("w.xqm"), """
    module namespace w = 'urn:w';
    declare function w:wait() { if (file:exists('%1$s/go')) then () else w:wait() };
    declare %%rest:path('/write') function w:write() { db:put('d', <a/>, 'a.xml'), file:write('%1$s/begun', ''), w:wait(), db:put('d', <b/>, 'b.xml'), db:list('d') };""".formatted(signals));
        try (ServerProcess process = new ServerProcess(
                TestApplication.class,
                jar -> true,
                root,
                settings(
                        newDatabase(),
                        "xqrest.resources.allow=" + signals,
                        "server.shutdown=graceful",
                        "logging.level.org.springframework.boot=info"))) {
            CompletableFuture<Answer> answer = process.request("GET", "/write").sendAsync();
            Patience.await().until(() -> Files.exists(signals.resolve("begun")) || answer.isDone());
            process.terminate();
            Patience.await().until(() -> process.log().contains("graceful shutdown") || answer.isDone());
            Files.createFile(signals.resolve("go"));
            answer.get().is("a.xml b.xml");
        }
    }
}

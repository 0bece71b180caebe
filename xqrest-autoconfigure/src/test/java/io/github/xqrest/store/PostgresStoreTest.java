package io.github.xqrest.store;

import static io.github.xqrest.support.Patience.onceAvailable;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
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
        try (Cable cable = new Cable(Postgres.port());
                Server through = Server.start(
                        Server.temporaryFolder(),
                        settings(
                                newDatabase().replace(":" + Postgres.port(), ":" + cable.port()),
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
        }
    }

    /** A loopback relay that can drop its connections and refuse new ones. It starts unplugged. */
    private static final class Cable implements AutoCloseable {
        private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        private final ExecutorService threads = Executors.newCachedThreadPool();
        private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
        private volatile boolean plugged;

        Cable(int target) throws IOException {
            threads.submit(() -> {
                while (true) {
                    relay(listener.accept(), target);
                }
            });
        }

        /** It is synchronized so that no connection that is being made outlasts the unplugging. */
        private synchronized void relay(Socket client, int target) throws IOException {
            if (plugged) {
                Socket database = new Socket(InetAddress.getLoopbackAddress(), target);
                sockets.addAll(List.of(client, database));
                threads.submit(() -> client.getInputStream().transferTo(database.getOutputStream()));
                threads.submit(() -> database.getInputStream().transferTo(client.getOutputStream()));
            } else {
                client.close();
            }
        }

        int port() {
            return listener.getLocalPort();
        }

        synchronized void unplug() throws IOException {
            plugged = false;
            for (Socket socket : sockets) {
                socket.close();
            }
        }

        void plugIn() {
            plugged = true;
        }

        @Override
        public void close() throws IOException {
            unplug();
            listener.close();
            threads.shutdownNow();
        }
    }
}

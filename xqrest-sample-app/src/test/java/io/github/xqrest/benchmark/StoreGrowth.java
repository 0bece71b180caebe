package io.github.xqrest.benchmark;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;

/** Reading by URI and a selective search as the store grows. The document cache is off, so that no size has an advantage. */
final class StoreGrowth {
    private static final int BATCH = 500;
    private static final int WARM_UP = 10_000;
    private static final int SAMPLES = 2000;
    private static final Map<String, String> MODULE = Map.of("store.xqm", """
            module namespace s = 'urn:store';
            declare %rest:path('/fill/{$from}/{$to}') function s:fill($from as xs:integer, $to as xs:integer) {
              for $n in $from to $to
              return xdmp:document-insert('/d/' || $n || '.xml', <note><title>Note {$n}</title><p>common tea batch{$n idiv 10} shelf{$n mod 50}</p></note>) };
            declare %rest:path('/read/{$n}') function s:read($n) { string(doc('/d/' || $n || '.xml')/note/title) };""");

    private StoreGrowth() {}

    static void run() throws IOException, InterruptedException {
        System.out.println("| Database | Documents | Read by URI, ms | Search with 10 hits, ms |\n|---|--:|--:|--:|");
        grow("H2", "jdbc:h2:file:" + Peer.folder(Map.of()).resolve("store"));
        try (EmbeddedPostgres postgres = Peer.postgres()) {
            grow("PostgreSQL", postgres.getJdbcUrl("postgres", "postgres"));
        }
    }

    private static void grow(String database, String url) throws IOException, InterruptedException {
        try (Peer peer = Peer.xqrest(
                MODULE,
                "-Dspring.datasource.url=" + url,
                "-Dxqrest.store.initialize-schema=always",
                "-Dxqrest.store.cache-size=0",
                "-Dxqrest.rest-api.documents.enabled=true")) {
            int stored = 0;
            for (int size : List.of(1_000, 10_000, 100_000)) {
                for (; stored < size; stored += BATCH) {
                    peer.get("/fill/" + stored + "/" + (stored + BATCH - 1));
                }
                double read = median(size, n -> peer.get("/read/" + n).equals("Note " + n));
                double search = median(
                        size / 10, n -> peer.get("/v1/search?q=tea+batch" + n).contains("total=\"10\""));
                System.out.printf("| %s | %,d | %.2f | %.2f |%n", database, size, read, search);
            }
        }
    }

    /** All but the last requests warm up. */
    private static double median(int bound, IntPredicate request) {
        List<Double> times = new Random(1)
                .ints(WARM_UP + SAMPLES, 0, bound)
                .mapToObj(n -> Benchmarks.millis(() -> Benchmarks.check(request.test(n), "Wrong answer for " + n)))
                .toList();
        return Benchmarks.median(times.subList(WARM_UP, times.size()));
    }
}

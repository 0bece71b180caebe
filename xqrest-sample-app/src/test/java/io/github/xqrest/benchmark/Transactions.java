package io.github.xqrest.benchmark;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** The time of a read and of an uncontended write, against another build. The two take turns of a few requests. */
final class Transactions {
    private static final int DOCUMENTS = 200;
    private static final int TURN = 100;
    private static final int WARM_UP_TURNS = 80;
    private static final int TURNS = 41;
    private static final Map<String, String> MODULE = Map.of("store.xqm", """
            module namespace s = 'urn:store';
            declare %rest:path('/write/{$n}') function s:write($n) { db:put('d', <note><p>Note {$n}</p></note>, $n || '.xml'), $n };
            declare %rest:path('/read/{$n}') function s:read($n) { substring-after(doc('d/' || $n || '.xml'), ' ') };
            declare %rest:path('/change/{$n}') function s:change($n) { db:put('d', doc('d/' || $n || '.xml'), $n || '.xml'), $n };""");

    private Transactions() {}

    static void run() throws IOException, InterruptedException {
        String baseline = Benchmarks.baseline()
                .orElseThrow(() ->
                        new IllegalStateException("Name another build's xqrest-autoconfigure jar with -Dbaseline."));
        System.out.println("| Database | Request | ms | Baseline, ms | Ratio |\n|---|---|--:|--:|--:|");
        compare("H2", h2(), h2(), baseline);
        try (EmbeddedPostgres postgres = Peer.postgres()) {
            compare(
                    "PostgreSQL",
                    postgres.getJdbcUrl("postgres", "postgres"),
                    postgres.getJdbcUrl("postgres", "template1"),
                    baseline);
        }
    }

    private static String h2() throws IOException {
        return "jdbc:h2:file:" + Peer.folder(Map.of()).resolve("store");
    }

    private static Peer start(String build, String url) throws IOException, InterruptedException {
        return Peer.otherBuild(
                build, MODULE, "-Dspring.datasource.url=" + url, "-Dxqrest.store.initialize-schema=always");
    }

    private static void compare(String database, String url, String otherUrl, String baseline)
            throws IOException, InterruptedException {
        try (Peer ours = start(null, url);
                Peer other = start(baseline, otherUrl)) {
            for (String request : List.of("write", "read", "change")) {
                List<Double> times = new ArrayList<>();
                List<Double> otherTimes = new ArrayList<>();
                List<Double> ratios = new ArrayList<>();
                for (int turn = -WARM_UP_TURNS; turn < TURNS; turn++) {
                    double own = turn(ours, request, turn);
                    double base = turn(other, request, turn);
                    if (turn >= 0) {
                        times.add(own);
                        otherTimes.add(base);
                        ratios.add(own / base);
                    }
                }
                System.out.printf(
                        "| %s | %s | %.2f | %.2f | %.2f |%n",
                        database,
                        request,
                        Benchmarks.median(times),
                        Benchmarks.median(otherTimes),
                        Benchmarks.median(ratios));
            }
        }
    }

    private static double turn(Peer peer, String request, int seed) {
        return Benchmarks.median(new Random(seed)
                .ints(TURN, 0, DOCUMENTS)
                .mapToObj(n -> Benchmarks.millis(() ->
                        Benchmarks.check(peer.get("/" + request + "/" + n).equals("" + n), "Wrong answer for " + n)))
                .toList());
    }
}

package io.github.xqrest.benchmark;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Time and memory for a body of 5 MB against one of 50 MB. */
final class Bodies {
    private static final int ROUNDS = 5;
    private static final Map<String, String> MODULE = Map.of("bodies.xqm", """
            module namespace b = 'urn:bodies';
            declare function b:count($body) { if ($body instance of array(*)) then array:size($body) else count($body/*/*) };
            declare %rest:POST('{$body}') %rest:path('/count') %input:csv('header=true') function b:rows($body) { b:count($body) };
            declare %rest:POST('{$body}') %rest:path('/memory') %input:csv('header=true') function b:memory($body) { bean:live-megabytes() + 0 * b:count($body) };""");

    private record Kind(String name, String type, String heap, String before, String row, String after) {
        int rows(int megabytes) {
            return (megabytes << 20) / row.formatted(0).length();
        }

        String body(int megabytes) {
            return Workloads.repeat(
                    rows(megabytes) - 1,
                    row::formatted,
                    before,
                    row.formatted(0).replaceFirst(",$", "") + after);
        }
    }

    private Bodies() {}

    static void run() throws IOException, InterruptedException {
        System.out.println(
                "| Body | Heap | 5 MB: ms | 50 MB: ms | Ratio | 5 MB: MB held | 50 MB: MB held | Ratio |\n|---|--:|--:|--:|--:|--:|--:|--:|");
        for (Kind kind : List.of(
                new Kind(
                        "XML",
                        "application/xml",
                        "512m",
                        "<rows>",
                        "<row id=\"%07d\"><name>Green tea from the hills</name><price>12.25</price></row>",
                        "</rows>"),
                new Kind(
                        "JSON",
                        "application/json",
                        "1g",
                        "[",
                        "{\"id\":\"%07d\",\"name\":\"Green tea from the hills\",\"price\":12.25},",
                        "]"),
                new Kind("CSV", "text/csv", "1g", "id,name,price\n", "%07d,Green tea from the hills,12.25\n", ""))) {
            try (Peer peer = Peer.xqrest(MODULE, "-Xmx" + kind.heap)) {
                double idle = Double.parseDouble(peer.answer("/memory", "application/xml", "<a/>"));
                double[] large = measure(peer, kind, 50);
                double[] small = measure(peer, kind, 5);
                System.out.printf(
                        "| %s | %s | %.0f | %.0f | %.1f | %.0f | %.0f | %.1f |%n",
                        kind.name,
                        kind.heap,
                        small[0],
                        large[0],
                        large[0] / small[0],
                        small[1] - idle,
                        large[1] - idle,
                        (large[1] - idle) / (small[1] - idle));
            }
        }
    }

    /** Milliseconds, and the live heap while the function runs. */
    private static double[] measure(Peer peer, Kind kind, int megabytes) {
        String body = kind.body(megabytes);
        Benchmarks.check(
                peer.answer("/count", kind.type, body).equals(String.valueOf(kind.rows(megabytes))), "Rows were lost");
        List<Double> times = IntStream.range(0, ROUNDS)
                .mapToObj(round -> Benchmarks.millis(() -> peer.answer("/count", kind.type, body)))
                .toList();
        return new double[] {Benchmarks.median(times), Double.parseDouble(peer.answer("/memory", kind.type, body))};
    }
}

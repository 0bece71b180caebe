package io.github.xqrest.benchmark;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** From the start of the process to the first answer, with 200 modules against one. */
final class StartUp {
    private static final int ROUNDS = 5;

    private StartUp() {}

    static void run() throws IOException, InterruptedException {
        List<Double> one = new ArrayList<>();
        List<Double> many = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            one.add(seconds(1));
            many.add(seconds(200));
        }
        System.out.printf(
                "| 1 module | 200 modules | Difference |%n|--:|--:|--:|%n| %.1f s | %.1f s | %.1f s |%n",
                Benchmarks.median(one), Benchmarks.median(many), Benchmarks.median(many) - Benchmarks.median(one));
    }

    private static double seconds(int modules) throws IOException, InterruptedException {
        Map<String, String> files = new HashMap<>(Map.of("big.xqm", Workloads.MODULES.get("big.xqm")));
        for (int n = 0; n < modules; n++) {
            files.put(
                    "m" + n + ".xqm",
                    "module namespace m = 'urn:m" + n + "'; import module namespace w = 'urn:big' at 'big.xqm';\n"
                            + Workloads.routes("m", "m" + n + "/r", 10)
                                    .replace("Hi {$name}!", "{ w:section1($name, 2) }"));
        }
        long start = System.nanoTime();
        try (Peer peer = Peer.xqrest(files)) {
            peer.get("/m" + (modules - 1) + "/r9/x");
            return (System.nanoTime() - start) / 1e9;
        }
    }
}

package io.github.xqrest.benchmark;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** From the start of the process to the first answer, with one module and with 200, against Spring without the starter. */
final class StartUp {
    private static final int ROUNDS = 7;

    private StartUp() {}

    static void run() throws IOException, InterruptedException {
        Map<String, String> builds = new LinkedHashMap<>(Collections.singletonMap("xqrest", null));
        Benchmarks.baseline().ifPresent(jar -> builds.put("The baseline", jar));
        List<Double> alone = new ArrayList<>();
        Map<String, List<Double>> times = new LinkedHashMap<>();
        for (int round = 0; round < ROUNDS; round++) {
            alone.add(secondsAlone());
            for (int modules : List.of(1, 200)) {
                for (Map.Entry<String, String> build : builds.entrySet()) {
                    times.computeIfAbsent(build.getKey() + " | " + modules, key -> new ArrayList<>())
                            .add(seconds(build.getValue(), modules));
                }
            }
        }
        System.out.printf(
                "| Application | Modules | Seconds | Ratio |%n|---|--:|--:|--:|%n| Spring without the starter | | %.1f | |%n",
                Benchmarks.median(alone));
        times.forEach((name, seconds) -> System.out.printf(
                "| %s | %.1f | %.2f |%n",
                name,
                Benchmarks.median(seconds),
                Benchmarks.median(IntStream.range(0, ROUNDS)
                        .mapToObj(round -> seconds.get(round) / alone.get(round))
                        .toList())));
    }

    private static double secondsAlone() throws IOException, InterruptedException {
        long start = System.nanoTime();
        try (Peer peer = Peer.springAlone()) {
            peer.get("/java/x");
            return (System.nanoTime() - start) / 1e9;
        }
    }

    private static double seconds(String build, int modules) throws IOException, InterruptedException {
        Map<String, String> files = new HashMap<>(Map.of("big.xqm", Workloads.MODULES.get("big.xqm")));
        for (int n = 0; n < modules; n++) {
            files.put(
                    "m" + n + ".xqm",
                    "module namespace m = 'urn:m" + n + "'; import module namespace w = 'urn:big' at 'big.xqm';\n"
                            + Workloads.routes("m", "m" + n + "/r", 10)
                                    .replace("Hi {$name}!", "{ w:section1($name, 2) }"));
        }
        long start = System.nanoTime();
        try (Peer peer = Peer.otherBuild(build, files)) {
            peer.get("/m" + (modules - 1) + "/r9/x");
            return (System.nanoTime() - start) / 1e9;
        }
    }
}

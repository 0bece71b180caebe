package io.github.xqrest.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Runs wrk, which has to be on the path. */
final class Wrk {
    private Wrk() {}

    /** Returns its report. The script is in Lua, and may be empty. */
    static String run(String url, int connections, int seconds, String script)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(
                List.of("wrk", "-t1", "-c" + connections, "-d" + seconds, "--timeout", "30s", "--latency", url));
        if (!script.isEmpty()) {
            command.addAll(
                    1,
                    List.of(
                            "-s",
                            Peer.folder(Map.of("script.lua", script))
                                    .resolve("script.lua")
                                    .toString()));
        }
        Process wrk = new ProcessBuilder(command).redirectErrorStream(true).start();
        String report = new String(wrk.getInputStream().readAllBytes(), UTF_8);
        Benchmarks.check(wrk.waitFor() == 0 && !report.contains("Non-2xx"), report);
        return report;
    }

    static double rate(String report) {
        return Double.parseDouble(find(report, "Requests/sec:\\s+([\\d.]+)").group(1));
    }

    /** The 99th percentile, in milliseconds. */
    static double tail(String report) {
        MatchResult tail = find(report, "99%\\s+([\\d.]+)(us|ms|s)");
        return Double.parseDouble(tail.group(1))
                * Map.of("us", 0.001, "ms", 1.0, "s", 1000.0).get(tail.group(2));
    }

    private static MatchResult find(String report, String pattern) {
        return Pattern.compile(pattern)
                .matcher(report)
                .results()
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(report));
    }
}

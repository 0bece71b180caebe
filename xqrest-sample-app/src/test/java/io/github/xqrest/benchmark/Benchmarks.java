package io.github.xqrest.benchmark;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Runs the benchmarks named in its argument, separated by commas. Each prints a Markdown table. */
public final class Benchmarks {
    private interface Benchmark {
        void run() throws Exception;
    }

    private static final Map<String, Benchmark> ALL = new TreeMap<>(Map.ofEntries(
            Map.entry("throughput", () -> Throughput.run(false)),
            Map.entry("observed", () -> Throughput.run(true)),
            Map.entry("startup", StartUp::run),
            Map.entry("loop", TightLoop::run),
            Map.entry("bodies", Bodies::run),
            Map.entry("data", StoredData::run),
            Map.entry("corpus", Corpus::run),
            Map.entry("search", Corpus::runSearches),
            Map.entry("store", StoreGrowth::run),
            Map.entry("updates", ManyUpdates::run),
            Map.entry("faults", Faults::run),
            Map.entry("soak", Soak::run)));

    private Benchmarks() {}

    public static void main(String[] arguments) throws Exception {
        List<String> names = List.of(arguments[0].split(","));
        check(ALL.keySet().containsAll(names), "The benchmarks are " + ALL.keySet());
        for (String name : names) {
            System.out.printf(
                    "%n## %s (%d cores, Java %s)%n%n",
                    name, Runtime.getRuntime().availableProcessors(), Runtime.version());
            ALL.get(name).run();
        }
        System.exit(0);
    }

    /** The xqrest-autoconfigure jar of another build to compare with, if one is named. */
    static Optional<String> baseline() {
        Optional<String> jar =
                Optional.ofNullable(System.getProperty("baseline")).filter(name -> !name.isEmpty());
        jar.ifPresent(name -> check(Files.exists(Path.of(name)), "There is no " + name));
        return jar;
    }

    static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }

    /** Returns the median of ratios, with the least and the greatest. */
    static String withSpread(List<Double> ratios) {
        return "%.2f (%.2f to %.2f)".formatted(median(ratios), Collections.min(ratios), Collections.max(ratios));
    }

    static double millis(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e6;
    }

    static void check(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalStateException(otherwise);
        }
    }
}

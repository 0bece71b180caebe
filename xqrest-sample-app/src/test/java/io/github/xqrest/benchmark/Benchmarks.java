package io.github.xqrest.benchmark;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Runs the benchmarks named in its argument, separated by commas. Each prints a Markdown table. */
public final class Benchmarks {
    private interface Benchmark {
        void run() throws Exception;
    }

    private static final Map<String, Benchmark> ALL = new TreeMap<>(Map.of(
            "throughput",
            Throughput::run,
            "startup",
            StartUp::run,
            "loop",
            TightLoop::run,
            "bodies",
            Bodies::run,
            "data",
            StoredData::run,
            "words",
            CommonWords::run,
            "store",
            StoreGrowth::run,
            "transactions",
            Transactions::run,
            "updates",
            ManyUpdates::run,
            "soak",
            Soak::run));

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

    static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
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

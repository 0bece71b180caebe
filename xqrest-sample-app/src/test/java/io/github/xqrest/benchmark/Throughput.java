package io.github.xqrest.benchmark;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.ListIterator;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Requests a second under wrk. The targets take turns, so that whatever else the machine does falls on all alike. */
final class Throughput {
    private static final int ROUNDS = 9;
    private static final int SECONDS = 2;

    /** For two targets whose difference is smaller than that between two turns of one. */
    private static final int CLOSE_ROUNDS = 61;

    private static final int WARM_UP_ROUNDS = 3;
    private static final int WARM_UP_SECONDS = 5;

    /** On two busy cores, the JIT compiler needs this long for the parsers. */
    private static final int SLOW_WARM_UP_SECONDS = 15;

    private static final String INTERCEPTOR = "declare %xqrest:interceptor('before-request') function v:pass() { () };";

    /** @param variation what xqrest serves beside the workloads; the same JVM is used, so that all share its compiled code */
    private record Target(
            String name, Peer peer, String path, String variation, List<Double> rates, List<Double> tails) {
        Target(String name, Peer peer, String path, String variation) {
            this(name, peer, path, variation, new ArrayList<>(), new ArrayList<>());
        }

        void note(String report) {
            rates.add(Wrk.rate(report));
            tails.add(Wrk.tail(report));
        }

        String prepare() throws IOException {
            if (variation != null) {
                peer.vary(variation);
            }
            return peer.answer(path, "application/xml", path.equals("/order") ? Workloads.ORDER : null);
        }
    }

    private record Comparison(String workload, Target ours, Target other) {}

    private Throughput() {}

    /** @param observed whether Actuator is there, and times each request and each call */
    static void run(boolean observed) throws IOException, InterruptedException {
        String build = observed ? null : Benchmarks.baseline().orElse(null);
        try (Peer xqrest = observed
                        ? Peer.withActuator(Workloads.MODULES, "-Dmanagement.endpoints.web.exposure.include=metrics")
                        : Peer.xqrest(Workloads.MODULES);
                Peer basex = Peer.basex(Workloads.MODULES);
                Peer baseline = build == null ? null : Peer.otherBuild(build, Workloads.MODULES)) {
            Stream.of(xqrest, basex, baseline)
                    .filter(Objects::nonNull)
                    .forEach(peer -> peer.answer("/store", "application/xml", Workloads.ORDER));
            Target hello = new Target("xqrest", xqrest, "/hello/x", "");
            Comparison controller = new Comparison(
                    "GET /hello/x",
                    new Target("xqrest", xqrest, "/hello/x", ""),
                    new Target("Java controller", xqrest, "/java/x", ""));
            List<Comparison> comparisons = new ArrayList<>(List.of(
                    controller,
                    new Comparison(
                            "/hello with an interceptor", new Target("xqrest", xqrest, "/hello/x", INTERCEPTOR), hello),
                    new Comparison("GET /hello/x", hello, new Target("BaseX", basex, "/hello/x", null)),
                    new Comparison(
                            "Last of 2,000 routes",
                            new Target("xqrest", xqrest, "/r1999/x", Workloads.routes("v", "r", 2000)),
                            new Target("last of 10", xqrest, "/r9/x", Workloads.routes("v", "r", 10)))));
            if (observed) {
                xqrest.get("/actuator/metrics/xqrest.call");
                comparisons.removeIf(comparison -> comparison.ours != hello && comparison != controller);
            }
            for (String request : List.of("GET /big/x", "POST /order", "GET /stored/7")) {
                String path = request.split(" ")[1];
                comparisons.add(new Comparison(
                        request, new Target("xqrest", xqrest, path, ""), new Target("BaseX", basex, path, null)));
            }
            if (baseline != null) {
                addBaseline(comparisons, basex, baseline);
            }
            for (Comparison comparison : comparisons) {
                Benchmarks.check(
                        comparison.ours.prepare().equals(comparison.other.prepare()),
                        "The answers differ for " + comparison.workload);
            }
            measure(comparisons.stream()
                    .filter(comparison -> comparison != controller)
                    .flatMap(comparison -> Stream.of(comparison.other, comparison.ours))
                    .distinct()
                    .toList());
            measureClosely(controller);
            System.out.println(
                    "| Workload | Requests/s | p99 ms | Against | Requests/s | p99 ms | Ratio |\n|---|--:|--:|---|--:|--:|--:|");
            comparisons.forEach(Throughput::print);
        }
    }

    /** Each workload that BaseX gets, the other build gets next. */
    private static void addBaseline(List<Comparison> comparisons, Peer basex, Peer baseline) {
        for (ListIterator<Comparison> each = comparisons.listIterator(); each.hasNext(); ) {
            Comparison next = each.next();
            if (next.other.peer == basex) {
                each.add(new Comparison(
                        next.workload, next.ours, new Target("The baseline", baseline, next.ours.path, "")));
            }
        }
    }

    private static void measure(List<Target> targets) throws IOException, InterruptedException {
        for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
            for (Target target : targets) {
                target.prepare();
                // A reload leaves work for the JIT compiler, which is not to be measured.
                wrk(target, round >= 0 ? 1 : target.path.equals("/order") ? SLOW_WARM_UP_SECONDS : WARM_UP_SECONDS);
                if (round >= 0) {
                    target.note(wrk(target, SECONDS));
                }
            }
        }
    }

    private static void measureClosely(Comparison comparison) throws IOException, InterruptedException {
        List<Target> targets = List.of(comparison.ours, comparison.other);
        for (Target target : targets) {
            target.prepare();
            wrk(target, WARM_UP_ROUNDS * WARM_UP_SECONDS);
        }
        for (int round = 0; round < CLOSE_ROUNDS; round++) {
            for (Target target : targets) {
                target.note(wrk(target, 1));
            }
        }
    }

    private static String wrk(Target target, int seconds) throws IOException, InterruptedException {
        return Wrk.run(
                target.peer.url(target.path),
                8,
                seconds,
                target.path.equals("/order")
                        ? "wrk.method = 'POST'\nwrk.headers['Content-Type'] = 'application/xml'\nwrk.body = [["
                                + Workloads.ORDER + "]]"
                        : "");
    }

    private static void print(Comparison comparison) {
        Target ours = comparison.ours;
        Target other = comparison.other;
        System.out.printf(
                "| %s | %,.0f | %.1f | %s | %,.0f | %.1f | %s |%n",
                comparison.workload,
                Benchmarks.median(ours.rates),
                Benchmarks.median(ours.tails),
                other.name.equals("xqrest") ? "none" : other.name,
                Benchmarks.median(other.rates),
                Benchmarks.median(other.tails),
                // Round by round, since the machine's speed drifts.
                Benchmarks.withSpread(IntStream.range(0, ours.rates.size())
                        .mapToObj(round -> ours.rates.get(round) / other.rates.get(round))
                        .toList()));
    }
}

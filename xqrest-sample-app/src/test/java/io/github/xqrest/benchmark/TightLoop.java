package io.github.xqrest.benchmark;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.marklogic.MarkLogicDialect;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.fulltext.TextSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.XQueryExecutable;

/** What the deadline checks cost code that has no effects, against Saxon on its own. */
final class TightLoop {
    private static final int ROUNDS = 25;
    private static final Map<String, String> LOOPS = new TreeMap<>(
            Map.of(
                    "for", "sum(for $i in 1 to $n let $square := $i * $i return $square mod 7)",
                    "fold-left", "fold-left(1 to $n, 0, function($sum, $i) { $sum + $i mod 7 })",
                    "tail recursion",
                            "declare function local:f($i, $sum) { if ($i = 0) then $sum else local:f($i - 1, $sum + $i mod 7) }; local:f($n, 0)"));

    private TightLoop() {}

    static void run() throws SaxonApiException {
        System.out.println("| Loop | xqrest ms | Saxon ms | Ratio |\n|---|--:|--:|--:|");
        try (Watchdog watchdog = new Watchdog()) {
            Engine engine = new Engine(
                    new Engine.Settings(
                            new ModuleRoots(List.of()),
                            List.of(),
                            List.of(),
                            Duration.ofMinutes(1),
                            1000,
                            new MarkLogicDialect(),
                            Profile.NONE,
                            null,
                            true,
                            configuration -> {},
                            TextSettings.DEFAULT),
                    watchdog);
            for (Map.Entry<String, String> loop : LOOPS.entrySet()) {
                String query = "declare variable $n as xs:integer external := 3000000; " + loop.getValue();
                CompiledModule ours = new Codebase(engine).query(query, ModuleUris.uri("/loop.xq"));
                XQueryExecutable plain =
                        new Processor(false).newXQueryCompiler().compile(query);
                Benchmarks.check(
                        Values.joined(ours.run(Map.of()))
                                .equals(plain.load().evaluate().toString()),
                        "The results differ");
                List<Double> ourTimes = new ArrayList<>();
                List<Double> plainTimes = new ArrayList<>();
                for (int round = 0; round < ROUNDS; round++) {
                    ourTimes.add(Benchmarks.millis(() -> ours.run(Map.of())));
                    plainTimes.add(
                            Benchmarks.millis(() -> plain.load().iterator().next()));
                }
                System.out.printf(
                        "| %s | %.0f | %.0f | %.2f |%n",
                        loop.getKey(),
                        Benchmarks.median(ourTimes),
                        Benchmarks.median(plainTimes),
                        Benchmarks.median(ourTimes) / Benchmarks.median(plainTimes));
            }
        }
    }
}

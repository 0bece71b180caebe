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
import net.sf.saxon.om.NodeInfo;

/** How the time for updates to one tree grows with their number. The tree grows with it. */
final class ManyUpdates {
    private static final int ROUNDS = 15;
    private static final int FEW = 10_000;
    private static final int MANY = 100_000;
    private static final Map<String, String> UPDATES = new TreeMap<>(Map.of(
            "Delete", "delete node $e",
            "Insert after each", "insert node <n/> after $e",
            "Insert into one", "insert node <n/> into $e/..",
            "Rename", "rename node $e as 'n'",
            "Replace a value", "replace value of node $e/@k with 'new'"));

    private ManyUpdates() {}

    static void run() {
        System.out.println("| Update | 10,000: ms | 100,000: ms | Ratio |\n|---|--:|--:|--:|");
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
            Map<String, NodeInfo> few = tree(FEW, engine);
            Map<String, NodeInfo> many = tree(MANY, engine);
            UPDATES.forEach((name, update) -> {
                CompiledModule query = new Codebase(engine)
                        .query(
                                "declare variable $tree external; count(($tree update { for $e in r/e return " + update
                                        + " })/r/e[@k = 'old'][not(following-sibling::*[1]/self::n)])",
                                ModuleUris.uri("/updates.xq"));
                Benchmarks.check(
                        !Values.joined(query.run(few)).equals(String.valueOf(FEW)), "The tree has not changed");
                List<Double> fewTimes = new ArrayList<>();
                List<Double> manyTimes = new ArrayList<>();
                for (int round = 0; round < ROUNDS; round++) {
                    manyTimes.add(Benchmarks.millis(() -> query.run(many)));
                    fewTimes.add(Benchmarks.millis(() -> query.run(few)));
                }
                double small = Benchmarks.median(fewTimes);
                double large = Benchmarks.median(manyTimes);
                System.out.printf("| %s | %.1f | %.0f | %.1f |%n", name, small, large, large / small);
            });
        }
    }

    private static Map<String, NodeInfo> tree(int elements, Engine engine) {
        return Map.of("tree", engine.xml().parser().parse("<r>" + "<e k='old'>text</e>".repeat(elements) + "</r>"));
    }
}

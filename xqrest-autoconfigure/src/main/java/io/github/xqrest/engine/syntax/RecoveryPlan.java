package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Problem;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Tells the next run of the compiler which code of a module to skip, because earlier runs have given up at faults there.
 *
 * @param stubbed the faults of the declarations that are parsed but not compiled, by the offset of the declaration
 * @param cuts the ranges of text that are not parsed
 * @param fatal the faults that make the whole module unusable
 */
public record RecoveryPlan(Map<Integer, Problem> stubbed, List<Cut> cuts, List<Problem> fatal) {
    public static final RecoveryPlan NONE = new RecoveryPlan(Map.of(), List.of(), List.of());

    public record Cut(int start, int end, Problem fault) {}

    public static RecoveryPlan unusable(Collection<Problem> faults) {
        return new RecoveryPlan(Map.of(), List.of(), List.copyOf(faults));
    }

    RecoveryPlan withStub(int start, Problem fault) {
        Map<Integer, Problem> more = new HashMap<>(stubbed);
        more.put(start, fault);
        return new RecoveryPlan(Map.copyOf(more), cuts, fatal);
    }

    RecoveryPlan withCut(Cut cut) {
        return new RecoveryPlan(
                stubbed, Stream.concat(cuts.stream(), Stream.of(cut)).toList(), fatal);
    }

    public Stream<Problem> faults() {
        return Stream.of(stubbed.values().stream(), cuts.stream().map(Cut::fault), fatal.stream())
                .flatMap(some -> some);
    }
}

package io.github.xqrest.engine.programs;

import static io.github.xqrest.engine.programs.Scope.Type.NUMBER;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBERS;
import static io.github.xqrest.engine.programs.Scope.Type.PART;
import static io.github.xqrest.engine.programs.Scope.Type.PARTS;

import io.github.xqrest.engine.programs.Scope.Power;
import io.github.xqrest.engine.programs.Scope.Type;
import io.github.xqrest.engine.programs.Scope.Variable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** FLWOR expressions. Each tuple passes through all clauses before the next, up to an {@code order by} or {@code group by}. */
record FlworForms(Generator g) {
    /** The stream of tuples that some clauses make. */
    private interface Tuples extends BiConsumer<Environment, Consumer<Environment>> {}

    /**
     * The clauses so far.
     *
     * @param own the names of the variables that they bind
     * @param loops how many of them repeat
     */
    private record Clauses(String text, Scope scope, List<String> own, int loops, Tuples tuples) {
        Clauses then(String clause, Scope inner, Tuples all) {
            List<String> names = inner.variables().stream()
                    .filter(variable ->
                            own.contains(variable.name()) || !scope.variables().contains(variable))
                    .map(Variable::name)
                    .toList();
            return new Clauses(text + clause + " ", inner, names, loops + (clause.startsWith("for") ? 1 : 0), all);
        }

        /** Adds a clause that looks at one tuple at a time. */
        Clauses thenEach(String clause, Scope inner, Tuples each) {
            return then(clause, inner, (env, next) -> tuples.accept(env, tuple -> each.accept(tuple, next)));
        }
    }

    void add() {
        g.add(NUMBERS, 8, scope -> flwor(scope, 0));
        g.add(NUMBERS, 8, scope -> flwor(scope, 1 + g.below(4)));
    }

    private Term flwor(Scope scope, int further) {
        Clauses none = new Clauses("", scope.optional(), List.of(), 0, (env, next) -> next.accept(env));
        Clauses clauses = g.oneIn(6) ? let(none) : g.oneIn(12) ? window(none) : loop(none);
        for (int i = 0; i < further; i++) {
            clauses = switch (g.below(14)) {
                case 0, 1 -> loop(clauses);
                case 2, 3, 4 -> let(clauses);
                case 5, 6, 7, 8 -> where(clauses);
                case 9 -> count(clauses);
                case 10, 11 -> orderBy(clauses);
                case 12 -> groupBy(clauses);
                default -> window(clauses);
            };
        }
        Tuples tuples = clauses.tuples;
        Term result = g.numbers(scope.needed() ? clauses.scope.required() : clauses.scope);
        return Term.sequence(clauses.text + "return " + result, env -> {
            List<Object> items = new ArrayList<>();
            tuples.accept(env, tuple -> items.addAll(result.items(tuple)));
            return items;
        });
    }

    private Clauses loop(Clauses before) {
        boolean overParts = g.oneIn(3);
        boolean outer = g.oneIn(6);
        String name = g.newVariable();
        String position = g.oneIn(5) ? g.newVariable() : "";
        Term source = g.of(overParts ? PARTS : NUMBERS, before.scope);
        Scope inner = position.isEmpty() ? before.scope : before.scope.with(position, NUMBER);
        return before.thenEach(
                "for %s%s%s in %s"
                        .formatted(
                                name,
                                outer ? " allowing empty" : g.perhapsAs(overParts ? PART : NUMBER),
                                position.isEmpty() ? "" : " at " + position,
                                source),
                outer
                        ? inner.with(name, overParts ? PARTS : NUMBERS)
                        : inner.withAssignable(name, overParts ? PART : NUMBER),
                (tuple, next) -> {
                    List<Object> items = source.items(tuple);
                    if (outer && items.isEmpty()) {
                        next.accept(tuple.with(name, items).withItem(position, 0));
                    }
                    for (int i = 0; i < items.size(); i++) {
                        next.accept(tuple.withItem(name, items.get(i)).withItem(position, i + 1));
                    }
                });
    }

    private Clauses let(Clauses before) {
        Type type = g.one(NUMBER, NUMBERS, NUMBERS, PARTS);
        String name = g.newVariable();
        Term value = g.of(type, before.scope);
        return before.thenEach(
                "let %s%s := %s".formatted(name, g.perhapsAs(type), value),
                before.scope.withAssignable(name, type),
                (tuple, next) -> next.accept(tuple.with(name, value.items(tuple))));
    }

    private Clauses where(Clauses before) {
        Term test = g.condition(before.scope);
        return before.thenEach("where " + test, before.scope, (tuple, next) -> {
            if (test.holds(tuple)) {
                next.accept(tuple);
            }
        });
    }

    private Clauses count(Clauses before) {
        String name = g.newVariable();
        return before.then("count " + name, before.scope.with(name, NUMBER), (env, next) -> {
            AtomicInteger count = new AtomicInteger();
            before.tuples.accept(env, tuple -> next.accept(tuple.withItem(name, count.incrementAndGet())));
        });
    }

    private Clauses orderBy(Clauses before) {
        Term key = g.number(before.scope);
        int sign = g.one(1, -1);
        return before.then("stable order by " + key + (sign < 0 ? " descending" : ""), before.scope, (env, next) -> {
            List<Map.Entry<Integer, Environment>> keyed = new ArrayList<>();
            before.tuples.accept(env, tuple -> keyed.add(Map.entry(sign * key.number(tuple), tuple)));
            keyed.sort(Comparator.comparing(Map.Entry::getKey));
            keyed.forEach(entry -> next.accept(entry.getValue()));
        });
    }

    /** XQuery leaves the order of groups open, so they are sorted. */
    private Clauses groupBy(Clauses before) {
        Term key = g.number(before.scope);
        String name = g.newVariable();
        Scope grouped = before.scope;
        for (Variable variable : before.scope.variables()) {
            if (before.own.contains(variable.name())) {
                // Parts from several rounds may be of several trees.
                grouped = variable.type() == NUMBER || variable.type() == NUMBERS
                        ? grouped.with(variable.name(), NUMBERS)
                        : variable.type() == PART && before.loops == 1
                                ? grouped.with(variable.name(), PARTS)
                                : grouped.without(variable.name());
            }
        }
        return before.then(
                "group by %s := %s mod 3 order by %s".formatted(name, key, name),
                grouped.with(name, NUMBER),
                (env, next) -> {
                    Map<Integer, List<Environment>> groups = new TreeMap<>();
                    before.tuples.accept(
                            env,
                            tuple -> groups.computeIfAbsent(key.number(tuple) % 3, none -> new ArrayList<>())
                                    .add(tuple));
                    groups.forEach((value, tuples) -> {
                        Environment group = env.withItem(name, value);
                        for (String own : before.own) {
                            group = group.with(
                                    own,
                                    tuples.stream()
                                            .flatMap(tuple -> tuple.get(own).stream())
                                            .toList());
                        }
                        next.accept(group);
                    });
                });
    }

    /** XQuery does not say when or how often the conditions are tested, so they have no effects. */
    private Clauses window(Clauses before) {
        boolean sliding = g.oneIn(2);
        boolean onlyEnded = g.oneIn(3);
        String name = g.newVariable();
        String first = g.newVariable();
        String end = g.newVariable();
        Term source = g.numbers(before.scope);
        Scope started = before.scope.with(first, NUMBER);
        Scope ended = started.with(end, NUMBER);
        Term opens = g.condition(unchanging(started));
        Term closes = g.condition(unchanging(ended));
        return before.thenEach(
                "for %s window %s in %s start %s when %s %send at %s when %s"
                        .formatted(
                                sliding ? "sliding" : "tumbling",
                                name,
                                source,
                                first,
                                opens,
                                onlyEnded ? "only " : "",
                                end,
                                closes),
                ended.with(name, NUMBERS),
                (tuple, next) -> {
                    List<Object> items = source.items(tuple);
                    for (int from = 1; from <= items.size(); from++) {
                        Environment start = tuple.withItem(first, items.get(from - 1));
                        if (opens.holds(start)) {
                            int to = from;
                            while (to <= items.size() && !closes.holds(start.withItem(end, to))) {
                                to++;
                            }
                            if (to <= items.size() || !onlyEnded) {
                                next.accept(start.withItem(end, Math.min(to, items.size()))
                                        .with(name, Items.slice(items, from, to)));
                            }
                            from = sliding ? from : to;
                        }
                    }
                });
    }

    private static Scope unchanging(Scope scope) {
        return scope.atMost(Power.PURE)
                .withOnly(scope.variables().stream().filter(variable -> !scope.markLogic() || !variable.assignable()));
    }
}

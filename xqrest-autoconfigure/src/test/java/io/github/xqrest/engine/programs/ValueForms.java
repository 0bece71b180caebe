package io.github.xqrest.engine.programs;

import static io.github.xqrest.engine.programs.Items.concat;
import static io.github.xqrest.engine.programs.Items.digest;
import static io.github.xqrest.engine.programs.Items.digestOf;
import static io.github.xqrest.engine.programs.Items.slice;
import static io.github.xqrest.engine.programs.Scope.Type.CONDITION;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBER;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBERS;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** Operators, standard functions, predicates, constructors, maps and arrays. */
record ValueForms(Generator g) {
    void add() {
        g.addLeaf(NUMBER, 3, scope -> literal());
        g.addLeaf(NUMBERS, 2, this::range);
        g.addLeaf(NUMBERS, 2, g::number);
        g.addLeaf(NUMBERS, 1, scope -> Term.sequence("", env -> List.of()));
        g.addLeaf(CONDITION, 4, this::valueComparison);
        g.add(NUMBER, 4, this::arithmetic);
        g.add(NUMBER, 5, this::aggregate);
        g.add(NUMBER, 2, this::throughNode);
        g.add(NUMBERS, 5, this::comma);
        g.add(NUMBERS, 2, this::range);
        g.add(NUMBERS, 3, g::number);
        g.add(NUMBERS, 4, this::predicate);
        g.add(NUMBERS, 3, this::selection);
        g.add(NUMBERS, 3, this::simpleMap);
        g.add(NUMBERS, 3, this::throughElement);
        g.add(NUMBERS, 2, this::throughMapOrArray);
        g.add(CONDITION, 3, this::valueComparison);
        g.add(CONDITION, 3, this::generalComparison);
        g.add(CONDITION, 3, this::logic);
        g.add(CONDITION, 2, this::cardinality);
    }

    private Term literal() {
        int value = g.below(7);
        return new Term(String.valueOf(value), env -> List.of(value));
    }

    private Term range(Scope scope) {
        Term end = g.number(scope.optional());
        return Term.sequence(
                "1 to " + end + " mod 4 + 1",
                env -> List.copyOf(IntStream.rangeClosed(1, end.number(env) % 4 + 1)
                        .boxed()
                        .toList()));
    }

    private Term arithmetic(Scope scope) {
        Term left = g.number(scope);
        Term right = g.number(scope.optional());
        return g.oneIn(3)
                ? Term.number("(%s * %s) mod 7".formatted(left, right), env -> left.number(env) * right.number(env) % 7)
                : Term.number(
                        "(%s + %s) mod 11".formatted(left, right), env -> (left.number(env) + right.number(env)) % 11);
    }

    private Term aggregate(Scope scope) {
        if (g.oneIn(3)) {
            Term all = g.numbers(scope);
            return Term.number(digestOf(all), env -> digest(all.items(env)));
        }
        Term items = g.numbers(scope.optional());
        return switch (g.below(3)) {
            case 0 ->
                Term.number(
                        "count(%s)".formatted(items), env -> items.items(env).size());
            case 1 ->
                Term.number(g.one("(%s, 0)[1]", "head((%s, 0))").formatted(items), env ->
                        (Integer) concat(items.items(env), List.of(0)).get(0));
            default ->
                Term.number(
                        "string-length(string-join(%s, ' '))".formatted(items),
                        env -> String.join(
                                        " ",
                                        items.items(env).stream()
                                                .map(String::valueOf)
                                                .toList())
                                .length());
        };
    }

    private Term throughNode(Scope scope) {
        Term value = g.number(scope);
        String node = g.one(
                "<e a='{ %s }'/>/@a",
                "attribute a { %s }",
                "text { %s }",
                "string(comment { %s })",
                "substring(name(element { 'e' || %s mod 13 } { }), 2)",
                "document { <e>{ %s }</e> }/e");
        int modulus = node.contains("mod 13") ? 13 : Integer.MAX_VALUE;
        return Term.number("xs:integer(" + node.formatted(value) + ")", env -> value.number(env) % modulus);
    }

    private Term comma(Scope scope) {
        Term first = g.numbers(scope);
        Term second = g.numbers(scope);
        return Term.sequence(first + ", " + second, env -> concat(first.items(env), second.items(env)));
    }

    private Term predicate(Scope scope) {
        Term base = g.numbers(scope.optional());
        Scope inner = scope.optional().focusedOn(NUMBER);
        boolean positional = g.oneIn(4);
        Term test = positional ? g.number(inner) : g.condition(inner);
        return Term.sequence(
                base + "[" + test + "]",
                env -> env.focusingOn(base.items(env), focus -> {
                    boolean kept =
                            positional ? test.items(focus).equals(focus.get(Environment.POSITION)) : test.holds(focus);
                    return kept ? focus.get(Environment.ITEM) : List.of();
                }));
    }

    private Term selection(Scope scope) {
        Term base = g.numbers(scope.optional());
        return switch (g.below(5)) {
            case 0 -> Term.sequence("tail(%s)".formatted(base), env -> slice(base.items(env), 2, Integer.MAX_VALUE));
            case 1 ->
                Term.sequence("reverse(%s)".formatted(base), env -> {
                    List<Object> items = new ArrayList<>(base.items(env));
                    Collections.reverse(items);
                    return items;
                });
            case 2 ->
                Term.sequence(base + "[last()]", env -> {
                    List<Object> items = base.items(env);
                    return slice(items, items.size(), items.size());
                });
            case 3 -> Term.sequence(base + "[position() le 2]", env -> slice(base.items(env), 1, 2));
            default -> {
                Term start = g.number(scope.optional());
                yield Term.sequence("subsequence(%s, %s, 3)".formatted(base, start), env -> {
                    List<Object> items = base.items(env);
                    int from = start.number(env);
                    return slice(items, from, from + 2);
                });
            }
        };
    }

    private Term simpleMap(Scope scope) {
        Term base = g.numbers(scope.optional());
        Term action = g.numbers(scope.focusedOn(NUMBER));
        return Term.sequence(base + " ! " + action, env -> env.focusingOn(base.items(env), action::items));
    }

    /** Content is written to a tree, which is another way of evaluating for Saxon. */
    private Term throughElement(Scope scope) {
        Term first = g.numbers(scope);
        Term second = g.numbers(scope);
        String element = g.one(
                "<e>{ %s, %s }</e>",
                "element e { %s, %s }",
                "<e><a>{ %s }</a>&#32;{ %s }</e>",
                "<e a='{ %s }'>{ %s }</e> ! string-join((@a, .), ' ')",
                "string-join(<e>{ %s ! <n>{ . }</n> }<n>{ %s }</n></e>/n, ' ')");
        return Term.sequence(
                "tokenize(" + element.formatted(first, second) + ") ! xs:integer(.)",
                env -> concat(first.items(env), second.items(env)));
    }

    private Term throughMapOrArray(Scope scope) {
        Term first = g.numbers(scope.optional());
        Term second = g.numbers(scope.optional());
        int chosen = g.below(3);
        String lookup = chosen == 2
                ? g.one("[%s, %s]?*", "array { %s, %s }?*", "array:flatten([%s, [%s]])")
                : g.one("map { 1: %%s, 2: %%s }?%d", "map { 1: %%s, 2: %%s }(%d)", "[%%s, %%s](%d)", "[%%s, %%s]?%d")
                        .formatted(chosen + 1);
        return Term.sequence(lookup.formatted(first, second), env -> {
            List<List<Object>> members = List.of(first.items(env), second.items(env));
            return chosen == 2 ? concat(members.get(0), members.get(1)) : members.get(chosen);
        });
    }

    private Term valueComparison(Scope scope) {
        Term left = g.number(scope);
        Term right = g.number(scope);
        return switch (g.below(3)) {
            case 0 -> Term.condition(left + " ne " + right, env -> left.number(env) != right.number(env));
            case 1 -> Term.condition(left + " le " + right, env -> left.number(env) <= right.number(env));
            default ->
                Term.condition(
                        left + " mod 2 eq " + right + " mod 2", env -> left.number(env) % 2 == right.number(env) % 2);
        };
    }

    private Term generalComparison(Scope scope) {
        Term left = g.numbers(scope);
        Term right = g.numbers(scope);
        return Term.condition(left + " = " + right, env -> !Collections.disjoint(left.items(env), right.items(env)));
    }

    private Term logic(Scope scope) {
        Term left = g.condition(scope);
        if (g.oneIn(4)) {
            return Term.condition("not(" + left + ")", env -> !left.holds(env));
        }
        Term right = g.condition(scope);
        return g.oneIn(2)
                ? Term.condition(left + " and " + right, env -> left.holds(env) && right.holds(env))
                : Term.condition(left + " or " + right, env -> left.holds(env) || right.holds(env));
    }

    private Term cardinality(Scope scope) {
        Term items = g.numbers(scope);
        return switch (g.below(3)) {
            case 0 ->
                Term.condition("exists(" + items + ")", env -> !items.items(env).isEmpty());
            case 1 ->
                Term.condition("empty(" + items + ")", env -> items.items(env).isEmpty());
            default ->
                Term.condition(
                        items + " instance of xs:integer",
                        env -> items.items(env).size() == 1);
        };
    }
}

package io.github.xqrest.engine.programs;

import static io.github.xqrest.engine.programs.Items.concat;
import static io.github.xqrest.engine.programs.Items.digest;
import static io.github.xqrest.engine.programs.Items.digestOf;
import static io.github.xqrest.engine.programs.Items.flatMap;
import static io.github.xqrest.engine.programs.Scope.Type.CALLBACK;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBER;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBERS;

import io.github.xqrest.engine.programs.Declarations.Declared;
import io.github.xqrest.engine.programs.Scope.Type;
import io.github.xqrest.engine.programs.Term.Callback;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Function items from every source, and every way of calling one. */
record CallbackForms(Generator g, Declarations declarations) {
    private static final String MAP = "Q{http://www.w3.org/2005/xpath-functions/map}";

    void add() {
        g.addLeaf(CALLBACK, 2, this::inline);
        g.addLeaf(CALLBACK, 4, this::named);
        g.add(CALLBACK, 4, this::inline);
        g.add(CALLBACK, 6, this::named);
        g.add(CALLBACK, 2, this::partial);
        g.add(CALLBACK, 1, this::builtIn);
        g.add(CALLBACK, 1, this::member);
        g.add(NUMBERS, 4, this::call);
        g.add(NUMBERS, 3, this::forEach);
        g.add(NUMBERS, 1, this::filter);
        g.add(NUMBERS, 1, this::sort);
        g.add(NUMBERS, 2, this::fold);
    }

    private static Term callback(String text, Function<Environment, Callback> meaning) {
        return Term.sequence(text, env -> List.of(meaning.apply(env)));
    }

    private Term inline(Scope scope) {
        String name = g.newVariable();
        Term body = g.numbers(scope.captured().withAssignable(name, NUMBER));
        return callback(
                "function(%s%s)%s { %s }".formatted(name, g.perhapsAs(NUMBER), g.perhapsAs(NUMBERS), body), env -> {
                    Environment captured = env.captured();
                    return item -> body.items(captured.withItem(name, item));
                });
    }

    /** Null if no declared function takes a number first and returns numbers. */
    private Declared declared(Scope scope, boolean unary) {
        List<Declared> fitting = declarations.functions().stream()
                .filter(function -> function.isCallableIn(scope.optional())
                        && List.of(NUMBER, NUMBERS).contains(function.result())
                        && (unary
                                ? function.parameters().size() == 1
                                : function.parameters().size() > 1)
                        && List.of(NUMBER, NUMBERS)
                                .contains(function.parameters().get(0).type()))
                .toList();
        return fitting.isEmpty() ? null : g.one(fitting);
    }

    private Term named(Scope scope) {
        Declared function = declared(scope, true);
        if (function == null) {
            return null;
        }
        String source = g.one(
                "%s#1",
                "%s(?)",
                "function-lookup(xs:QName('%s'), 1)",
                "inspect:functions()[function-name(.) eq xs:QName('%s')]",
                "xdmp:function(xs:QName('%s'))");
        return callback(
                source.formatted(function.name()), env -> item -> function.call(env.world(), List.of(List.of(item))));
    }

    private Term partial(Scope scope) {
        Declared function = declared(scope, false);
        if (function == null) {
            return null;
        }
        List<Term> given = function.parameters().stream()
                .skip(1)
                .map(parameter -> declarations.argument(function, parameter, scope))
                .toList();
        return callback(
                function.name() + "(?, "
                        + String.join(", ", given.stream().map(Term::text).toList()) + ")",
                env -> {
                    List<List<Object>> values =
                            given.stream().map(argument -> argument.items(env)).toList();
                    return item -> {
                        List<List<Object>> all = new ArrayList<>(values);
                        all.add(0, List.of(item));
                        return function.call(env.world(), all);
                    };
                });
    }

    private Term builtIn(Scope scope) {
        if (!scope.acts() || g.oneIn(3)) {
            return callback(g.one("abs#1", "sum(?, 0)", "xs:integer#1"), env -> List::of);
        }
        String source = g.one(
                "judge:note#1",
                "judge:note(?)",
                "function-lookup(xs:QName('judge:note'), 1)",
                "xquery:eval('function($n) { Q{urn:judge}note($n) }')",
                "xquery:eval('declare variable $f external; $f', map { 'f': judge:note#1 })");
        return callback(source, env -> item -> {
            env.world().notes.add((Integer) item);
            return List.of(item);
        });
    }

    private Term member(Scope scope) {
        Term function = g.of(CALLBACK, scope);
        return Term.sequence(g.one("map { 'f': %s }?f", "[%s](1)").formatted(function), function::items);
    }

    private Term call(Scope scope) {
        Term function = g.of(CALLBACK, scope.optional());
        Term argument = g.number(scope.optional());
        return Term.sequence(
                g.one("%s(%s)", "%s(%s)", "apply(%s, [%s])", "xdmp:apply(%s, %s)", "apply#2(%s, [%s])")
                        .formatted(function, argument),
                env -> function.callback(env).apply(argument.number(env)));
    }

    private Term forEach(Scope scope) {
        Term items = g.numbers(scope.optional());
        Term function = g.of(CALLBACK, scope.optional());
        String text = g.one(
                "for-each(%s, %s)",
                "%s => for-each(%s)",
                "for-each#2(%s, %s)",
                "array:for-each(array { %s }, %s)?*",
                "let $a := %s let $f := %s return for-each-pair($a, $a, function($x, $y) { $f($x) })",
                "let $a := %s let $f := %s return " + MAP + "for-each(map { 1: $a }, function($k, $v) { $v ! $f(.) })");
        return Term.sequence(text.formatted(items, function), env -> flatMap(items.items(env), function.callback(env)));
    }

    private Term filter(Scope scope) {
        String name = g.newVariable();
        Term items = g.numbers(scope.optional());
        Term test = g.condition(scope.captured().with(name, NUMBER));
        return Term.sequence(
                g.one("filter(%s, function(%s) { %s })", "array:filter(array { %s }, function(%s) { %s })?*")
                        .formatted(items, name, test),
                env -> {
                    List<Object> all = items.items(env);
                    Environment captured = env.captured();
                    return flatMap(all, item -> test.holds(captured.withItem(name, item)) ? List.of(item) : List.of());
                });
    }

    private Term sort(Scope scope) {
        Term items = g.numbers(scope.optional());
        Term function = g.of(CALLBACK, scope.optional());
        boolean direct = g.oneIn(2);
        return Term.sequence(
                (direct
                                ? "sort(%s, (), %s)"
                                : "let $a := %s let $f := %s return sort($a, (), function($x) { " + digestOf("$f($x)")
                                        + " })")
                        .formatted(items, function),
                env -> {
                    List<Object> all = items.items(env);
                    Callback keyOf = function.callback(env);
                    return all.stream()
                            .map(item -> Map.entry(item, keyOf.apply(item)))
                            .map(keyed -> direct
                                    ? keyed
                                    : Map.entry(keyed.getKey(), List.<Object>of(digest(keyed.getValue()))))
                            .toList()
                            .stream()
                            .sorted(Comparator.comparing(Map.Entry::getValue, CallbackForms::compare))
                            .map(Map.Entry::getKey)
                            .toList();
                });
    }

    private static int compare(List<Object> one, List<Object> other) {
        return IntStream.range(0, Math.min(one.size(), other.size()))
                .map(i -> Integer.compare((Integer) one.get(i), (Integer) other.get(i)))
                .filter(order -> order != 0)
                .findFirst()
                .orElse(Integer.compare(one.size(), other.size()));
    }

    private Term fold(Scope scope) {
        boolean left = g.oneIn(2);
        String result = g.newVariable();
        String item = g.newVariable();
        Term items = g.numbers(scope.optional());
        Term start = g.numbers(scope.optional());
        Term step = g.of(Type.NUMBERS, scope.captured().with(result, NUMBERS).with(item, NUMBER));
        return Term.sequence(
                g.one("fold-%s(%s, ", "array:fold-%s(array { %s }, ").formatted(left ? "left" : "right", items)
                        + "%s, function(%s, %s) { %s })"
                                .formatted(start, left ? result : item, left ? item : result, step),
                env -> {
                    List<Object> all = items.items(env);
                    List<Object> value = concat(start.items(env), List.of());
                    Environment captured = env.captured();
                    for (int i = 0; i < all.size(); i++) {
                        value = step.items(
                                captured.with(result, value).withItem(item, all.get(left ? i : all.size() - 1 - i)));
                    }
                    return value;
                });
    }
}

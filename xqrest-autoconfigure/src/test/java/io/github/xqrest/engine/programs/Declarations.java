package io.github.xqrest.engine.programs;

import static io.github.xqrest.engine.programs.Scope.Type.CALLBACK;
import static io.github.xqrest.engine.programs.Scope.Type.CONDITION;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBER;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBERS;
import static io.github.xqrest.engine.programs.Scope.Type.PARTS;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.programs.Scope.Power;
import io.github.xqrest.engine.programs.Scope.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** The declared functions of a program, and calls of them by name. A function can call those before it. */
final class Declarations {
    private final Generator g;
    private final List<Declared> functions = new ArrayList<>();

    /** @param typed whether its type is declared, which is what MarkLogic's function mapping goes by */
    record Parameter(String name, Type type, boolean typed) {
        @Override
        public String toString() {
            return name + (typed ? " as " + type.declared : "");
        }
    }

    /** @param scope of its body, which tells where it may be called */
    record Declared(String name, List<Parameter> parameters, Type result, Scope scope, Term body) {
        List<Object> call(World world, List<List<Object>> arguments) {
            Environment env = world.globals;
            for (int i = 0; i < arguments.size(); i++) {
                env = env.with(parameters.get(i).name, arguments.get(i));
            }
            return body.items(env);
        }

        /** Once for each item of an argument whose parameter takes exactly one. */
        List<Object> callMapping(World world, List<List<Object>> arguments) {
            for (int i = 0; i < arguments.size(); i++) {
                int at = i;
                if (parameters.get(i).typed
                        && parameters.get(i).type == NUMBER
                        && arguments.get(i).size() != 1) {
                    return Items.flatMap(arguments.get(i), item -> {
                        List<List<Object>> one = new ArrayList<>(arguments);
                        one.set(at, List.of(item));
                        return callMapping(world, one);
                    });
                }
            }
            return call(world, arguments);
        }

        boolean isCallableIn(Scope caller) {
            return caller.power().covers(scope.power()) && (caller.needed() || !scope.needed());
        }
    }

    Declarations(Generator g) {
        this.g = g;
        for (Type type : List.of(NUMBER, NUMBERS, CONDITION, PARTS, CALLBACK)) {
            g.add(type, type == NUMBERS ? 12 : 4, scope -> call(type, scope));
        }
    }

    List<Declared> functions() {
        return functions;
    }

    /** Adds a function, and returns its text. */
    String declare(String prefix, Scope module) {
        Scope scope = module.atMost(g.one(Power.values()));
        scope = g.oneIn(4) ? scope.required() : scope.optional();
        String name = g.newName(prefix + ":f");
        if (g.oneIn(5)) {
            return declareRecursion(name, scope);
        }
        Type result = g.one(NUMBERS, NUMBERS, NUMBERS, NUMBERS, NUMBER, CONDITION, PARTS, CALLBACK);
        scope = result == NUMBER || result == NUMBERS ? scope : scope.optional();
        List<Parameter> parameters = new ArrayList<>();
        for (int left = g.one(0, 1, 1, 1, 2, 3); left > 0; left--) {
            Type type = g.one(NUMBER, NUMBER, NUMBER, NUMBERS, NUMBERS, PARTS, CALLBACK);
            parameters.add(new Parameter(g.newVariable(), type, g.oneIn(2)));
            scope = scope.withAssignable(parameters.get(parameters.size() - 1).name, type);
        }
        Declared function = new Declared(name, parameters, result, scope, body(result, scope));
        functions.add(function);
        return textOf(function);
    }

    /** Many real functions end in a call. */
    private Term body(Type result, Scope scope) {
        Term call = g.oneIn(3) ? call(result, scope) : null;
        return call != null ? call : g.of(result, scope);
    }

    /** Two functions, of which the second counts down and calls the first or itself, in tail position or not. */
    private String declareRecursion(String name, Scope outer) {
        List<Parameter> parameters =
                List.of(new Parameter("$n", NUMBER, g.oneIn(2)), new Parameter("$all", NUMBERS, g.oneIn(2)));
        Scope scope = outer.with("$n", NUMBER).withAssignable("$all", NUMBERS).atDepth(outer.depth() - 1);
        Term last = g.numbers(scope);
        Term before = g.numbers(scope.optional());
        Term next = g.numbers(scope.optional().with("$before", NUMBERS));
        Term after = g.oneIn(3) ? g.numbers(scope) : null;
        AtomicReference<Declared> self = new AtomicReference<>();
        String again = "%s($n mod 4 - 1, %s)".formatted(name + g.one("", "-again"), next);
        Term body = Term.sequence(
                "if ($n mod 4 eq 0) then %s else let $before := %s return %s"
                        .formatted(last, before, after == null ? again : "(" + again + ", " + after + ")"),
                env -> {
                    int left = (Integer) env.get("$n").get(0) % 4;
                    if (left == 0) {
                        return last.items(env);
                    }
                    List<Object> all = next.items(env.with("$before", before.items(env)));
                    List<Object> rest = self.get().call(env.world(), List.of(List.of(left - 1), all));
                    return after == null ? rest : Items.concat(rest, after.items(env));
                });
        self.set(new Declared(name, parameters, NUMBERS, scope, body));
        functions.add(self.get());
        return textOf(self.get()) + "declare function %1$s-again($n, $all) { %1$s($n, $all) };\n".formatted(name);
    }

    private String textOf(Declared function) {
        return "declare function %s(%s)%s { %s };\n"
                .formatted(
                        function.name,
                        function.parameters.stream().map(Parameter::toString).collect(joining(", ")),
                        g.perhapsAs(function.result),
                        function.body);
    }

    /** Null if no function fits. */
    Term call(Type type, Scope scope) {
        List<Declared> fitting = functions.stream()
                .filter(function -> function.isCallableIn(scope)
                        && (function.result == type || (type == NUMBERS && function.result == NUMBER)))
                .toList();
        if (fitting.isEmpty()) {
            return null;
        }
        Declared function = fitting.get(Math.max(g.below(fitting.size()), g.below(fitting.size())));
        boolean maps = scope.markLogic() && type == NUMBERS;
        List<Term> arguments = function.parameters.stream()
                .map(parameter -> maps && parameter.typed && parameter.type == NUMBER
                        ? g.numbers(scope.optional())
                        : argument(function, parameter, scope))
                .toList();
        return Term.sequence(
                function.name + arguments.stream().map(Term::text).collect(joining(", ", "(", ")")),
                env -> function.callMapping(
                        env.world(),
                        arguments.stream().map(argument -> argument.items(env)).toList()));
    }

    Term argument(Declared function, Parameter parameter, Scope scope) {
        return g.of(
                parameter.type,
                scope.optional().atMost(parameter.type == CALLBACK ? function.scope.power() : Power.ACTS));
    }
}

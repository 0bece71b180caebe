package io.github.xqrest.engine.programs;

import static io.github.xqrest.engine.programs.Scope.Type.CONDITION;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBER;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBERS;

import io.github.xqrest.engine.programs.Scope.Power;
import io.github.xqrest.engine.programs.Scope.Type;
import io.github.xqrest.engine.programs.Scope.Variable;
import io.github.xqrest.engine.programs.Term.Raised;
import java.util.List;

/** Variables, branches, errors, and the effects that need no store. */
record ControlForms(Generator g) {
    void add() {
        for (Type type : Type.values()) {
            if (type != Type.PART) {
                g.add(type, 2, scope -> conditional(type, scope));
                g.add(type, 3, scope -> let(type, scope));
            }
        }
        for (Type type : List.of(NUMBER, NUMBERS)) {
            g.add(type, 2, scope -> switching(type, scope));
            g.add(type, 1, scope -> typeSwitching(type, scope));
            g.add(type, 3, scope -> attempt(type, scope));
            g.add(type, 2, scope -> failing(type, scope));
        }
        g.addLeaf(NUMBER, 2, scope -> scope.depth() == 0 && g.oneIn(2) ? note(scope) : reading(scope));
        g.add(NUMBER, 3, this::note);
        g.add(NUMBER, 1, this::division);
        g.add(NUMBERS, 1, this::checkBeforeEffect);
        g.add(NUMBERS, 6, this::assignment);
        g.add(CONDITION, 2, this::quantified);
    }

    private Term note(Scope scope) {
        if (!scope.acts()) {
            return null;
        }
        Term value = g.number(scope.required());
        return Term.number("judge:note(" + value + ")", env -> {
            int noted = value.number(env);
            env.world().notes.add(noted);
            return noted;
        });
    }

    private Term reading(Scope scope) {
        if (!scope.power().covers(Power.READS)) {
            return null;
        }
        return g.oneIn(2)
                ? Term.number("judge:count()", env -> env.world().notes.size())
                : Term.number("judge:latest()", env -> {
                    List<Integer> notes = env.world().notes;
                    return notes.isEmpty() ? 0 : notes.get(notes.size() - 1);
                });
    }

    private Term assignment(Scope scope) {
        List<Variable> targets = scope.variables().stream()
                .filter(variable -> variable.assignable() && (variable.type() == NUMBER || variable.type() == NUMBERS))
                .toList();
        if (!scope.markLogic() || !scope.acts() || targets.isEmpty()) {
            return null;
        }
        Variable target = g.one(targets);
        Term value = g.of(target.type(), scope.required());
        return Term.sequence("xdmp:set(%s, %s)".formatted(target.name(), value), env -> {
            env.set(target.name(), value.items(env));
            return List.of();
        });
    }

    private Term let(Type type, Scope scope) {
        Type bound = g.one(NUMBER, NUMBERS, NUMBERS, CONDITION, Type.PARTS, Type.CALLBACK);
        String name = g.newVariable();
        Term value = g.of(bound, scope.optional());
        Term body = g.of(type, scope.withAssignable(name, bound));
        return Term.sequence(
                "let %s%s := %s return %s"
                        .formatted(name, bound == Type.CALLBACK ? "" : g.perhapsAs(bound), value, body),
                env -> body.items(env.with(name, value.items(env))));
    }

    private Term conditional(Type type, Scope scope) {
        Term test = g.condition(scope);
        Term then = g.of(type, scope);
        Term otherwise = g.of(type, scope);
        return Term.sequence(
                "if (%s) then %s else %s".formatted(test, then, otherwise),
                env -> (test.holds(env) ? then : otherwise).items(env));
    }

    /** The operand and the cases may be empty, and then match each other. */
    private Term switching(Type type, Scope scope) {
        Term operand = optionalNumber(scope);
        List<Term> cases = List.of(optionalNumber(scope), optionalNumber(scope));
        List<Term> results = List.of(g.of(type, scope), g.of(type, scope), g.of(type, scope));
        return Term.sequence(
                "switch (%s) case %s return %s case %s return %s default return %s"
                        .formatted(operand, cases.get(0), results.get(0), cases.get(1), results.get(1), results.get(2)),
                env -> {
                    List<Object> value = operand.items(env);
                    int chosen = 0;
                    while (chosen < cases.size()
                            && !cases.get(chosen).items(env).equals(value)) {
                        chosen++;
                    }
                    return results.get(chosen).items(env);
                });
    }

    private Term optionalNumber(Scope scope) {
        if (g.oneIn(2)) {
            return g.number(scope.optional());
        }
        Term items = g.numbers(scope.optional());
        return Term.sequence("head(" + items + ")", env -> Items.slice(items.items(env), 1, 1));
    }

    private Term typeSwitching(Type type, Scope scope) {
        String name = g.newVariable();
        Term operand = g.numbers(scope.optional());
        // Saxon refuses a case that misuses its variable, even if the operand's type shows that it never applies.
        boolean opaque = g.oneIn(2);
        Term ofOne = g.of(type, opaque ? scope.withAssignable(name, NUMBER) : scope);
        Term ofNone = g.of(type, scope);
        Term ofMany = g.of(type, scope.with(name, NUMBERS));
        return Term.sequence(
                "typeswitch (%s) case %s as xs:integer return %s case empty-sequence() return %s default %s return %s"
                        .formatted(opaque ? "judge:same(" + operand + ")" : operand, name, ofOne, ofNone, name, ofMany),
                env -> {
                    List<Object> value = operand.items(env);
                    return (value.size() == 1 ? ofOne : value.isEmpty() ? ofNone : ofMany).items(env.with(name, value));
                });
    }

    private Term quantified(Scope scope) {
        String name = g.newVariable();
        boolean every = g.oneIn(2);
        Term items = g.numbers(scope);
        Term test = g.condition(scope.with(name, NUMBER));
        return Term.condition(
                "%s %s in %s satisfies %s".formatted(every ? "every" : "some", name, items, test),
                env -> items.items(env).stream().anyMatch(item -> test.holds(env.withItem(name, item)) != every)
                        != every);
    }

    /** A caught error discards the pending updates of its clause, and no other effect. */
    private Term attempt(Type type, Scope scope) {
        boolean catchesAll = !g.oneIn(3);
        Term body = g.of(type, catchesAll ? scope.required() : scope);
        Term handler = g.of(type, scope);
        String caught = !catchesAll ? "judge:first" : scope.markLogic() && g.oneIn(2) ? "($error)" : "*";
        return Term.sequence("try { %s } catch %s { %s }".formatted(body, caught, handler), env -> {
            List<Integer> pending = env.world().pending;
            int before = pending.size();
            try {
                return body.items(env);
            } catch (Raised error) {
                if (!catchesAll && !error.getMessage().equals("first")) {
                    throw error;
                }
                pending.subList(before, pending.size()).clear();
                return handler.items(env);
            }
        });
    }

    /** XQuery need not raise an error whose value is not needed, unless raising it is an effect. */
    private Term failing(Type type, Scope scope) {
        boolean standard = scope.needed() || (scope.markLogic() && scope.acts());
        if (!standard && !scope.acts()) {
            return null;
        }
        String code = g.one("first", "second");
        String raise = standard && (!scope.acts() || g.oneIn(2)) ? "error(xs:QName('judge:%s'))" : "judge:fail('%s')";
        Term test = g.condition(scope);
        Term otherwise = g.of(type, scope);
        return Term.sequence("if (%s) then %s else %s".formatted(test, otherwise, raise.formatted(code)), env -> {
            if (!test.holds(env)) {
                throw new Raised(code);
            }
            return otherwise.items(env);
        });
    }

    private Term division(Scope scope) {
        if (!scope.needed()) {
            return null;
        }
        Term divisor = g.number(scope);
        return Term.number("12 idiv " + divisor, env -> {
            int value = divisor.number(env);
            if (value == 0) {
                throw new Raised("FOAR0001");
            }
            return 12 / value;
        });
    }

    /** An error in an unused variable prevents the effect after it. */
    private Term checkBeforeEffect(Scope scope) {
        if (!scope.acts()) {
            return null;
        }
        Term check = g.numbers(scope.required());
        Term effect = note(scope);
        return Term.sequence("let $_ := %s return %s".formatted(check, effect), env -> {
            check.items(env);
            return effect.items(env);
        });
    }
}

package io.github.xqrest.engine.programs;

import io.github.xqrest.engine.programs.Scope.Power;
import io.github.xqrest.engine.programs.Scope.Type;
import io.github.xqrest.engine.programs.Scope.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;

/** Makes random expressions of a type, from the forms that have been added to it. */
final class Generator {
    /** How many ways there are to simplify an expression: two constants, and its first operands. */
    static final int SIMPLIFICATIONS = 6;

    private final Map<Long, Integer> simplified;
    private final List<Long> expressions = new ArrayList<>();
    private List<Operand> operands = new ArrayList<>();
    private SplittableRandom random;
    private final Map<Type, List<Form>> forms = new EnumMap<>(Type.class);
    private final Map<Type, List<Form>> leaves = new EnumMap<>(Type.class);
    private int names;

    /** Writes one kind of expression. Returns null where the scope does not allow it. */
    interface Form extends Function<Scope, Term> {}

    private record Operand(Type type, Scope scope, Term term) {}

    /** @param simplified the expressions that are to be simpler than the seed has them, each with the way to do that */
    Generator(long seed, Map<Long, Integer> simplified) {
        this.simplified = simplified;
        this.random = new SplittableRandom(seed);
        for (Type type : Type.values()) {
            forms.put(type, new ArrayList<>());
            leaves.put(type, new ArrayList<>());
            addLeaf(type, 4, scope -> variable(type, scope));
        }
    }

    /** Each program leaves out a third of the forms, so that the others meet more often. */
    void add(Type type, int weight, Form form) {
        if (!oneIn(3)) {
            forms.get(type).addAll(Collections.nCopies(weight, form));
        }
    }

    /** Adds a form that nests no deeper, or only by leaves. */
    void addLeaf(Type type, int weight, Form form) {
        leaves.get(type).addAll(Collections.nCopies(weight, form));
    }

    /** The seeds of the expressions that it has made, outer ones first. */
    List<Long> expressions() {
        return expressions;
    }

    /** Each expression has a seed of its own, so that simplifying one leaves the others as they are. */
    Term of(Type type, Scope scope) {
        SplittableRandom outerRandom = random;
        List<Operand> siblings = operands;
        long seed = random.nextLong();
        expressions.add(seed);
        random = new SplittableRandom(seed);
        operands = new ArrayList<>();
        Term term = anyForm(type, scope);
        if (simplified.containsKey(seed)) {
            term = simpler(type, scope, simplified.get(seed)).orElse(term);
        }
        random = outerRandom;
        operands = siblings;
        operands.add(new Operand(type, scope, term));
        return term;
    }

    private Optional<Term> simpler(Type type, Scope scope, int way) {
        if (way >= 2) {
            return operands.stream()
                    .filter(operand -> (operand.type == type || (type == Type.NUMBERS && operand.type == Type.NUMBER))
                            && (scope.needed() || !operand.scope.needed())
                            && !usesMore(operand, scope))
                    .map(Operand::term)
                    .skip(way - 2)
                    .findFirst();
        }
        return Optional.ofNullable(
                switch (type) {
                    case NUMBER, NUMBERS ->
                        type == Type.NUMBERS && way == 0
                                ? Term.sequence("", env -> List.of())
                                : new Term(String.valueOf(way), env -> List.of(way));
                    case CONDITION -> new Term((way == 0) + "()", env -> List.of(way == 0));
                    case PARTS -> Term.sequence("", env -> List.of());
                    case CALLBACK -> new Term("abs#1", env -> List.of((Term.Callback) List::of));
                    case PART -> null;
                });
    }

    /** Whether the operand may use a variable, or a focus, that is bound within the scope. */
    private static boolean usesMore(Operand operand, Scope scope) {
        return operand.scope.variables().stream()
                .filter(variable -> variable.isFocus() || !scope.variables().contains(variable))
                .anyMatch(variable -> operand.term.text().contains(variable.name()));
    }

    private Term anyForm(Type type, Scope scope) {
        Scope inner = scope.atDepth(scope.depth() - 1);
        if (oneIn(6)) {
            // The optimizer works only on code without effects, so such code has to be common.
            inner = inner.atMost(one(Power.PURE, Power.READS));
        }
        while (true) {
            boolean leaf = scope.depth() <= 0 || forms.get(type).isEmpty() || oneIn(8);
            Term term = one((leaf ? leaves : forms).get(type)).apply(leaf ? inner.atDepth(0) : inner);
            if (term != null) {
                return term;
            }
        }
    }

    Term number(Scope scope) {
        return of(Type.NUMBER, scope);
    }

    Term numbers(Scope scope) {
        return of(Type.NUMBERS, scope);
    }

    Term condition(Scope scope) {
        return of(Type.CONDITION, scope.optional());
    }

    /** Null if the scope has no such variable. Later ones are more likely. */
    Term variable(Type type, Scope scope) {
        List<Variable> fitting = scope.variables().stream()
                .filter(variable -> variable.type() == type
                        && (type != Type.CALLBACK || scope.power().covers(variable.power())))
                .toList();
        if (fitting.isEmpty()) {
            return null;
        }
        String name = fitting.get(Math.max(below(fitting.size()), below(fitting.size())))
                .name();
        return new Term(name, env -> env.get(name));
    }

    String newVariable() {
        return "$" + newName("v");
    }

    String newName(String stem) {
        return stem + ++names;
    }

    /** A type declaration, or none. */
    String perhapsAs(Type type) {
        return oneIn(3) ? " as " + type.declared : "";
    }

    int below(int limit) {
        return random.nextInt(limit);
    }

    boolean oneIn(int times) {
        return below(times) == 0;
    }

    @SafeVarargs
    final <T> T one(T... choices) {
        return choices[below(choices.length)];
    }

    <T> T one(List<T> choices) {
        return choices.get(below(choices.size()));
    }
}

package io.github.xqrest.engine.programs;

import java.util.List;
import java.util.stream.Stream;

/**
 * What the generator may write at a place of a program.
 *
 * @param depth how much deeper expressions may nest
 * @param needed whether all of the value is certain to be needed. Only then must an error of pure code be raised
 * @param markLogic whether the module is in that dialect
 */
record Scope(int depth, Power power, boolean needed, boolean markLogic, List<Variable> variables) {
    enum Type {
        NUMBER("xs:integer"),
        NUMBERS("xs:integer*"),
        CONDITION("xs:boolean"),
        PART("element(part)"),
        /** All from one tree, or from one state of the store, so that their order is defined. */
        PARTS("element(part)*"),
        CALLBACK("function(xs:integer) as xs:integer*");

        final String declared;

        Type(String declared) {
            this.declared = declared;
        }
    }

    /** The most that code may do. */
    enum Power {
        PURE,
        READS,
        ACTS;

        boolean covers(Power other) {
            return compareTo(other) >= 0;
        }
    }

    /**
     * A variable, or a part of the focus.
     *
     * @param power the most that calling it does, if it is a function
     */
    record Variable(String name, Type type, Power power, boolean assignable) {
        boolean isFocus() {
            return !name.startsWith("$");
        }

        Variable fixed() {
            return new Variable(name, type, power, false);
        }
    }

    /** For an operand whose value may go unused. */
    Scope optional() {
        return new Scope(depth, power, false, markLogic, variables);
    }

    Scope required() {
        return new Scope(depth, power, true, markLogic, variables);
    }

    Scope atMost(Power limit) {
        return new Scope(depth, power.covers(limit) ? limit : power, needed, markLogic, variables);
    }

    Scope atDepth(int other) {
        return new Scope(other, power, needed, markLogic, variables);
    }

    Scope with(String name, Type type) {
        return with(new Variable(name, type, power, false));
    }

    Scope withAssignable(String name, Type type) {
        return with(new Variable(name, type, power, true));
    }

    Scope with(Variable variable) {
        return withOnly(Stream.concat(without(variable.name).variables.stream(), Stream.of(variable)));
    }

    Scope without(String name) {
        return withOnly(variables.stream().filter(other -> !other.name.equals(name)));
    }

    Scope withOnly(Stream<Variable> others) {
        return new Scope(depth, power, needed, markLogic, others.toList());
    }

    Scope focusedOn(Type item) {
        return with(Environment.POSITION, Type.NUMBER)
                .with(Environment.SIZE, Type.NUMBER)
                .with(Environment.ITEM, item);
    }

    /** The body of an inline function. It has no focus, and cannot assign to what it captures. */
    Scope captured() {
        return optional()
                .withOnly(variables.stream()
                        .filter(variable -> !variable.isFocus())
                        .map(Variable::fixed));
    }

    boolean acts() {
        return power == Power.ACTS;
    }
}

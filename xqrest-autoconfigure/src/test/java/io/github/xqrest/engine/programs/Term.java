package io.github.xqrest.engine.programs;

import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;

/**
 * A generated expression: its XQuery text, and its meaning as Java. The meanings together are the interpreter that judges
 * the engine. It evaluates everything at once and in written order, and shares no code with Saxon or xqrest.
 *
 * <p>An item is an {@link Integer}, a {@link Boolean}, a {@link Part} or a {@link Callback}.
 */
record Term(String text, Function<Environment, List<Object>> meaning) {
    /** A function item from one integer to any number of integers. */
    interface Callback extends Function<Object, List<Object>> {}

    /** An XQuery error, by the local name of its code. */
    static final class Raised extends RuntimeException {
        private static final long serialVersionUID = 1;

        Raised(String code) {
            super(code, null, false, false);
        }
    }

    static Term sequence(String text, Function<Environment, List<Object>> meaning) {
        return new Term("(" + text + ")", meaning);
    }

    static Term number(String text, ToIntFunction<Environment> meaning) {
        return sequence(text, env -> List.of(meaning.applyAsInt(env)));
    }

    static Term condition(String text, Predicate<Environment> meaning) {
        return sequence(text, env -> List.of(meaning.test(env)));
    }

    List<Object> items(Environment env) {
        List<Object> items = meaning.apply(env);
        env.world().spend(1 + items.size() / 4);
        return items;
    }

    int number(Environment env) {
        return (Integer) items(env).get(0);
    }

    boolean holds(Environment env) {
        return (Boolean) items(env).get(0);
    }

    Callback callback(Environment env) {
        return (Callback) items(env).get(0);
    }

    @Override
    public String toString() {
        return text;
    }
}

package io.github.xqrest.engine.programs;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/** The interpreter's dynamic context. A variable is a reference, so that {@code xdmp:set} can assign to it. */
record Environment(World world, Map<String, AtomicReference<List<Object>>> variables) {
    static final String ITEM = ".";
    static final String POSITION = "position()";
    static final String SIZE = "last()";

    Environment with(String name, List<Object> value) {
        Map<String, AtomicReference<List<Object>>> more = new HashMap<>(variables);
        more.put(name, new AtomicReference<>(value));
        return new Environment(world, more);
    }

    Environment withItem(String name, Object item) {
        return with(name, List.of(item));
    }

    List<Object> get(String name) {
        return variables.get(name).get();
    }

    void set(String name, List<Object> value) {
        variables.get(name).set(value);
    }

    /** What an inline function sees: the values that the variables have now. */
    Environment captured() {
        Map<String, AtomicReference<List<Object>>> copies = new HashMap<>();
        variables.forEach((name, value) -> copies.put(name, new AtomicReference<>(value.get())));
        return new Environment(world, copies);
    }

    /** Runs the action with the focus on each item in turn, and joins the results. */
    List<Object> focusingOn(List<Object> items, Function<Environment, List<Object>> action) {
        List<Object> results = new ArrayList<>();
        Environment sized = withItem(SIZE, items.size());
        for (int i = 0; i < items.size(); i++) {
            results.addAll(action.apply(sized.withItem(ITEM, items.get(i)).withItem(POSITION, i + 1)));
        }
        return results;
    }
}

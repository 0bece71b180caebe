package io.github.xqrest.engine.programs;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The interpreter's operations on sequences. */
final class Items {
    private Items() {}

    static List<Object> concat(List<Object> first, List<Object> second) {
        List<Object> both = new ArrayList<>(first);
        both.addAll(second);
        return both;
    }

    static List<Object> flatMap(List<Object> items, Function<Object, List<Object>> action) {
        List<Object> results = new ArrayList<>();
        items.forEach(item -> results.addAll(action.apply(item)));
        return results;
    }

    /** Small, so that numbers meet each other and never overflow. */
    static int digest(List<Object> numbers) {
        return numbers.stream().mapToInt(Integer.class::cast).sum() % 13;
    }

    /** The XQuery for {@link #digest}. */
    static String digestOf(Object numbers) {
        return "(sum(" + numbers + ") mod 13)";
    }

    /** The items from one position up to another, both counted from 1 and included. */
    static List<Object> slice(List<Object> items, int from, int to) {
        int end = Math.max(0, Math.min(to, items.size()));
        return items.subList(Math.min(Math.max(0, from - 1), end), end);
    }
}

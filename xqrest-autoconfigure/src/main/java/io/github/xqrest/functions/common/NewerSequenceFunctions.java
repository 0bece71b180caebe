package io.github.xqrest.functions.common;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.NumericValue;

/** The functions on sequences that XQuery 4.0 has taken over from BaseX's modules. */
public final class NewerSequenceFunctions {
    private static final String INPUT = "($input as item()*";

    private NewerSequenceFunctions() {}

    public static Library library() {
        Library library = withCallbacks(new Library(Namespaces.FN))
                .pure("void([$input as item()*]) as empty-sequence()", call -> Values.EMPTY)
                .pure("identity" + INPUT + ") as item()*", call -> call.value(0))
                .pure(
                        "foot" + INPUT + ") as item()?",
                        call -> Values.sequence(slice(Values.items(call.value(0)), -1, -1, 1)))
                .pure(
                        "trunk" + INPUT + ") as item()*",
                        call -> call.value(0)
                                .subsequence(0, Math.max(0, call.value(0).getLength() - 1)))
                .pure(
                        "replicate" + INPUT + ", $count as xs:nonNegativeInteger) as item()*",
                        call -> Values.flat(Collections.nCopies(call.integer(1, 0), call.value(0))))
                .pure("intersperse" + INPUT + ", $separator as item()*) as item()*", Utilities::intersperse)
                .pure(
                        "items-at" + INPUT + ", $positions as xs:integer*) as item()*",
                        call -> Values.flat(Values.each(Values.items(call.value(1)), position -> {
                            double at = ((NumericValue) position).getDoubleValue();
                            return at < 1 || at > Integer.MAX_VALUE
                                    ? Values.EMPTY
                                    : Values.optional(call.value(0).itemAt((int) at - 1));
                        })))
                .pure(
                        "slice" + INPUT
                                + "[, $start as xs:integer?, $end as xs:integer?, $step as xs:integer?]) as item()*",
                        call -> Values.sequence(slice(
                                Values.items(call.value(0)),
                                call.integer(1, 0),
                                call.integer(2, 0),
                                call.integer(3, 0))))
                .pure(
                        "all-equal($values as xs:anyAtomicType*) as xs:boolean",
                        call -> Values.bool(occurrences(call).size() <= 1))
                .pure(
                        "all-different($values as xs:anyAtomicType*) as xs:boolean",
                        call -> Values.bool(
                                occurrences(call).size() == call.value(0).getLength()))
                .pure(
                        "duplicate-values($values as xs:anyAtomicType*) as xs:anyAtomicType*",
                        call -> Values.sequence(occurrences(call).stream()
                                .filter(equal -> equal.size() > 1)
                                .map(equal -> equal.get(1))
                                .toList()));
        // The drafts of the standard have renamed this one twice.
        return library.adopting(library, Map.of("sequence-join", "intersperse"))
                .adopting(library, Map.of("insert-separator", "intersperse"));
    }

    /** These are effects, because the function that they are given may have some. */
    private static Library withCallbacks(Library library) {
        return library.effect(
                        "every" + INPUT + "[, $test as function(*)?]) as xs:boolean",
                        call -> Values.bool(positions(call).allMatch(at -> passes(call, at))))
                .effect(
                        "some" + INPUT + "[, $test as function(*)?]) as xs:boolean",
                        call -> Values.bool(positions(call).anyMatch(at -> passes(call, at))))
                .effect(
                        "index-where" + INPUT + ", $test as function(*)) as xs:integer*",
                        call -> Values.sequence(positions(call)
                                .filter(at -> passes(call, at))
                                .mapToObj(at -> Values.integer(at + 1L))
                                .toList()))
                .effect(
                        "take-while" + INPUT + ", $test as function(*)) as item()*",
                        call -> call.value(0).subsequence(0, (int) positions(call)
                                .takeWhile(at -> passes(call, at))
                                .count()))
                .effect("while-do" + INPUT + ", $test as function(*), $action as function(*)) as item()*", call -> {
                    GroundedValue value = call.value(0);
                    for (long round = 1; Values.isTrue(apply(call, 1, value, round)); round++) {
                        value = apply(call, 2, value, round);
                    }
                    return value;
                })
                .effect("do-until" + INPUT + ", $action as function(*), $test as function(*)) as item()*", call -> {
                    GroundedValue value = call.value(0);
                    long round = 0;
                    do {
                        value = apply(call, 1, value, ++round);
                    } while (!Values.isTrue(apply(call, 2, value, round)));
                    return value;
                });
    }

    /** Calls an argument with a value and its position, or with as many of them as it takes. An absent function returns the value. */
    static GroundedValue apply(Call call, int index, GroundedValue value, long position) {
        Watchdog.unwindIfStopped();
        return call.optionalItem(index) instanceof FunctionItem function
                ? call.apply(
                        function, List.of(value, Values.integer(position)).subList(0, Math.min(2, function.getArity())))
                : value;
    }

    private static IntStream positions(Call call) {
        return IntStream.range(0, call.value(0).getLength());
    }

    private static boolean passes(Call call, int index) {
        return Values.isTrue(apply(call, 1, call.value(0).itemAt(index), index + 1L));
    }

    /** A negative position counts from the end, and 0 stands for the default. */
    static <T> List<T> slice(List<T> all, int start, int end, int step) {
        long size = all.size();
        long first = start > 0 ? start : start < 0 ? size + start + 1 : step < 0 ? size : 1;
        long last = end > 0 ? end : end < 0 ? size + end + 1 : step < 0 ? 1 : size;
        long stride = step != 0 ? step : last >= first ? 1 : -1;
        return LongStream.rangeClosed(1, size)
                .map(at -> stride > 0 ? at : size + 1 - at)
                .filter(at -> (stride > 0 ? at >= first && at <= last : at <= first && at >= last)
                        && (at - first) % stride == 0)
                .mapToObj(at -> all.get((int) at - 1))
                .toList();
    }

    /** Groups the values that are the same key in a map. */
    private static Collection<List<Item>> occurrences(Call call) {
        return Values.items(call.value(0)).stream()
                .collect(Collectors.groupingBy(
                        value -> ((AtomicValue) value).asMapKey(31), LinkedHashMap::new, Collectors.toList()))
                .values();
    }
}

package io.github.xqrest.functions.basex;

import static io.github.xqrest.functions.common.Utilities.RANDOM;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.functions.common.Utilities;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.DoubleValue;

/** BaseX's {@code random:} module. Unseeded numbers are cryptographically secure. Seeded numbers come from {@link Random}, as in BaseX. */
final class RandomFunctions {
    private RandomFunctions() {}

    static Library library() {
        return new Library(Namespaces.basex("random"))
                .effect("uuid() as xs:string", Utilities::uuid)
                .effect("double() as xs:double", call -> new DoubleValue(RANDOM.nextDouble()))
                .effect("integer([$max as xs:integer?]) as xs:integer", call -> integer(RANDOM, call, 0))
                .effect(
                        "gaussian($count as xs:integer) as xs:double*",
                        call -> some(call, 0, RANDOM, random -> new DoubleValue(random.nextGaussian())))
                .pure(
                        "seeded-double($seed as xs:integer, $count as xs:integer) as xs:double*",
                        call -> some(call, 1, seeded(call), random -> new DoubleValue(random.nextDouble())))
                .pure(
                        "seeded-integer($seed as xs:integer, $count as xs:integer[, $max as xs:integer?]) as xs:integer*",
                        call -> some(call, 1, seeded(call), random -> integer(random, call, 2)))
                .pure(
                        "seeded-permutation($seed as xs:integer, $input as item()*) as item()*",
                        RandomFunctions::permutation);
    }

    private static Random seeded(Call call) {
        return new Random(call.longValue(0, 0));
    }

    private static Item integer(Random random, Call call, int indexOfMax) {
        long max = call.longValue(indexOfMax, 1);
        if (max <= 0 || max > Integer.MAX_VALUE) {
            throw QueryException.of(
                    "random:bounds", "The maximum is from 1 to " + Integer.MAX_VALUE + ", not " + max + ".");
        }
        return Values.integer(call.isEmpty(indexOfMax) ? random.nextInt() : random.nextInt((int) max));
    }

    private static GroundedValue some(Call call, int indexOfCount, Random random, Function<Random, Item> next) {
        long count = call.longValue(indexOfCount, 0);
        if (count < 0) {
            throw QueryException.of("random:negative", "The count cannot be negative.");
        }
        List<Item> items = new ArrayList<>();
        while (items.size() < count) {
            Watchdog.unwindIfStopped();
            items.add(next.apply(random));
        }
        return Values.sequence(items);
    }

    private static GroundedValue permutation(Call call) {
        Random random = seeded(call);
        List<Item> items = new ArrayList<>();
        for (Item item : Values.items(call.value(1))) {
            items.add(item);
            Collections.swap(items, items.size() - 1, random.nextInt(items.size()));
        }
        return Values.sequence(items);
    }
}

package io.github.xqrest.functions.common;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.GeneralMapBuilder;
import net.sf.saxon.ma.map.KeyValuePair;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.AtomicValue;

/** The functions on maps and arrays that XQuery 4.0 has taken over from BaseX's modules. */
public final class NewerMapFunctions {
    private NewerMapFunctions() {}

    public static List<Library> libraries() {
        return List.of(maps(), arrays());
    }

    private static Library maps() {
        return new Library(Namespaces.FN + "/map")
                .effect(
                        "build($input as item()*[, $keys as function(*)?, $value as function(*)?]) as map(*)",
                        NewerMapFunctions::build)
                .effect("filter($map as map(*), $test as function(*)) as map(*)", call -> {
                    GeneralMapBuilder kept = Values.mapBuilder();
                    FunctionItem test = (FunctionItem) call.item(1);
                    pairs(call).stream()
                            .filter(pair -> Values.isTrue(call.apply(
                                    test, List.of(pair.key(), pair.value()).subList(0, Math.min(2, test.getArity())))))
                            .forEach(pair -> kept.put(pair.key(), pair.value()));
                    return kept.getCompletedMapConfidently();
                })
                .pure("empty($map as map(*)) as xs:boolean", call -> Values.bool(((MapItem) call.item(0)).isEmpty()))
                .pure(
                        "items($map as map(*)) as item()*",
                        call -> Values.flat(Values.each(pairs(call), KeyValuePair::value)))
                .pure(
                        "entries($map as map(*)) as map(*)*",
                        call -> Values.sequence(
                                Values.each(pairs(call), pair -> Values.mapOf(Map.of(pair.key(), pair.value())))));
    }

    private static Library arrays() {
        return new Library(Namespaces.FN + "/array")
                .effect(
                        "build($input as item()*[, $member as function(*)?]) as array(*)",
                        call -> Values.array(IntStream.range(0, call.value(0).getLength())
                                .mapToObj(at -> NewerSequenceFunctions.apply(
                                        call, 1, call.value(0).itemAt(at), at + 1L))
                                .toList()))
                .pure(
                        "empty($array as array(*)) as xs:boolean",
                        call -> Values.bool(members(call).isEmpty()))
                .pure("items($array as array(*)) as item()*", Utilities::arrayValues)
                .pure(
                        "split($array as array(*)) as array(*)*",
                        call -> Values.sequence(Values.each(members(call), member -> Values.array(List.of(member)))))
                .pure(
                        "members($array as array(*)) as map(*)*",
                        call -> Values.sequence(
                                Values.each(members(call), member -> Values.map(Map.of("value", member)))))
                .pure(
                        "foot($array as array(*)) as item()*",
                        call -> members(call).get(lastIndex(call)))
                .pure(
                        "trunk($array as array(*)) as array(*)",
                        call -> Values.array(members(call).subList(0, lastIndex(call))))
                .pure(
                        "slice($array as array(*)[, $start as xs:integer?, $end as xs:integer?, $step as xs:integer?]) as array(*)",
                        call -> Values.array(NewerSequenceFunctions.slice(
                                members(call), call.integer(1, 0), call.integer(2, 0), call.integer(3, 0))));
    }

    private static List<KeyValuePair> pairs(Call call) {
        return Values.each(((MapItem) call.item(0)).keyValuePairs(), pair -> pair);
    }

    private static List<GroundedValue> members(Call call) {
        return Values.each(((ArrayItem) call.item(0)).members(), member -> member);
    }

    private static int lastIndex(Call call) {
        ArrayItem array = (ArrayItem) call.item(0);
        if (array.isEmpty()) {
            throw QueryException.of("err:FOAY0001", "The array is empty.");
        }
        return array.arrayLength() - 1;
    }

    /** The values of equal keys are joined. */
    private static GroundedValue build(Call call) {
        record Group(AtomicValue key, List<GroundedValue> values) {}
        Map<Object, Group> groups = new LinkedHashMap<>();
        long position = 0;
        for (Item item : Values.items(call.value(0))) {
            position++;
            for (Item given : Values.items(NewerSequenceFunctions.apply(call, 1, item, position))) {
                AtomicValue key = given instanceof AtomicValue atomic ? atomic : Values.untyped(Values.text(given));
                groups.computeIfAbsent(key.asMapKey(31), same -> new Group(key, new ArrayList<>()))
                        .values
                        .add(NewerSequenceFunctions.apply(call, 2, item, position));
            }
        }
        GeneralMapBuilder map = Values.mapBuilder();
        groups.values().forEach(group -> map.put(group.key, Values.flat(group.values)));
        return map.getCompletedMapConfidently();
    }
}

package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.update.WorkContext;
import java.util.List;
import java.util.stream.IntStream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;

/** BaseX's {@code update:} module. */
final class UpdateFunctions {
    private UpdateFunctions() {}

    static Library library() {
        return new Library(Namespaces.basex("update"))
                .update("output($items as item()*)", UpdateFunctions::output)
                .define(
                        "apply($function as function(*), $arguments as array(*)) as item()*",
                        Library.Kind.UPDATE,
                        call -> call.apply(
                                (FunctionItem) call.item(0),
                                Values.each(((ArrayItem) call.item(1)).members(), member -> member)))
                .define(
                        "for-each($input as item()*, $action as function(*)) as item()*",
                        Library.Kind.UPDATE,
                        call -> each(call, 1, Values.each(Values.items(call.value(0)), List::<GroundedValue>of)))
                .define(
                        "for-each-pair($first as item()*, $second as item()*, $action as function(*)) as item()*",
                        Library.Kind.UPDATE,
                        call -> each(
                                call,
                                2,
                                IntStream.range(
                                                0,
                                                Math.min(
                                                        call.value(0).getLength(),
                                                        call.value(1).getLength()))
                                        .mapToObj(at -> List.<GroundedValue>of(
                                                call.value(0).itemAt(at),
                                                call.value(1).itemAt(at)))
                                        .toList()))
                .define(
                        "map-for-each($map as map(*), $action as function(*)) as item()*",
                        Library.Kind.UPDATE,
                        call -> each(
                                call,
                                1,
                                Values.each(
                                        ((MapItem) call.item(0)).keyValuePairs(),
                                        pair -> List.of(pair.key(), pair.value()))));
    }

    private static GroundedValue each(Call call, int indexOfAction, List<List<GroundedValue>> arguments) {
        return Values.flat(Values.each(arguments, one -> call.apply((FunctionItem) call.item(indexOfAction), one)));
    }

    static void output(Call call) {
        WorkContext.of(call).updates().output(call.value(0));
    }
}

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
                        call -> each(call, 2, pairs(call.value(0), call.value(1))))
                .define(
                        "map-for-each($map as map(*), $action as function(*)) as item()*",
                        Library.Kind.UPDATE,
                        call -> each(call, 1, entries((MapItem) call.item(0))));
    }

    private static List<List<GroundedValue>> pairs(GroundedValue first, GroundedValue second) {
        return IntStream.range(0, Math.min(first.getLength(), second.getLength()))
                .mapToObj(at -> List.<GroundedValue>of(first.itemAt(at), second.itemAt(at)))
                .toList();
    }

    private static List<List<GroundedValue>> entries(MapItem map) {
        return Values.each(map.keyValuePairs(), pair -> List.of(pair.key(), pair.value()));
    }

    private static GroundedValue each(Call call, int indexOfAction, List<List<GroundedValue>> arguments) {
        return Values.flat(Values.each(arguments, one -> call.apply((FunctionItem) call.item(indexOfAction), one)));
    }

    static void output(Call call) {
        WorkContext.of(call).updates().output(call.value(0));
    }
}

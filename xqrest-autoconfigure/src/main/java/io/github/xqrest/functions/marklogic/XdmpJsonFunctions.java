package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.marklogic.MutableArray;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.functions.common.Converters;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.Utilities;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.GroundedValue;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;

/** MarkLogic's {@code json:} module. Its prefix hides BaseX's module, so it also has BaseX's {@code parse} and {@code serialize}. */
record XdmpJsonFunctions(LibraryContext context) {
    /** Returns the module that applications import from {@code /MarkLogic/json/json.xqy}. */
    static Resource module() {
        return new ClassPathResource("json.xqy", XdmpJsonFunctions.class);
    }

    Library library() {
        return Converters.json(Namespaces.XDMP_JSON, context)
                .effect("object() as map:map", call -> new MutableMap())
                .effect("array() as array(*)", call -> new MutableArray(List.of()))
                .effect("to-array([$items as item()*, $size as xs:integer?]) as array(*)", call -> {
                    List<GroundedValue> members = new ArrayList<>(Values.items(call.value(0)));
                    resize(members, call.integer(1, members.size()));
                    return new MutableArray(members);
                })
                .action(
                        "array-push($array as array(*), $item as item()*)",
                        call -> MutableArray.membersOf(call.item(0)).add(call.value(1)))
                .effect("array-with($array as array(*), $item as item()*) as array(*)", call -> {
                    MutableArray.membersOf(call.item(0)).add(call.value(1));
                    return call.item(0);
                })
                .effect("array-pop($array as array(*)) as item()*", call -> {
                    List<GroundedValue> members = MutableArray.membersOf(call.item(0));
                    return members.isEmpty() ? Values.EMPTY : members.remove(members.size() - 1);
                })
                .action(
                        "set-item-at($array as array(*), $position as xs:integer, $value as item()*)",
                        XdmpJsonFunctions::setItemAt)
                .read(
                        "array-size($array as array(*)?) as xs:integer",
                        call -> Values.integer(
                                call.optionalItem(0) instanceof ArrayItem array ? array.arrayLength() : 0))
                .read("array-values($array as array(*)) as item()*", Utilities::arrayValues);
    }

    private static void setItemAt(Call call) {
        List<GroundedValue> members = MutableArray.membersOf(call.item(0));
        int position = call.integer(1, 0);
        if (position < 1 || position > members.size()) {
            throw QueryException.of(
                    "err:FOAY0001", "The array has " + members.size() + " members, and no position " + position + ".");
        }
        members.set(position - 1, call.value(2));
    }

    private static void resize(List<GroundedValue> members, int size) {
        members.subList(Math.max(0, Math.min(size, members.size())), members.size())
                .clear();
        while (members.size() < size) {
            Watchdog.unwindIfStopped();
            members.add(Values.EMPTY);
        }
    }
}

package io.github.xqrest.functions.marklogic;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.functions.basex.JsonFunctions;
import java.util.List;
import java.util.stream.StreamSupport;
import net.sf.saxon.ma.arrays.ArrayItem;

/** MarkLogic's {@code json:} module. Its prefix hides BaseX's, so it has those functions too. */
public final class XdmpJsonFunctions {
    private XdmpJsonFunctions() {}

    public static Library library(BodyReader reader, ResultWriter writer) {
        return JsonFunctions.library(reader, writer)
                .alias(Namespaces.XDMP_JSON)
                .effect("object() as map:map", call -> new MutableMap())
                .pure("array() as array(*)", call -> Values.array(List.of()))
                .pure("to-array([$items as item()*]) as array(*)", call -> Values.array(Values.items(call.value(0))))
                .pure(
                        "array-size($array as array(*)?) as xs:integer",
                        call -> Values.integer(
                                call.optionalItem(0) instanceof ArrayItem array ? array.arrayLength() : 0))
                .pure(
                        "array-values($array as array(*)) as item()*",
                        call -> Values.sequence(StreamSupport.stream(
                                        ((ArrayItem) call.item(0)).members().spliterator(), false)
                                .flatMap(member -> Values.items(member).stream())
                                .toList()));
    }
}

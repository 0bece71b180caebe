package io.github.xqrest.functions.exist;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.common.CachedValues;
import io.github.xqrest.functions.common.ValueCaches;
import java.time.Duration;
import java.util.List;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;

/** eXist's {@code cache:} module. A key is any value, and counts by its text. */
record ExistCacheFunctions(ValueCaches caches, CachedValues values, Xml xml) {
    private static final String ENTRY = "$name as xs:string, $key as item()+";

    Library library() {
        return new Library(Namespaces.exist("cache"))
                .returningOnlyData()
                .irreversible("create($name as xs:string, $config as map(*)) as xs:boolean", this::create)
                .effect("names() as xs:string*", call -> Values.strings(caches.names()))
                .effect("get(" + ENTRY + ") as item()*", call -> get(call, keyOf(call.value(1))))
                .irreversible("put(" + ENTRY + ", $value as item()*) as item()*", call -> {
                    GroundedValue before = get(call, keyOf(call.value(1)));
                    values.put(call.string(0), keyOf(call.value(1)), call.value(2));
                    return before;
                })
                .irreversible("remove(" + ENTRY + ") as item()*", call -> {
                    GroundedValue before = get(call, keyOf(call.value(1)));
                    caches.named(call.string(0)).remove(keyOf(call.value(1)));
                    return before;
                })
                .effect(
                        "keys($name as xs:string) as xs:string*",
                        call -> Values.strings(caches.named(call.string(0)).keys()))
                .effect("list($name as xs:string, $keys as item()*) as item()*", this::list)
                .procedure(
                        "clear([$name as xs:string])",
                        Library.Kind.IRREVERSIBLE,
                        call -> (call.arity() == 0 ? caches.names() : call.strings(0))
                                .forEach(name -> caches.named(name).clear()))
                // Entries are evicted as others are put, so nothing is ever pending.
                .action("cleanup($name as xs:string)", call -> {})
                .procedure(
                        "destroy($name as xs:string)",
                        Library.Kind.IRREVERSIBLE,
                        call -> caches.destroy(call.string(0)));
    }

    private GroundedValue create(Call call) {
        FunctionOptions options = new FunctionOptions(
                "cache:create", call.entries(1), "maximumSize", "expireAfterAccess", "expireAfterWrite");
        boolean sinceAccess = options.text("expireAfterAccess") != null;
        if (sinceAccess && options.text("expireAfterWrite") != null) {
            throw options.refusal("expireAfterWrite", "Give it or expireAfterAccess, not both.");
        }
        String lifetime = sinceAccess ? "expireAfterAccess" : "expireAfterWrite";
        if (caches.names().contains(call.string(0))) {
            return Values.bool(false);
        }
        caches.limit(
                call.string(0),
                new ValueCaches.Limits(
                        options.text("maximumSize") == null
                                ? Long.MAX_VALUE
                                : Math.max(1, (long) options.number("maximumSize")),
                        options.text(lifetime) == null ? null : Duration.ofMillis((long) options.number(lifetime)),
                        sinceAccess));
        return Values.bool(true);
    }

    private GroundedValue get(Call call, String key) {
        return requireNonNullElse(values.get(call.string(0), key), Values.EMPTY);
    }

    private GroundedValue list(Call call) {
        List<String> keys = call.isEmpty(1)
                ? caches.named(call.string(0)).keys()
                : Values.each(Values.items(call.value(1)), this::keyOf);
        return Values.flat(Values.each(keys, key -> get(call, key)));
    }

    private String keyOf(GroundedValue key) {
        return String.join(
                "",
                Values.each(
                        Values.items(key),
                        item -> Nodes.element(item) != null ? xml.serialize((NodeInfo) item) : Values.text(item)));
    }
}

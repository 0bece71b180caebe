package io.github.xqrest.functions.basex;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.DeferredPath;
import io.github.xqrest.functions.common.CachedValues;
import io.github.xqrest.functions.common.ValueCaches;
import java.time.Duration;
import java.util.List;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;

/** BaseX's {@code cache:} module. The name of the cache comes last, and is empty for the usual one. */
record CacheFunctions(ValueCaches caches, CachedValues values) {
    private static final String NAME = "[, $name as xs:string?])";

    Library library() {
        return new Library(Namespaces.basex("cache"))
                .returningOnlyData()
                .effect(
                        "get($key as xs:string" + NAME + " as item()*",
                        call -> requireNonNullElse(values.get(call.string(1), call.string(0)), Values.EMPTY))
                .procedure(
                        "put($key as xs:string, $value as item()*" + NAME,
                        Library.Kind.IRREVERSIBLE,
                        call -> values.put(call.string(2), call.string(0), call.value(1)))
                .effect("get-or-put($key as xs:string, $put as function(*)" + NAME + " as item()*", this::getOrPut)
                .procedure(
                        "remove($key as xs:string" + NAME,
                        Library.Kind.IRREVERSIBLE,
                        call -> caches.named(call.string(1)).remove(call.string(0)))
                .effect(
                        "keys([$name as xs:string?]) as xs:string*",
                        call -> Values.strings(caches.named(call.string(0)).keys()))
                .effect(
                        "size([$name as xs:string?]) as xs:integer",
                        call -> Values.integer(
                                caches.named(call.string(0)).keys().size()))
                .effect(
                        "list() as xs:string*",
                        call -> Values.strings(caches.names().stream()
                                .filter(name -> !name.isEmpty())
                                .toList()))
                .action("init($options as map(*)?" + NAME, this::init)
                .procedure(
                        "delete([$name as xs:string?])",
                        Library.Kind.IRREVERSIBLE,
                        call -> caches.destroy(call.string(0)))
                .procedure("clear()", Library.Kind.IRREVERSIBLE, call -> {
                    caches.named("").clear();
                    caches.names().forEach(name -> caches.named(name).clear());
                });
    }

    private GroundedValue getOrPut(Call call) {
        GroundedValue value = values.get(call.string(2), call.string(0));
        if (value == null) {
            value = DeferredPath.inMemory(call.apply((FunctionItem) call.item(1), List.of()));
            values.put(call.string(2), call.string(0), value);
        }
        return value;
    }

    private void init(Call call) {
        FunctionOptions options = new FunctionOptions("cache:init", call.entries(0), "max-entries", "ttl");
        long entries = options.text("max-entries") == null ? Long.MAX_VALUE : (long) options.number("max-entries");
        if (entries < 1) {
            throw options.refusal("max-entries", "It is at least 1.");
        }
        long seconds = (long) options.number("ttl");
        caches.limit(
                call.string(1),
                new ValueCaches.Limits(entries, seconds == 0 ? null : Duration.ofSeconds(seconds), false));
    }
}

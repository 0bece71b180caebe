package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.DeferredPath;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.StoredValue;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.KeyValueStore;
import io.github.xqrest.store.KeyValueStore.Space;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;

/** BaseX's {@code store:} module. The values are in the database, and change with the caller's transaction. */
record StoreFunctions(DocumentStore store, Xml xml) {
    Library library() {
        return new Library(Namespaces.basex("store"))
                .returningOnlyData()
                .read("get($key as xs:string) as item()*", call -> get(Space.ENTRIES, call.string(0), call))
                .update(
                        "put($key as xs:string, $value as item()*)",
                        call -> put(Space.ENTRIES, call.string(0), call.value(1), call))
                // It mostly only reads, so its callers take no locks until it writes.
                .effect("get-or-put($key as xs:string, $put as function(*)) as item()*", this::getOrPut)
                .update("remove($key as xs:string)", call -> put(Space.ENTRIES, call.string(0), Values.EMPTY, call))
                .read(
                        "keys() as xs:string*",
                        call -> Values.strings(values(call).keys(Space.ENTRIES)))
                .update(
                        "clear()",
                        call -> store.documentsForWriting(call).keyValues().clear(Space.ENTRIES))
                .action("write([$name as xs:string?])", this::save)
                .action("read([$name as xs:string?])", this::restore)
                .read(
                        "list() as xs:string*",
                        call -> Values.strings(values(call).keys(Space.SAVED)))
                .update("delete($name as xs:string)", call -> {
                    saved(call);
                    put(Space.SAVED, call.string(0), Values.EMPTY, call);
                });
    }

    private KeyValueStore values(Call call) {
        return store.documents(call).keyValues();
    }

    private GroundedValue get(Space space, String key, Call call) {
        byte[] stored = values(call).get(space, key);
        return stored == null ? Values.EMPTY : StoredValue.restore(stored, xml);
    }

    private void put(Space space, String key, GroundedValue value, Call call) {
        byte[] bytes = value.head() == null ? null : StoredValue.of(value, xml).bytes();
        store.documentsForWriting(call).keyValues().put(space, key, bytes);
    }

    private GroundedValue getOrPut(Call call) {
        GroundedValue value = get(Space.ENTRIES, call.string(0), call);
        if (value.head() == null) {
            value = DeferredPath.inMemory(call.apply((FunctionItem) call.item(1), List.of()));
            put(Space.ENTRIES, call.string(0), value, call);
        }
        return value;
    }

    /** Saves a copy of all entries under a name. Without a name there is nothing to do, because the commit saves them. */
    private void save(Call call) {
        if (!call.string(0).isEmpty()) {
            Map<String, GroundedValue> all = new LinkedHashMap<>();
            values(call).keys(Space.ENTRIES).forEach(key -> all.put(key, get(Space.ENTRIES, key, call)));
            put(Space.SAVED, call.string(0), Values.map(all), call);
        }
    }

    private void restore(Call call) {
        if (!call.string(0).isEmpty()) {
            Map<String, GroundedValue> all = Values.entries(saved(call));
            store.documentsForWriting(call).keyValues().clear(Space.ENTRIES);
            all.forEach((key, value) -> put(Space.ENTRIES, key, value, call));
        }
    }

    private Item saved(Call call) {
        Item all = get(Space.SAVED, call.string(0), call).head();
        if (all == null) {
            throw QueryException.of(
                    "store:not-found", "No store has been written under the name " + call.string(0) + ".");
        }
        return all;
    }
}

package io.github.xqrest.functions;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.IndexStatus;
import io.github.xqrest.work.UnitOfWork;
import java.util.LinkedHashMap;
import java.util.Map;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;

/** {@code xqrest:indexes} and {@code xqrest:drop-index}, which show and tidy the indexes that the store has built. */
public final class IndexFunctions {
    private IndexFunctions() {}

    public static Library library(DocumentStore store) {
        return new Library(Namespaces.XQREST)
                .returningOnlyData()
                .read(
                        "indexes() as map(*)*",
                        call -> Values.sequence(Values.each(store.indexes(), IndexFunctions::describe)))
                .irreversible("drop-index($on as xs:string) as empty-sequence()", call -> {
                    UnitOfWork.of(call).checkWritable();
                    if (!store.dropIndex(call.string(0))) {
                        throw QueryException.of("xqrest:store", "There is no index on " + call.string(0) + ".");
                    }
                    return Values.EMPTY;
                });
    }

    private static MapItem describe(IndexStatus index) {
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        entries.put("on", Values.string(index.on()));
        entries.put("ready", Values.bool(index.ready()));
        entries.put("percent", Values.integer(index.percent()));
        return Values.map(entries);
    }
}

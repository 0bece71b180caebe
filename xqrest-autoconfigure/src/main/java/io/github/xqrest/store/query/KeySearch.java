package io.github.xqrest.store.query;

import io.github.xqrest.engine.index.Probe;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.documents.Entries;
import io.github.xqrest.store.index.IndexCatalog;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.sql.Sql;
import java.nio.LongBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Finds the candidates for a probe in the key index. Combines the lookups itself, so that no statistics can spoil the plan. */
public record KeySearch(StoreTransaction transaction, IndexCatalog catalog, Query place) {
    private static final int FEW = 128;

    /** With no more candidates than this, a further lookup costs more than it saves. */
    private static final int FEW_ENOUGH = 4;

    /** Returns the candidates at the place without listing it. Returns null if there are more than a few, or no index has the keys. */
    public @Nullable Collection<Entry> few(Probe probe) {
        Map<Long, Entry> found = combined(probe, text -> null, condition -> {
            Sql select = Sql.of(
                            "SELECT " + Entries.COLUMNS
                                    + ", CASE WHEN ? THEN 1 ELSE 0 END FROM xqrest_key k LEFT JOIN xqrest_document d ON d.id = k.document_id WHERE ?",
                            new SqlConditions(transaction.platform()).of(place),
                            condition)
                    .first(FEW);
            return transaction
                    .read(place, () -> {
                        Map<Long, Entry> here = new HashMap<>();
                        int rows = select.query(
                                        transaction.lookups(),
                                        (row, number) -> row.getInt(Entries.NEXT) == 0
                                                || here.put(row.getLong(5), Entries.of(row, 0)) == null)
                                .size();
                        return rows < FEW ? Optional.of(here) : Optional.<Map<Long, Entry>>empty();
                    })
                    .orElse(null);
        });
        return found == null ? null : found.values();
    }

    /** Returns the ids of the candidates at any place. Returns null if a lookup reaches {@code most} rows, or no index has the keys. */
    public @Nullable Set<Long> ids(Probe probe, long most) {
        Map<Long, Boolean> found = combined(probe, text -> asKeys(text.candidates(place)), condition -> {
            Sql select =
                    Sql.of("SELECT k.document_id FROM xqrest_key k WHERE ? FETCH FIRST ? ROWS ONLY", condition, most);
            long[] ids = transaction.read(place, () -> select.numbers(transaction.jdbc()), LongBuffer::wrap);
            return ids.length < most ? asKeys(ids) : null;
        });
        return found == null ? null : found.keySet();
    }

    private static @Nullable Map<Long, Boolean> asKeys(long @Nullable [] ids) {
        return ids == null
                ? null
                : LongStream.of(ids).boxed().collect(Collectors.toMap(id -> id, id -> true, (one, same) -> one));
    }

    private <T> @Nullable Map<Long, T> combined(
            Probe probe,
            Function<TextQuery, @Nullable Map<Long, T>> search,
            Function<Sql, @Nullable Map<Long, T>> lookUp) {
        if (probe instanceof Probe.Text text) {
            return search.apply((TextQuery) text.lookup().get());
        }
        if (probe instanceof Probe.Lookup lookup) {
            List<Sql> conditions = catalog.conditionsFor(lookup);
            return conditions == null ? null : union(conditions, lookUp);
        }
        if (probe instanceof Probe.Any any) {
            return union(any.parts(), part -> combined(part, search, lookUp));
        }
        Map<Long, T> common = null;
        for (Probe part : ((Probe.All) probe).parts()) {
            Map<Long, T> found = common != null && common.size() <= FEW_ENOUGH ? null : combined(part, search, lookUp);
            if (found != null && common != null) {
                found.keySet().retainAll(common.keySet());
            }
            common = found != null ? found : common;
        }
        return common;
    }

    private static <P, T> @Nullable Map<Long, T> union(List<P> parts, Function<P, @Nullable Map<Long, T>> lookUp) {
        Map<Long, T> all = new HashMap<>();
        for (P part : parts) {
            Map<Long, T> found = lookUp.apply(part);
            if (found == null) {
                return null;
            }
            all.putAll(found);
        }
        return all;
    }
}

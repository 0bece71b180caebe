package io.github.xqrest.store.collections;

import io.github.xqrest.engine.Values;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.collections.ListingCache.Key;
import io.github.xqrest.store.collections.ListingCache.Listing;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.query.Narrowing;
import io.github.xqrest.store.query.SqlConditions;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Lists the ids of the XML documents at a place, for one transaction. */
public record Listings(StoreTransaction transaction, ListingCache cache, CollectionVersions.View versions) {
    /** Writers may commit in another order than they got their ids. */
    private static final int IDS_TO_LOOK_BACK = 100;

    private static final int MOST_APPENDED = 2000;

    long[] ids(Key key) {
        return transaction.read(key.place(), () -> current(key).ids(), LongBuffer::wrap);
    }

    private Listing current(Key key) {
        long version = versions.of(key.place());
        Listing known = cache.get(key);
        if (known != null && known.version() == version) {
            return known;
        }
        Listing appended = known != null && key.byId() ? appended(key, known, version) : null;
        Listing fresh = appended != null ? appended : listed(key, version);
        if (!versions.hasChanges()) {
            cache.put(key, fresh);
        }
        return fresh;
    }

    /** Extends a cached listing by the new documents. Returns null if anything else has changed. */
    private @Nullable Listing appended(Key key, Listing known, long version) {
        long[] latest = Sql.of(
                        "SELECT CASE WHEN ? AND ? THEN d.id ELSE -d.id END FROM xqrest_document d WHERE d.id > ? ORDER BY d.id",
                        new SqlConditions(transaction.platform()).of(key.place()),
                        key.filter(),
                        known.highest() - IDS_TO_LOOK_BACK)
                .first(MOST_APPENDED)
                .numbers(transaction.lookups());
        long[] added = LongStream.of(latest)
                .filter(id -> id > 0 && Arrays.binarySearch(known.ids(), id) < 0)
                .toArray();
        long delta = LongStream.of(added).map(CollectionVersions::deltaOfNew).sum();
        if (added.length == 0 || known.version() + delta != version) {
            return null;
        }
        long[] ids = Arrays.copyOf(known.ids(), known.ids().length + added.length);
        System.arraycopy(added, 0, ids, known.ids().length, added.length);
        Arrays.sort(ids, Math.max(0, known.ids().length - MOST_APPENDED), ids.length);
        return new Listing(version, Math.abs(latest[latest.length - 1]), ids);
    }

    private Listing listed(Key key, long version) {
        Platform platform = transaction.platform();
        long highest = key.byId()
                ? Sql.of("SELECT COALESCE(max(id), 0) FROM xqrest_document").number(transaction.lookups())
                : 0;
        Query place = pruned(key.place());
        Sql order = key.byId() ? Sql.of("") : Sql.of(" ORDER BY ?", platform.byCodePoints(Sql.of("d.uri")));
        SqlConditions conditions = new SqlConditions(platform);
        Narrowing narrowing = inCollections(place)
                .filter(members -> !Narrowing.hasFewUris(place, conditions, transaction.lookups()))
                .map(Narrowing::to)
                .orElse(Narrowing.NONE);
        long[] ids = Sql.of("SELECT d.id ? AND ??", narrowing.from(conditions.of(place)), key.filter(), order)
                .numbers(transaction.jdbc());
        if (key.byId()) {
            Arrays.sort(ids);
        }
        return new Listing(version, highest, ids);
    }

    /** Selects the members of the collections that the place lies within. */
    private Optional<Sql> inCollections(Query place) {
        return place.required()
                .map(Query::alternatives)
                .filter(parts -> !parts.isEmpty() && parts.stream().allMatch(Query.InCollection.class::isInstance))
                .findFirst()
                .map(parts -> Values.each(parts, part -> ((Query.InCollection) part).name()))
                .map(names -> names.size() == 1
                        ? Sql.of("SELECT document_id FROM xqrest_collection WHERE name = ?", names.get(0))
                        : Sql.of(
                                "SELECT DISTINCT document_id FROM xqrest_collection WHERE ?",
                                transaction.platform().isAmong("name", names)));
    }

    /** Drops alternatives that match nothing. A name stands for a collection and a folder, and either alone can use its index. */
    public Query pruned(Query query) {
        if (query instanceof Query.And all) {
            return new Query.And(Values.each(all.parts(), this::pruned));
        }
        if (!(query instanceof Query.Or any)) {
            return query;
        }
        if (any.parts().size() == 2
                && any.parts().get(0) instanceof Query.InCollection collection
                && any.parts().get(1) instanceof Query.InDirectory folder) {
            if (!exists(collection, Sql.of("xqrest_collection WHERE name = ?", collection.name()))) {
                return folder;
            }
            Sql inFolder = new SqlConditions(transaction.platform()).of(folder);
            return exists(folder, Sql.of("xqrest_document d WHERE ?", inFolder)) ? query : collection;
        }
        if (any.parts().size() == 2
                && any.parts().get(0) instanceof Query.Or
                && any.parts().get(1) instanceof Query.HasUri document
                && !exists(document, Sql.of("xqrest_document WHERE uri = ?", document.uri()))) {
            return pruned(any.parts().get(0));
        }
        return any.parts().size() == 1
                ? pruned(any.parts().get(0))
                : new Query.Or(Values.each(any.parts(), this::pruned));
    }

    private boolean exists(Query place, Sql rows) {
        return transaction.read(
                place, () -> Sql.of("SELECT 1 FROM ?", rows).first(1).numbers(transaction.lookups()).length > 0);
    }
}

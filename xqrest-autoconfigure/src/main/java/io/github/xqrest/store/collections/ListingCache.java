package io.github.xqrest.store.collections;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.sql.Sql;
import org.jspecify.annotations.Nullable;

/** The listings that all transactions share. A listing is reused only while its place has the same version. */
public final class ListingCache {
    private final Cache<Key, Listing> cache = Caffeine.newBuilder()
            .maximumWeight(Runtime.getRuntime().maxMemory() / 32 / Long.BYTES)
            .executor(Runnable::run)
            .<Key, Listing>weigher((key, listing) ->
                    listing.ids().length + 64 * (int) key.place().flatten(true).count())
            .build();

    /** @param filter a further condition on {@code d}, whose result may change only with the version of the place */
    record Key(Query place, Sql filter, boolean byId) {}

    /** @param highest the highest id in the whole store at the time */
    @SuppressWarnings("ArrayRecordComponent")
    record Listing(long version, long highest, long[] ids) {}

    @Nullable
    Listing get(Key key) {
        return cache.getIfPresent(key);
    }

    void put(Key key, Listing listing) {
        cache.put(key, listing);
    }
}

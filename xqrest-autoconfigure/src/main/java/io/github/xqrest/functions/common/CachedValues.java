package io.github.xqrest.functions.common;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.SessionValue;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/** Puts the values of one engine into the {@link ValueCaches}, and takes them out. */
public final class CachedValues {
    private static final int MOST_RESTORED = 64;

    private final ValueCaches caches;
    private final Xml xml;

    /** The values that were read lately, so that a large one is not built again for each request. */
    private final Cache<SessionValue, GroundedValue> restored = Caffeine.newBuilder()
            .weakKeys()
            .maximumSize(MOST_RESTORED)
            .executor(Runnable::run)
            .build();

    public CachedValues(ValueCaches caches, Xml xml) {
        this.caches = caches;
        this.xml = xml;
    }

    /** Returns null if the cache has no such key. */
    public @Nullable GroundedValue get(String name, String key) {
        SessionValue copy = caches.named(name).get(key);
        if (copy == null) {
            return null;
        }
        GroundedValue value = restored.getIfPresent(copy);
        if (value == null) {
            value = Provenance.asData(copy.restore(xml));
            if (!isMutable(copy)) {
                restored.put(copy, value);
            }
        }
        return value;
    }

    private static boolean isMutable(SessionValue value) {
        return value.kind().equals("mutable-map") || value.parts().stream().anyMatch(CachedValues::isMutable);
    }

    public void put(String name, String key, GroundedValue value) {
        SessionValue copy;
        try {
            copy = SessionValue.of(value, xml);
        } catch (QueryException function) {
            throw QueryException.of("basex:store", "A function cannot be cached.");
        }
        caches.named(name).put(key, copy);
    }
}

package io.github.xqrest.functions.common;

import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.functions.SessionValue;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCache;

/**
 * The caches of the {@code cache:} modules, by name. They are the application's if it has a {@link CacheManager}, and otherwise share one
 * bounded cache in memory. They hold serializable copies, so they outlast a reload.
 */
public final class ValueCaches {
    /** Starts the name under which a CacheManager knows a cache. */
    private static final String PREFIX = "xquery";

    private static final int MOST_WITH_LIMITS = 100;
    private static final int MOST_NAMES = 10_000;
    private static final int BYTES_PER_PART = 96;

    private final Supplier<@Nullable CacheManager> manager;
    private final long bytes;
    private final Cache shared;
    private final Map<String, Limited> withLimits = new ConcurrentHashMap<>();
    private final Set<String> names = Collections.newSetFromMap(Caffeine.newBuilder()
            .maximumSize(MOST_NAMES)
            .<String, Boolean>build()
            .asMap());

    /**
     * The limits that code has given one cache.
     *
     * @param sinceAccess whether reading an entry starts its lifetime anew
     */
    public record Limits(long entries, @Nullable Duration lifetime, boolean sinceAccess) {}

    private record Limited(Limits limits, Cache cache) {}

    /** @param bytes about how much memory the shared cache may take, and so may each cache that has limits of its own */
    public ValueCaches(Supplier<@Nullable CacheManager> manager, long bytes) {
        this.manager = manager;
        this.bytes = bytes;
        this.shared = inMemory(new Limits(Long.MAX_VALUE, null, false));
    }

    /** An entry weighs at least its share of the memory, so that one bound limits both the number of entries and their size. */
    private Cache inMemory(Limits limits) {
        long share = Math.min(Integer.MAX_VALUE, bytes / limits.entries);
        Caffeine<Object, Object> builder = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(share > 0 ? share * limits.entries : bytes)
                .weigher((key, value) -> (int) Math.min(
                        Integer.MAX_VALUE,
                        Math.max(
                                share,
                                (long) Character.BYTES * key.toString().length() + sizeOf((SessionValue) value))));
        if (limits.lifetime != null) {
            builder = limits.sinceAccess
                    ? builder.expireAfterAccess(limits.lifetime)
                    : builder.expireAfterWrite(limits.lifetime);
        }
        return new ConcurrentMapCache(PREFIX, builder.build().asMap(), false);
    }

    private static long sizeOf(SessionValue value) {
        return BYTES_PER_PART
                + (long) Character.BYTES * value.text().length()
                + value.parts().stream().mapToLong(ValueCaches::sizeOf).sum();
    }

    /** Keeps a cache in memory from now on, whether or not there is a CacheManager. It starts empty unless it has these limits already. */
    public void limit(String name, Limits limits) {
        if (withLimits.size() >= MOST_WITH_LIMITS && !withLimits.containsKey(name)) {
            throw QueryException.of(
                    "xqrest:limit", "At most " + MOST_WITH_LIMITS + " caches can have limits of their own.");
        }
        withLimits.compute(
                name,
                (same, old) -> old != null && old.limits.equals(limits) ? old : new Limited(limits, inMemory(limits)));
    }

    /** Returns the names that this instance has put values under, or has created. */
    public List<String> names() {
        return Stream.concat(names.stream(), withLimits.keySet().stream())
                .distinct()
                .sorted()
                .toList();
    }

    /** Empties a cache, and forgets its name and its limits. */
    public void destroy(String name) {
        withLimits.remove(name);
        named(name).clear();
        names.remove(name);
    }

    public Named named(String name) {
        Limited own = withLimits.get(name);
        CacheManager theirs = own == null ? manager.get() : null;
        if (theirs == null) {
            return own == null ? new Named(name, shared, name + "\0") : new Named(name, own.cache, "");
        }
        String managed = name.isEmpty() ? PREFIX : PREFIX + "." + name;
        Cache cache = theirs.getCache(managed);
        if (cache == null) {
            throw QueryException.of(
                    "xqrest:cache", "The application's CacheManager has no cache named " + managed + ".");
        }
        return new Named(name, cache, "");
    }

    /** One cache, which may be the part of a larger one whose keys have a prefix. */
    public final class Named {
        private final String name;
        private final Cache cache;
        private final String prefix;

        private Named(String name, Cache cache, String prefix) {
            this.name = name;
            this.cache = cache;
            this.prefix = prefix;
        }

        public @Nullable SessionValue get(String key) {
            return cache.get(prefix + key, SessionValue.class);
        }

        public void put(String key, SessionValue value) {
            names.add(name);
            cache.put(prefix + key, value);
        }

        public void remove(String key) {
            cache.evictIfPresent(prefix + key);
        }

        /** Spring's caches cannot list their keys, so this works only for those in memory. */
        public List<String> keys() {
            Object store = cache.getNativeCache();
            if (!((store instanceof com.github.benmanes.caffeine.cache.Cache<?, ?> caffeine ? caffeine.asMap() : store)
                    instanceof Map<?, ?> entries)) {
                throw QueryException.of(
                        "xqrest:cache",
                        "The entries of the application's cache " + cache.getName() + " cannot be listed.");
            }
            return entries.keySet().stream()
                    .map(String::valueOf)
                    .filter(key -> key.startsWith(prefix))
                    .map(key -> key.substring(prefix.length()))
                    .sorted()
                    .toList();
        }

        public void clear() {
            if (prefix.isEmpty()) {
                cache.invalidate();
            } else {
                keys().forEach(this::remove);
            }
        }
    }
}

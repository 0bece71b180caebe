package io.github.xqrest.store.documents;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.StoredDocument;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The parsed documents that all transactions share. */
public final class TreeCache {
    /** A parsed tree takes about this many times the memory of its text. */
    private static final int TREE_FACTOR = 4;

    private static final int MISSES_REMEMBERED = 2039;
    private static final int SMALL = 8 << 10;

    private final Cache<String, Parsed> cache;

    /** The ids of recent cache misses. Access is not synchronized, because a lost entry costs only one more parse. */
    private final long[] missed = new long[MISSES_REMEMBERED];

    private volatile @Nullable Xml cachedFor;

    public TreeCache(long bytes) {
        this.cache = Caffeine.newBuilder()
                .maximumWeight(bytes)
                .recordStats()
                .executor(Runnable::run)
                .<String, Parsed>weigher((uri, parsed) -> parsed.weight())
                .build();
    }

    /** An entry is used only when the database still has the same revision, so it is never stale. */
    record Parsed(Entry entry, GroundedValue value, int size, Xml xml) {
        Parsed {
            if (value instanceof NodeInfo document) {
                Nodes.rank(document, entry.id(), entry.revision().hashCode());
                new DocumentHome.Stored(entry.uri(), entry.revision()).adopt(document);
            }
        }

        static Parsed of(StoredDocument stored, Xml xml) {
            Entry entry = stored.entry();
            Content content = stored.content();
            try {
                return new Parsed(entry, content.parse(entry.uri(), xml), content.bytes().length, xml);
            } catch (QueryException damaged) {
                // With the parser's error code, a damaged document would count as missing.
                throw damaged.code().hasURI(NamespaceUri.ERR)
                        ? QueryException.of(
                                "xqrest:unreadable",
                                "The stored document " + entry.uri() + " is damaged. " + damaged.description())
                        : damaged;
            }
        }

        int weight() {
            return (int) Math.min(Integer.MAX_VALUE, 1024 + (long) TREE_FACTOR * size);
        }
    }

    /** Returns the document if this engine has parsed this revision, and otherwise null. */
    @Nullable
    Parsed cached(Entry entry, Xml xml) {
        Parsed known = cache.getIfPresent(entry.uri());
        return isOf(known, entry, xml) ? known : null;
    }

    /** Looks without counting as a use of the cache. */
    boolean isCached(Entry entry, Xml xml) {
        return isOf(cache.policy().getIfPresentQuietly(entry.uri()), entry, xml);
    }

    private static boolean isOf(@Nullable Parsed known, Entry entry, Xml xml) {
        return known != null && known.entry.revision().equals(entry.revision()) && known.xml == xml;
    }

    /**
     * The admission policy: a full cache takes a small document only if it was missed recently too. Otherwise reads spread over a large
     * store would keep each tree just long enough for the garbage collector to have to copy it.
     */
    void offer(Parsed parsed) {
        long id = parsed.entry.id();
        int slot = (int) (id % missed.length);
        boolean wasMissed = missed[slot] == id;
        missed[slot] = id;
        Policy.Eviction<String, Parsed> room = cache.policy().eviction().orElseThrow();
        if (wasMissed
                || parsed.size > SMALL
                || cachedFor != parsed.xml
                || room.weightedSize().orElseThrow() + parsed.weight() <= room.getMaximum()) {
            keep(parsed);
        }
    }

    void keep(Parsed parsed) {
        if (cachedFor != parsed.xml) {
            // Trees of an engine that has been renewed would keep all its names in memory.
            cache.invalidateAll();
            cachedFor = parsed.xml;
        }
        cache.put(parsed.entry.uri(), parsed);
    }

    public Cache<String, ?> cache() {
        return cache;
    }
}

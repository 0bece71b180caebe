package io.github.xqrest.store.documents;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.paged.NodeTable;
import io.github.xqrest.engine.paged.PagedTree;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.StoredDocument;
import io.github.xqrest.store.local.TreeFiles;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The parsed documents that all transactions share. Behind the large ones are {@link TreeFiles}, which outlast this cache. */
public final class TreeCache {
    /** A parsed tree takes about this many times the memory of its text. */
    private static final int TREE_FACTOR = 4;

    /** A paged tree without a file of its own may lie in temporary files. They are bounded at this many times the cache. */
    private static final int TEMPORARY_FACTOR = 16;

    private static final int MISSES_REMEMBERED = 2039;
    private static final int SMALL = 8 << 10;

    private final Cache<String, Parsed> cache;
    private final TreeFiles files;

    /** The ids of recent cache misses. Access is not synchronized, because a lost entry costs only one more parse. */
    private final long[] missed = new long[MISSES_REMEMBERED];

    private volatile @Nullable Xml cachedFor;

    public TreeCache(long bytes, TreeFiles files) {
        this.files = files;
        this.cache = Caffeine.newBuilder()
                .maximumWeight(bytes)
                .recordStats()
                .executor(Runnable::run)
                .<String, Parsed>weigher((uri, parsed) -> parsed.weight())
                .build();
    }

    /**
     * An entry is used only when the database still has the same revision, so it is never stale.
     *
     * @param copy the file behind a paged tree, if it has one
     */
    record Parsed(Entry entry, GroundedValue value, long size, Xml xml, TreeFiles.@Nullable Copy copy) {
        Parsed {
            if (value instanceof NodeInfo document) {
                Nodes.rank(document, entry.id(), entry.revision().hashCode());
                new DocumentHome.Stored(entry.uri(), entry.revision()).adopt(document);
                DocumentHome.markStored(document, entry.revision());
            }
        }

        static Parsed of(StoredDocument stored, Xml xml) {
            Entry entry = stored.entry();
            Content content = stored.content();
            try {
                return new Parsed(
                        entry,
                        content.parse(entry.uri(), xml),
                        content.parsable().size(),
                        xml,
                        null);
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
            long ofTree = value instanceof NodeInfo node && node.getTreeInfo() instanceof PagedTree paged
                    ? paged.heapSize() + (copy == null ? size / TEMPORARY_FACTOR : 0)
                    : TREE_FACTOR * size;
            return (int) Math.min(Integer.MAX_VALUE, 1024 + ofTree);
        }
    }

    /** Returns the document if this engine has parsed this revision, or if there is a file of it. Otherwise returns null. */
    @Nullable
    Parsed cached(Entry entry, Xml xml) {
        Parsed known = cache.getIfPresent(entry.uri());
        if (known != null && isOf(known, entry, xml) && (known.copy == null || files.isIntact(known.copy, entry))) {
            return known;
        }
        TreeFiles.Copy copy = files.open(entry);
        if (copy == null) {
            return null;
        }
        Parsed opened = opened(copy, entry, xml);
        keep(opened);
        return opened;
    }

    /** Opens the file of a revision for another parser, without caching the tree. Returns null if there is no such file. */
    @Nullable
    GroundedValue uncached(Entry entry, Xml xml) {
        TreeFiles.Copy copy = files.open(entry);
        return copy == null ? null : opened(copy, entry, xml).value;
    }

    private static Parsed opened(TreeFiles.Copy copy, Entry entry, Xml xml) {
        return new Parsed(entry, xml.parser().openStored(copy.table(), entry.uri()), entry.size(), xml, copy);
    }

    /** Moves a paged tree to a file. Returns any other document as it is, and so a tree for which there is no room. */
    Parsed movedToFile(Parsed parsed) {
        NodeTable table = parsed.value instanceof NodeInfo document ? PagedTree.tableOf(document) : null;
        TreeFiles.Copy copy = table == null ? null : files.save(parsed.entry, table);
        return copy == null ? parsed : opened(copy, parsed.entry, parsed.xml);
    }

    void removeFile(long id) {
        files.remove(id);
    }

    /** Looks without counting as a use of the cache. */
    boolean isCached(Entry entry, Xml xml) {
        return isOf(cache.policy().getIfPresentQuietly(entry.uri()), entry, xml) || files.has(entry);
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
        Entry entry = parsed.entry;
        Runnable forget = () ->
                cache.asMap().computeIfPresent(entry.uri(), (uri, known) -> known.entry.equals(entry) ? null : known);
        if (parsed.copy == null || files.whenDropped(entry, forget)) {
            cache.put(entry.uri(), parsed);
        }
    }

    public Cache<String, ?> cache() {
        return cache;
    }
}

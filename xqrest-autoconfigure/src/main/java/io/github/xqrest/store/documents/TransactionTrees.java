package io.github.xqrest.store.documents;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.Profiler;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.KeyedLock;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.CheckedDocument;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.StoredDocument;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.local.TreeFiles;
import io.github.xqrest.store.sql.Sql;
import io.github.xqrest.work.DatabaseException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.TreeInfo;
import org.jspecify.annotations.Nullable;

/**
 * The parsed documents of one transaction. The most recently used are held strongly and the others weakly, so a revision gives the same
 * tree as long as the query holds any node of that tree.
 */
public final class TransactionTrees {
    private static final long KEPT_BYTES = Runtime.getRuntime().maxMemory() / 32;

    /** So many are held whatever their size, so that a loop over a few documents does not parse them again and again. */
    private static final int ALWAYS_KEPT = 4;

    private static final KeyedLock<String> PARSING = new KeyedLock<>();
    private static final Duration WAIT_FOR_PARSING = Duration.ofSeconds(15);

    private final StoreTransaction transaction;
    private final TreeCache shared;
    private final Xml xml;
    private final @Nullable Profiler profiler;
    private final SpillFile spillFile = new SpillFile();
    private final BeforeImages beforeImages = new BeforeImages(spillFile);
    private final Map<String, TreeCache.Parsed> recent = new LinkedHashMap<>(4, 0.75f, true);
    private @Nullable Cache<String, TreeInfo> evicted;
    private long keptBytes;

    /** The documents whose files are needless if the transaction commits, and those whose files are if it does not. */
    private final Set<Long> removed = new HashSet<>(0);

    private final Set<Long> written = new HashSet<>(0);

    public TransactionTrees(StoreTransaction transaction, TreeCache shared) {
        this.transaction = transaction;
        this.shared = shared;
        this.xml = transaction.xml();
        this.profiler = transaction.diagnostics().profiler();
    }

    /** Returns null if the document has to be fetched. */
    @Nullable
    GroundedValue known(Entry entry) {
        TreeCache.Parsed own = recent.get(entry.revision());
        if (own != null) {
            return own.value();
        }
        TreeInfo held = evicted == null ? null : evicted.getIfPresent(entry.revision());
        if (held != null) {
            return held.getRootNode();
        }
        TreeCache.Parsed parsed = beforeImages.has(entry) ? beforeImages.get(entry, xml) : shared.cached(entry, xml);
        return parsed == null ? null : keep(parsed);
    }

    boolean needsFetching(Entry entry) {
        return !recent.containsKey(entry.revision()) && !beforeImages.has(entry) && !shared.isCached(entry, xml);
    }

    GroundedValue get(Entry entry) {
        GroundedValue known = known(entry);
        if (known != null || entry.size() <= ContentRows.BYTES_AT_ONCE) {
            return known != null ? known : parse(fetch(List.of(entry)).get(0));
        }
        // Requests that need the same very large document wait for the first of them to parse it.
        Runnable unlock = PARSING.tryLock(entry.revision(), WAIT_FOR_PARSING);
        try {
            Watchdog.unwindIfStopped();
            return requireNonNullElseGet(
                    known(entry), () -> parse(fetch(List.of(entry)).get(0)));
        } finally {
            if (unlock != null) {
                unlock.run();
            }
        }
    }

    /** Fetches the content in one statement. The entries have been read in this transaction, so the documents cannot have changed. */
    List<StoredDocument> fetch(List<Entry> entries) {
        List<Long> ids = Values.each(entries, Entry::id);
        List<StoredDocument> found = transaction.execute(
                () -> ContentRows.fetch(ContentRows.exactly(ids), transaction.platform(), transaction.lookups()));
        if (found.size() != entries.size()
                || Entries.digest(Values.each(found, StoredDocument::entry)) != Entries.digest(entries)) {
            throw transaction.fail(DatabaseException.staleRead());
        }
        return found;
    }

    GroundedValue parse(StoredDocument stored) {
        TreeCache.Parsed parsed = shared.movedToFile(TreeCache.Parsed.of(stored, xml));
        shared.offer(parsed);
        if (profiler != null) {
            profiler.noteParsed();
        }
        return keep(parsed);
    }

    private GroundedValue keep(TreeCache.Parsed parsed) {
        if (profiler != null) {
            profiler.noteDocument(parsed.entry().id());
        }
        recent.put(parsed.entry().revision(), parsed);
        keptBytes += parsed.weight();
        while (keptBytes > KEPT_BYTES && recent.size() > ALWAYS_KEPT) {
            TreeCache.Parsed oldest =
                    requireNonNull(recent.remove(recent.keySet().iterator().next()));
            keptBytes -= oldest.weight();
            if (oldest.value() instanceof NodeInfo document) {
                evicted = requireNonNullElseGet(
                        evicted,
                        () -> Caffeine.newBuilder()
                                .weakValues()
                                .executor(Runnable::run)
                                .<String, TreeInfo>build());
                evicted.put(oldest.entry().revision(), document.getTreeInfo());
            }
        }
        return parsed.value();
    }

    /** Shares a document that has just been stored, and so has been parsed already. */
    void noteWritten(Entry entry, CheckedDocument document) {
        TreeCache.Parsed parsed = shared.movedToFile(new TreeCache.Parsed(
                entry, document.value(), document.content().parsable().size(), xml, null));
        shared.keep(parsed);
        if (parsed.copy() != null) {
            removed.remove(entry.id());
            written.add(entry.id());
        }
    }

    /** Notes that a revision has been deleted or is about to be replaced, so that its text does not stay on the disk. */
    void noteRemoved(Entry entry) {
        if (TreeFiles.covers(entry)) {
            removed.add(entry.id());
        }
    }

    /** Saves the versions that are about to be overwritten. */
    public void saveBeforeImages(List<Entry> entries) {
        List<Entry> unread = new ArrayList<>();
        for (Entry entry : entries) {
            TreeCache.Parsed parsed = recent.get(entry.revision());
            if (parsed == null || !beforeImages.keepIfRoom(parsed)) {
                unread.add(entry);
            }
        }
        forEachStored(unread, beforeImages::keep);
    }

    /** Fetches the content of entries that this transaction has read, a few megabytes at a time, and hands it over in their order. */
    public void forEachStored(List<Entry> entries, Consumer<StoredDocument> action) {
        List<Entry> batch = new ArrayList<>();
        long bytes = 0;
        for (int at = 0; at < entries.size(); at++) {
            batch.add(entries.get(at));
            bytes += entries.get(at).size();
            if (batch.size() == Sql.MAX_ARRAY_SIZE || bytes > ContentRows.BYTES_AT_ONCE || at == entries.size() - 1) {
                Map<Long, StoredDocument> byId = fetch(batch).stream()
                        .collect(Collectors.toMap(stored -> stored.entry().id(), stored -> stored));
                for (Entry entry : batch) {
                    Watchdog.unwindIfStopped();
                    action.accept(requireNonNull(byId.remove(entry.id())));
                }
                batch.clear();
                bytes = 0;
            }
        }
    }

    /** Whether the query may hold a node of this revision. */
    public boolean isInUse(Entry entry) {
        return recent.containsKey(entry.revision())
                || (evicted != null && evicted.getIfPresent(entry.revision()) != null);
    }

    SpillFile spillFile() {
        return spillFile;
    }

    public void end(boolean committed) {
        (committed ? removed : written).forEach(shared::removeFile);
        spillFile.closeSoon();
    }
}

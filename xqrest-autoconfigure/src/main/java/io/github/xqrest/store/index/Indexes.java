package io.github.xqrest.store.index;

import io.github.xqrest.engine.Values;
import io.github.xqrest.store.isolation.LockPlan;
import io.github.xqrest.store.isolation.MaintenanceTransactions;
import io.github.xqrest.store.sql.BackgroundMaintenance;
import io.github.xqrest.store.sql.Platform;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.BiConsumer;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * Keeps track of the store's indexes, and builds and deletes them online. Once the {@link IndexRegistrar} has entered an index, the earlier
 * documents are backfilled in steps that any instance can resume.
 */
public final class Indexes {
    private static final Logger log = LoggerFactory.getLogger(Indexes.class);
    private static final Duration LOCK_TIMEOUT = Duration.ofMillis(200);

    private static final int LARGEST_STEP = 2000;

    private final JdbcTemplate jdbc;
    private final BackgroundMaintenance maintenance;
    private final MaintenanceTransactions steps;
    private final Feed feed;
    private final Runnable wordsWanted;
    private final boolean used;
    private final IndexRegistrar registrar;
    private volatile IndexCatalog known = IndexCatalog.EMPTY;
    private volatile @Nullable IndexWriter writer;

    private int stepSize = LARGEST_STEP;

    /** Supplies the stored documents for the backfill. */
    public interface Feed {
        /** Returns the URIs of the first documents in a range of ids, as many as fit in one step. */
        NavigableMap<Long, String> next(long from, long to, int most);

        /** Parses those of the documents that still exist. */
        void parse(List<Long> ids, BiConsumer<Long, GroundedValue> action, Platform platform);
    }

    /**
     * @param wordsWanted has this instance build its index of words
     * @param used whether queries may use indexes. Existing indexes are maintained either way, for other instances
     */
    public Indexes(
            JdbcTemplate jdbc,
            BackgroundMaintenance maintenance,
            MaintenanceTransactions steps,
            Feed feed,
            Runnable wordsWanted,
            boolean used) {
        this.jdbc = jdbc;
        this.maintenance = maintenance;
        this.steps = steps;
        this.feed = feed;
        this.used = used;
        this.registrar = new IndexRegistrar(jdbc, maintenance, steps);
        this.wordsWanted = wordsWanted;
        maintenance.add(this::step);
    }

    boolean areUsed() {
        return used;
    }

    /** Returns the catalog as the thread's transaction sees it. It is read again only if its version has changed. */
    public IndexCatalog current() {
        IndexCatalog cached = known;
        return cached.version().equals(IndexCatalog.readVersion(jdbc)) ? cached : refresh();
    }

    private IndexCatalog refresh() {
        IndexCatalog catalog = IndexCatalog.read(jdbc);
        known = catalog;
        return catalog;
    }

    /** Has indexes built in the background, and returns at once. */
    public void request(Collection<? extends Index> indexes, IndexRegistrar.Need need) {
        boolean missing = false;
        for (Index index : used ? indexes : List.<Index>of()) {
            missing |= registrar.request(index, need, known);
            if (index.equals(Index.WORDS)) {
                wordsWanted.run();
            }
        }
        if (missing) {
            maintenance.wake();
        }
    }

    /** Has the indexes with a name dropped in the background, and returns whether there are any. */
    public boolean drop(String name) {
        List<Index> named = current().indexes().keySet().stream()
                .filter(index -> index.toString().equals(name))
                .toList();
        named.forEach(registrar::requestDrop);
        maintenance.wake();
        return !named.isEmpty();
    }

    /** Returns a writer for all indexes. The caller must hold its locks, which keep indexes from being registered or dropped. */
    public IndexWriter writer() {
        IndexCatalog catalog = current();
        IndexWriter last = writer;
        if (last == null || !last.version().equals(catalog.version())) {
            last = new IndexWriter(catalog);
            writer = last;
        }
        return last;
    }

    private boolean step(Platform platform) {
        IndexCatalog catalog = current();
        if (registrar.step(catalog, platform)) {
            return true;
        }
        if (used ? !catalog.hasWorkLeft() : catalog.dropped().isEmpty()) {
            return false;
        }
        boolean done = steps.attempt(
                platform, locks -> locks.take(LOCK_TIMEOUT, LockPlan::maintenance) && advance(locks, platform));
        stepSize = done ? Math.min(LARGEST_STEP, stepSize * 2) : Math.max(1, stepSize / 4);
        return true;
    }

    private boolean advance(MaintenanceTransactions.Locks locks, Platform platform) {
        IndexCatalog catalog = IndexCatalog.read(jdbc);
        int most = Math.min(stepSize, locks.capacity() - 1);
        return catalog.dropped().entrySet().stream()
                .findFirst()
                .map(dropped -> new DroppedIndexRows(dropped.getKey(), dropped.getValue(), jdbc)
                        .step(locks, LOCK_TIMEOUT, most))
                .orElseGet(() -> backfill(catalog, locks, most, platform));
    }

    /** Adds some documents to the indexes that have come furthest. */
    private boolean backfill(IndexCatalog catalog, MaintenanceTransactions.Locks locks, int most, Platform platform) {
        Map<Index, IndexCatalog.State> building = new HashMap<>(catalog.indexes());
        building.values().removeIf(IndexCatalog.State::isReady);
        long from = building.values().stream()
                .mapToLong(IndexCatalog.State::next)
                .max()
                .orElse(0);
        building.values().removeIf(state -> state.next() < from);
        long last = building.values().stream()
                .mapToLong(IndexCatalog.State::last)
                .max()
                .orElse(-1);
        NavigableMap<Long, String> documents = feed.next(from, last, most);
        if (!locks.take(LOCK_TIMEOUT, plan -> documents.values().forEach(uri -> plan.readDocument(uri, false)))) {
            return false;
        }
        IndexWriter adding = new IndexWriter(new IndexCatalog(building, Map.of(), catalog.version()));
        feed.parse(List.copyOf(documents.keySet()), (id, value) -> adding.write(id, value, false, jdbc), platform);
        long next = (documents.isEmpty() ? last : documents.lastKey()) + 1;
        building.forEach((index, state) -> {
            jdbc.update("UPDATE xqrest_index SET next_document = ? WHERE id = ?", next, state.number());
            if (next > state.last()) {
                log.info("The index on {} is built.", Values.oneLine(index.toString()));
            }
        });
        return true;
    }
}

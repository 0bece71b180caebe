package io.github.xqrest.store.index;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Values;
import io.github.xqrest.store.isolation.LockPlan;
import io.github.xqrest.store.isolation.MaintenanceTransactions;
import io.github.xqrest.store.sql.BackgroundMaintenance;
import io.github.xqrest.store.sql.H2Platform;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * Keeps track of the store's indexes, and builds requested ones online. An index is registered under an exclusive lock on the store, so
 * every later writer maintains it. The earlier documents are then backfilled in steps that any instance can resume.
 */
public final class Indexes {
    private static final Logger log = LoggerFactory.getLogger(Indexes.class);
    private static final Duration LOCK_TIMEOUT = Duration.ofMillis(200);
    private static final Duration LONGEST_LOCK_TIMEOUT = Duration.ofSeconds(5);
    private static final int LARGEST_STEP = 2000;

    private final JdbcTemplate jdbc;
    private final BackgroundMaintenance maintenance;
    private final MaintenanceTransactions steps;
    private final Feed feed;
    private final WordSegments segments;
    private final boolean used;
    private final Set<Index> wanted = ConcurrentHashMap.newKeySet();
    private volatile @Nullable IndexCatalog known;
    private volatile @Nullable IndexWriter writer;
    private Duration timeoutForWriters = LOCK_TIMEOUT;
    private int stepSize = LARGEST_STEP;

    /** Supplies the stored documents for the backfill. */
    public interface Feed {
        /** Returns the URIs of the first documents in a range of ids, as many as fit in one step. */
        NavigableMap<Long, String> next(long from, long to, int most);

        /** Parses those of the documents that still exist. */
        void parse(List<Long> ids, BiConsumer<Long, GroundedValue> action, Platform platform);
    }

    /** @param used whether queries may use indexes. Existing indexes are maintained either way, for other instances. */
    public Indexes(
            JdbcTemplate jdbc,
            BackgroundMaintenance maintenance,
            MaintenanceTransactions steps,
            Feed feed,
            boolean used) {
        this.jdbc = jdbc;
        this.maintenance = maintenance;
        this.steps = steps;
        this.feed = feed;
        this.used = used;
        // The segments add their job first, so that it still runs if a document makes the backfill fail.
        this.segments = new WordSegments(jdbc, maintenance, steps);
        maintenance.add(this::step);
    }

    public WordTable words(Platform platform, JdbcTemplate within) {
        return platform instanceof H2Platform ? new H2WordTable(segments, within) : new PostgresWordTable(within);
    }

    public void afterCommit() {
        segments.afterCommit();
    }

    /** Returns the catalog that a transaction may rely on if it begins after this call. */
    public IndexCatalog known() {
        IndexCatalog catalog = used ? known : IndexCatalog.EMPTY;
        if (catalog == null) {
            catalog = refresh();
            maintenance.wake();
        }
        return catalog;
    }

    public IndexCatalog refresh() {
        IndexCatalog catalog = IndexCatalog.read(jdbc);
        known = catalog;
        return catalog;
    }

    /** Has indexes built in the background, and returns at once. */
    public void request(Collection<? extends Index> indexes) {
        IndexCatalog catalog = requireNonNullElse(known, IndexCatalog.EMPTY);
        List<? extends Index> missing = indexes.stream()
                .filter(index -> used
                        && !catalog.isReady(index)
                        && (catalog.highestNumber() < IndexCatalog.MOST
                                || catalog.indexes().containsKey(index)))
                .toList();
        if (!missing.isEmpty()) {
            wanted.addAll(missing);
            maintenance.wake();
        }
    }

    /** Returns a writer for all indexes. The caller must hold its locks, which keep new indexes from being registered. */
    public IndexWriter writer(Platform platform) {
        IndexWriter last = writer;
        if (last == null
                || last.highestNumber()
                        != Sql.of("SELECT COALESCE(max(id), 0) FROM xqrest_index")
                                .number(jdbc)) {
            last = new IndexWriter(IndexCatalog.read(jdbc), words(platform, jdbc));
            writer = last;
        }
        return last;
    }

    private boolean step(Platform platform) {
        if (!used) {
            return false;
        }
        IndexCatalog catalog = refresh();
        wanted.removeAll(catalog.indexes().keySet());
        if (!wanted.isEmpty()) {
            register(List.copyOf(wanted), platform);
            return true;
        }
        if (catalog.indexes().values().stream().allMatch(IndexCatalog.State::isReady)) {
            return false;
        }
        boolean done = steps.attempt(
                platform, locks -> locks.take(LOCK_TIMEOUT, LockPlan::maintenance) && backfill(locks, platform));
        stepSize = done ? Math.min(LARGEST_STEP, stepSize * 2) : Math.max(1, stepSize / 4);
        return true;
    }

    /** Registers indexes. Writers queue behind the request for the store's lock, so the first waits are short. */
    private void register(List<Index> indexes, Platform platform) {
        boolean done = steps.attempt(platform, locks -> {
            if (!locks.take(timeoutForWriters, LockPlan::writeEverything)) {
                return false;
            }
            IndexCatalog catalog = IndexCatalog.read(jdbc);
            int number = catalog.highestNumber();
            for (Index index : indexes) {
                if (number == IndexCatalog.MOST) {
                    log.warn(
                            "The store has {} indexes, and no room for one on {}.",
                            number,
                            Values.oneLine(index.toString()));
                } else if (!catalog.indexes().containsKey(index)) {
                    IndexCatalog.insert(index, ++number, jdbc);
                }
            }
            return true;
        });
        if (done) {
            indexes.forEach(wanted::remove);
            timeoutForWriters = LOCK_TIMEOUT;
        } else {
            maintenance.pause(timeoutForWriters);
            timeoutForWriters = Collections.min(List.of(LONGEST_LOCK_TIMEOUT, timeoutForWriters.multipliedBy(2)));
        }
    }

    /** Adds some documents to the indexes that have come furthest. */
    private boolean backfill(MaintenanceTransactions.Locks locks, Platform platform) {
        Map<Index, IndexCatalog.State> building =
                new HashMap<>(IndexCatalog.read(jdbc).indexes());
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
        NavigableMap<Long, String> documents = feed.next(from, last, Math.min(stepSize, locks.capacity() - 1));
        if (!locks.take(LOCK_TIMEOUT, plan -> documents.values().forEach(uri -> plan.readDocument(uri, false)))) {
            return false;
        }
        IndexWriter adding = new IndexWriter(new IndexCatalog(building), words(platform, jdbc));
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

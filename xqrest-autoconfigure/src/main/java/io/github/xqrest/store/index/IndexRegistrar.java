package io.github.xqrest.store.index;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Values;
import io.github.xqrest.store.isolation.LockPlan;
import io.github.xqrest.store.isolation.MaintenanceTransactions;
import io.github.xqrest.store.sql.BackgroundMaintenance;
import io.github.xqrest.store.sql.Platform;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * Enters requested indexes into the catalog, and drops those that are unwanted. It does so under an exclusive lock on the store, so every
 * later writer maintains a new index, and no writer still uses a dropped one. The numbers of indexes are limited: evaluated code gets none
 * once half are taken, and the application's own code may displace what it has not asked for.
 */
public final class IndexRegistrar {
    private static final Logger log = LoggerFactory.getLogger(IndexRegistrar.class);
    private static final Duration LOCK_TIMEOUT = Duration.ofMillis(200);
    private static final Duration LONGEST_LOCK_TIMEOUT = Duration.ofSeconds(5);
    private static final int MOST_FOR_EVALUATED = (IndexCatalog.MOST + 1) / 2;

    private final JdbcTemplate jdbc;
    private final BackgroundMaintenance maintenance;
    private final MaintenanceTransactions steps;
    private final Map<Index, Need> wanted = new ConcurrentHashMap<>();
    private final Set<Index> unwanted = ConcurrentHashMap.newKeySet();

    /** The strongest need that the application's own code has shown for each index. */
    private final Map<Index, Need> needs = new ConcurrentHashMap<>();

    private final Set<Need> refused = ConcurrentHashMap.newKeySet();
    private Duration timeoutForWriters = LOCK_TIMEOUT;

    /** Who asks for an index, with the weakest claim first. */
    public enum Need {
        EVALUATED,
        AT_RUN_TIME,
        AT_LOAD
    }

    IndexRegistrar(JdbcTemplate jdbc, BackgroundMaintenance maintenance, MaintenanceTransactions steps) {
        this.jdbc = jdbc;
        this.maintenance = maintenance;
        this.steps = steps;
    }

    private static Need stronger(Need one, Need other) {
        return one.compareTo(other) >= 0 ? one : other;
    }

    /** Returns whether the background has anything to do for the index. */
    boolean request(Index index, Need need, IndexCatalog known) {
        boolean exists = known.indexes().containsKey(index);
        if (!exists
                && !hasRoom(need, known.indexes().size())
                && displaceable(need, known).isEmpty()) {
            warnOfNoRoom(index, need);
            return false;
        }
        if (need != Need.EVALUATED) {
            needs.merge(index, need, IndexRegistrar::stronger);
        }
        if (!exists) {
            wanted.merge(index, need, IndexRegistrar::stronger);
        }
        return !known.isReady(index);
    }

    void requestDrop(Index index) {
        wanted.remove(index);
        needs.remove(index);
        unwanted.add(index);
    }

    private static boolean hasRoom(Need need, int indexes) {
        return indexes < (need == Need.EVALUATED ? MOST_FOR_EVALUATED : IndexCatalog.MOST);
    }

    /** Returns the indexes that have a weaker claim, the weakest first, and of those the one with the highest number. */
    private List<Index> displaceable(Need need, IndexCatalog catalog) {
        List<Index> indexes = new ArrayList<>(catalog.indexes().keySet());
        Map<Index, Need> claims = Map.copyOf(needs);
        indexes.removeIf(index -> claims.getOrDefault(index, Need.EVALUATED).compareTo(need) >= 0);
        Collections.reverse(indexes);
        indexes.sort(Comparator.comparing(index -> claims.getOrDefault(index, Need.EVALUATED)));
        return indexes;
    }

    private void warnOfNoRoom(Index index, Need need) {
        if (refused.add(need)) {
            log.warn(
                    "The store has no room for more indexes of {} code, such as one on {}. Such queries read every document."
                            + " xqrest:indexes() lists the indexes, and xqrest:drop-index() drops one.",
                    need == Need.EVALUATED ? "evaluated" : "the application's",
                    Values.oneLine(index.toString()));
        }
    }

    /** Changes the catalog if that is needed and possible, and returns whether it has tried to. */
    boolean step(IndexCatalog known, Platform platform) {
        wanted.keySet().removeAll(known.indexes().keySet());
        unwanted.retainAll(known.indexes().keySet());
        // The rows of dropped indexes go first, which frees their numbers and names.
        if (unwanted.isEmpty() && (wanted.isEmpty() || !known.dropped().isEmpty())) {
            return false;
        }
        List<Index> drops = List.copyOf(unwanted);
        // Writers queue behind the request for the store's lock, so the first waits are short.
        boolean done = steps.attempt(
                platform, locks -> locks.take(timeoutForWriters, LockPlan::writeEverything) && change(drops));
        if (done) {
            drops.forEach(unwanted::remove);
            timeoutForWriters = LOCK_TIMEOUT;
        } else {
            maintenance.pause(timeoutForWriters);
            timeoutForWriters = Collections.min(List.of(LONGEST_LOCK_TIMEOUT, timeoutForWriters.multipliedBy(2)));
        }
        return true;
    }

    private boolean change(List<Index> drops) {
        IndexCatalog catalog = IndexCatalog.read(jdbc);
        if (!drops.isEmpty() || !catalog.dropped().isEmpty()) {
            drops.stream().filter(catalog.indexes()::containsKey).forEach(index -> drop(index, catalog));
            return true;
        }
        PrimitiveIterator.OfInt free = catalog.freeNumbers().iterator();
        int count = catalog.indexes().size();
        Set<Index> displaced = new HashSet<>(0);
        List<Map.Entry<Index, Need>> requests =
                new ArrayList<>(Map.copyOf(wanted).entrySet());
        requests.removeIf(request -> catalog.indexes().containsKey(request.getKey()));
        requests.sort(Map.Entry.<Index, Need>comparingByValue().reversed());
        for (Map.Entry<Index, Need> request : requests) {
            if (hasRoom(request.getValue(), count)) {
                count++;
                IndexCatalog.insert(request.getKey(), free.nextInt(), jdbc);
                continue;
            }
            displaceable(request.getValue(), catalog).stream()
                    .filter(displaced::add)
                    .findFirst()
                    .ifPresentOrElse(other -> drop(other, catalog), () -> {
                        warnOfNoRoom(request.getKey(), request.getValue());
                        wanted.remove(request.getKey());
                        needs.remove(request.getKey());
                    });
        }
        return true;
    }

    private void drop(Index index, IndexCatalog catalog) {
        IndexCatalog.drop(index, requireNonNull(catalog.indexes().get(index)), jdbc);
        log.info("The index on {} is dropped.", Values.oneLine(index.toString()));
    }
}

package io.github.xqrest.store.collections;

import io.github.xqrest.engine.Values;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.documents.WriteSet;
import io.github.xqrest.store.isolation.LockPlan;
import io.github.xqrest.store.isolation.MaintenanceTransactions;
import io.github.xqrest.store.query.SqlConditions;
import io.github.xqrest.store.sql.BackgroundMaintenance;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * Keeps a version for each top folder and collection, which validates cached listings. The version changes whenever an XML document enters
 * or leaves the place, or gets another root element. It is the sum of delta rows that writers insert, so no writer waits for another. A
 * background job merges the rows.
 */
public final class CollectionVersions {
    private static final int ROWS_BEFORE_MERGING = 32;

    /**
     * Counts in the version of every place. It takes over the rows of places that have become empty, whose versions so stay as they were.
     * Its name sorts after those of the folders.
     */
    private static final String VACATED = "G";

    /** Moving rows changes the versions of all other places, so it waits until this many places are empty. */
    private static final int PLACES_BEFORE_VACATING = 16;

    private static final Duration LOCK_TIMEOUT = Duration.ofMillis(200);

    private final JdbcTemplate jdbc;
    private final BackgroundMaintenance maintenance;
    private final MaintenanceTransactions steps;
    private final Set<String> unmerged = ConcurrentHashMap.newKeySet();
    private final AtomicInteger rows = new AtomicInteger();
    private final Set<String> vacant = new HashSet<>();

    /** The last place that the sweep for rows from before the start has passed, or null when it is done. */
    private @Nullable String swept = "C";

    public CollectionVersions(JdbcTemplate jdbc, BackgroundMaintenance maintenance, MaintenanceTransactions steps) {
        this.jdbc = jdbc;
        this.maintenance = maintenance;
        this.steps = steps;
        maintenance.add(this::mergeDeltas);
    }

    /** Returns the delta of a new document. Any other change has a random delta, so a sum shows whether documents were only added. */
    static long deltaOfNew(long id) {
        return new SplittableRandom(id).nextLong();
    }

    private static String ofFolder(String uri) {
        return "F" + uri.substring(0, Math.max(0, uri.indexOf('/', 1)));
    }

    private static Set<String> placesOf(WriteSet.@Nullable Version version) {
        return version == null || version.entry().kind() != Content.Kind.XML
                ? Set.of()
                : Stream.concat(
                                Stream.of(ofFolder(version.entry().uri())),
                                version.collections().stream().map(name -> "C" + name))
                        .collect(Collectors.toSet());
    }

    /**
     * Returns places of which at least one gets a new version whenever the matches change, or null for all places. A document keeps its
     * URI, so an existing document can become a match only by joining a collection.
     */
    private static @Nullable List<String> placesOf(Query query) {
        List<String> around = around(query);
        return around == null
                ? null
                : Stream.concat(
                                around.stream(),
                                query.flatten(false)
                                        .filter(Query.InCollection.class::isInstance)
                                        .map(part -> "C" + ((Query.InCollection) part).name()))
                        .distinct()
                        .toList();
    }

    /** Returns places that together hold all matches, or null for all folders. */
    private static @Nullable List<String> around(Query query) {
        if (query instanceof Query.And all) {
            return all.parts().stream()
                    .map(CollectionVersions::around)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
        }
        if (query instanceof Query.Or any) {
            List<List<String>> each = any.parts().stream()
                    .map(CollectionVersions::around)
                    .filter(Objects::nonNull)
                    .toList();
            return each.size() < any.parts().size()
                    ? null
                    : each.stream().flatMap(List::stream).toList();
        }
        if (query instanceof Query.InDirectory folder) {
            return folder.prefix().indexOf('/', 1) < 0 ? null : List.of(ofFolder(folder.prefix()));
        }
        return query instanceof Query.InCollection collection
                ? List.of("C" + collection.name())
                : query instanceof Query.HasUri document ? List.of(ofFolder(document.uri())) : null;
    }

    /** The versions as one transaction sees and changes them. */
    public final class View {
        private final Map<String, Long> deltas = new HashMap<>(0);

        public void note(WriteSet.Change change, boolean newRoot) {
            Set<String> before = placesOf(change.before());
            Set<String> after = placesOf(change.after());
            Stream.concat(before.stream(), after.stream())
                    .distinct()
                    .filter(place -> newRoot || before.contains(place) != after.contains(place))
                    .forEach(place -> deltas.merge(
                            place,
                            change.before() == null
                                    ? deltaOfNew(change.id())
                                    : ThreadLocalRandom.current().nextLong(),
                            Long::sum));
        }

        boolean hasChanges() {
            return !deltas.isEmpty();
        }

        long of(Query place) {
            List<String> known = placesOf(place);
            // With hundreds of parameters, the sum of everything is cheaper.
            List<String> places = known != null && known.size() > Sql.MAX_ARRAY_SIZE ? null : known;

            boolean collectionsToo = place.flatten(false).anyMatch(Query.InCollection.class::isInstance);
            Sql condition = places != null
                    ? Sql.of(
                            "place IN ?",
                            Sql.join(
                                    ", ",
                                    Stream.concat(places.stream(), Stream.of(VACATED))
                                            .map(one -> Sql.of("?", one))
                                            .toList(),
                                    Sql.FALSE))
                    : collectionsToo ? Sql.TRUE : Sql.of("place >= 'F'");
            long stored = LongStream.of(Sql.of("SELECT stamp FROM xqrest_change WHERE ?", condition)
                            .numbers(jdbc))
                    .sum();
            return stored
                    + deltas.entrySet().stream()
                            .filter(own -> places != null
                                    ? places.contains(own.getKey())
                                    : collectionsToo || own.getKey().startsWith("F"))
                            .mapToLong(Map.Entry::getValue)
                            .sum();
        }

        public void write() {
            insert(deltas);
        }

        /** @param droppedDatabase whether to tidy up now, because a place is known to be empty */
        public void ended(boolean droppedDatabase) {
            unmerged.addAll(deltas.keySet());
            int weight = droppedDatabase ? ROWS_BEFORE_MERGING : deltas.size();
            if (weight > 0 && rows.addAndGet(weight) >= ROWS_BEFORE_MERGING) {
                maintenance.wake();
            }
        }
    }

    private void insert(Map<String, Long> versions) {
        Sql.batch(
                "INSERT INTO xqrest_change (place, stamp) VALUES (?, ?)",
                Values.each(versions.entrySet(), version -> new Object[] {version.getKey(), version.getValue()}),
                jdbc);
    }

    private boolean mergeDeltas(Platform platform) {
        if (rows.get() < ROWS_BEFORE_MERGING) {
            return false;
        }
        rows.set(0);
        if (swept != null && unmerged.size() < Sql.MAX_ARRAY_SIZE) {
            List<String> old = Sql.of(
                            "SELECT DISTINCT place FROM xqrest_change WHERE place > ? AND place < ? ORDER BY place",
                            swept,
                            VACATED)
                    .first(Sql.MAX_ARRAY_SIZE)
                    .strings(jdbc);
            unmerged.addAll(old);
            swept = old.size() < Sql.MAX_ARRAY_SIZE ? null : old.get(old.size() - 1);
        }
        List<String> places = unmerged.stream().limit(Sql.MAX_ARRAY_SIZE).toList();
        places.forEach(unmerged::remove);
        if (!steps.attempt(
                platform, locks -> locks.take(LOCK_TIMEOUT, LockPlan::maintenance) && merge(places, platform))) {
            unmerged.addAll(places);
            return false;
        }
        boolean more = swept != null || (places.size() == Sql.MAX_ARRAY_SIZE && !unmerged.isEmpty());
        rows.addAndGet(more ? ROWS_BEFORE_MERGING : 0);
        return more;
    }

    /** A place may be filled again meanwhile. That is harmless, because moving its rows does not change its version. */
    private boolean merge(List<String> places, Platform platform) {
        places.forEach(vacant::remove);
        places.stream().filter(place -> isEmpty(place, platform)).forEach(vacant::add);
        Set<String> empty = vacant.size() < PLACES_BEFORE_VACATING ? Set.of() : Set.copyOf(vacant);
        vacant.removeAll(empty);
        List<String> merged = empty.isEmpty()
                ? places
                : Stream.of(places, empty, Set.of(VACATED))
                        .flatMap(Collection::stream)
                        .distinct()
                        .toList();
        Map<String, Long> sums = new HashMap<>();
        List<Object[]> ids = Sql.of(
                        "SELECT id, place, stamp FROM xqrest_change WHERE ?", platform.isAmong("place", merged))
                .query(jdbc, (row, number) -> {
                    sums.merge(
                            empty.contains(row.getString(2)) ? VACATED : row.getString(2), row.getLong(3), Long::sum);
                    return new Object[] {row.getLong(1)};
                });
        Sql.batch("DELETE FROM xqrest_change WHERE id = ?", ids, jdbc);
        insert(sums);
        return true;
    }

    private boolean isEmpty(String place, Platform platform) {
        String name = place.substring(1);
        Sql members = place.startsWith("C")
                ? Sql.of("SELECT 1 FROM xqrest_collection WHERE name = ?", name)
                : Sql.of(
                        "SELECT 1 FROM xqrest_document d WHERE ?",
                        new SqlConditions(platform).of(new Query.InDirectory(name + "/")));
        return members.first(1).numbers(jdbc).length == 0;
    }
}

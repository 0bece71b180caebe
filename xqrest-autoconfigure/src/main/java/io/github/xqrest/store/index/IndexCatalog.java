package io.github.xqrest.store.index;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.IndexDefinition;
import io.github.xqrest.engine.index.KeyType;
import io.github.xqrest.engine.index.Probe;
import io.github.xqrest.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * The indexes that the store had at one moment. An index stays ready until it is dropped, which takes an exclusive lock on the store.
 *
 * @param dropped the indexes that nobody uses or maintains, and whose rows are still being deleted
 */
public record IndexCatalog(Map<Index, State> indexes, Map<Index, State> dropped, Version version) {
    public static final IndexCatalog EMPTY = new IndexCatalog(Map.of(), Map.of(), new Version(0, -1));

    /** The highest number of an index. The number is stored in the leading bits of each key. */
    static final int MOST = (1 << (Long.SIZE - KeyType.BITS)) - 1;

    private static final long DROPPED = -1;

    /** The drops are counted in a row of their own among the versions of folders and collections. */
    private static final String DROPS = "(SELECT COALESCE(sum(stamp), 0) FROM xqrest_change WHERE place = 'B')";

    /** Tells catalogs apart. Each change but a drop raises {@code progress}, which is the sum of all {@code next_document}. */
    public record Version(long progress, long drops) {}

    /** The documents from {@code next} to {@code last} were stored before the index, and are not in it yet. */
    public record State(int number, long next, long last) {
        public boolean isReady() {
            return next > last;
        }

        long stored(long key) {
            return (long) number << KeyType.BITS | key;
        }
    }

    static Version readVersion(JdbcTemplate jdbc) {
        return Sql.of("SELECT COALESCE(sum(next_document), 0), " + DROPS + " FROM xqrest_index")
                .query(jdbc, (row, number) -> new Version(row.getLong(1), row.getLong(2)))
                .get(0);
    }

    /** Reads the catalog with one statement, so that its version fits it. */
    static IndexCatalog read(JdbcTemplate jdbc) {
        Map<Index, State> indexes = new LinkedHashMap<>();
        Map<Index, State> dropped = new LinkedHashMap<>(0);
        List<Version> parts = Sql.of(
                        "SELECT kind, parent, name, domain, id, next_document, last_document, drops FROM (SELECT "
                                + DROPS + " AS drops) d LEFT JOIN xqrest_index ON 1 = 1 ORDER BY id")
                .query(jdbc, (row, number) -> {
                    State state = new State(row.getInt(5), row.getLong(6), row.getLong(7));
                    if (row.getString(1) != null) {
                        (state.next == DROPPED ? dropped : indexes).put(indexOf(row), state);
                    }
                    return new Version(state.next, row.getLong(8));
                });
        return new IndexCatalog(
                Collections.unmodifiableMap(indexes),
                Collections.unmodifiableMap(dropped),
                new Version(parts.stream().mapToLong(Version::progress).sum(), parts.get(0).drops));
    }

    private static Index indexOf(ResultSet row) throws SQLException {
        return switch (row.getString(1)) {
            case "WORDS" -> Index.WORDS;
            case "VALUES" -> new Index.OfValues(row.getString(3));
            default ->
                new Index.OfKeys(new IndexDefinition(
                        row.getString(2),
                        IndexDefinition.Leaf.valueOf(row.getString(1)),
                        row.getString(3),
                        KeyType.valueOf(row.getString(4))));
        };
    }

    static void insert(Index index, int number, JdbcTemplate jdbc) {
        Sql definition = index instanceof Index.OfKeys keys
                ? Sql.of(
                        "?, ?, ?, ?",
                        keys.field().leaf().name(),
                        keys.field().parent(),
                        keys.field().name(),
                        keys.field().domain().name())
                : index instanceof Index.OfValues values
                        ? Sql.of("'VALUES', '', ?, ''", values.field())
                        : Sql.of("'WORDS', '', '', ''");
        // Each instance builds its own index of words. The entry only has every writer keep the log.
        boolean ofWords = index.equals(Index.WORDS);
        Sql last = Sql.of(ofWords ? "0" : "(SELECT COALESCE(max(id), 0) FROM xqrest_document)");
        Sql.of("INSERT INTO xqrest_index VALUES (?, ?, 1, ?)", number, definition, last)
                .update(jdbc);
        if (ofWords) {
            WriteLog.start(jdbc);
        }
    }

    static void drop(Index index, State state, JdbcTemplate jdbc) {
        if (index.equals(Index.WORDS)) {
            WriteLog.stop(jdbc);
        }
        jdbc.update("UPDATE xqrest_index SET next_document = ? WHERE id = ?", DROPPED, state.number);
        if (jdbc.update("UPDATE xqrest_change SET stamp = stamp + 1 WHERE place = 'B'") == 0) {
            jdbc.update("INSERT INTO xqrest_change (place, stamp) VALUES ('B', 1)");
        }
    }

    /** Returns the numbers that no index has. Those above the highest come first, because earlier releases notice no others. */
    IntStream freeNumbers() {
        BitSet taken = new BitSet();
        Stream.concat(indexes.values().stream(), dropped.values().stream()).forEach(state -> taken.set(state.number));
        int next = Math.max(1, taken.length());
        return IntStream.concat(
                IntStream.rangeClosed(next, MOST), IntStream.range(1, next).filter(number -> !taken.get(number)));
    }

    /** Whether an index has yet to be built or deleted. */
    boolean hasWorkLeft() {
        return !dropped.isEmpty() || !indexes.values().stream().allMatch(State::isReady);
    }

    public boolean isReady(Index index) {
        State state = indexes.get(index);
        return state != null && state.isReady();
    }

    /** Returns conditions on {@code xqrest_key k} whose union answers a lookup, or null if the index is not ready. */
    public @Nullable List<Sql> conditionsFor(Probe.Lookup lookup) {
        State state = indexes.get(new Index.OfKeys(lookup.field()));
        if (state == null || !state.isReady()) {
            return null;
        }
        List<Sql> conditions = new ArrayList<>();
        List<Long> keys = Values.each(lookup.keys(), state::stored);
        for (int from = 0; from < keys.size(); from += Sql.MAX_ARRAY_SIZE) {
            conditions.add(Sql.isAmong(
                    "k.key_value", keys.subList(from, Math.min(keys.size(), from + Sql.MAX_ARRAY_SIZE))));
        }
        lookup.ranges()
                .forEach(range -> conditions.add(
                        Sql.of("k.key_value BETWEEN ? AND ?", state.stored(range.from()), state.stored(range.to()))));
        return conditions;
    }
}

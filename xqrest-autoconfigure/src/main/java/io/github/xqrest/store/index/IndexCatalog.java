package io.github.xqrest.store.index;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.IndexDefinition;
import io.github.xqrest.engine.index.KeyType;
import io.github.xqrest.engine.index.Probe;
import io.github.xqrest.store.sql.Sql;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.RowCallbackHandler;

/** The indexes that the store had at one moment. An index is never dropped, and stays ready once it is ready. */
public record IndexCatalog(Map<Index, State> indexes) {
    public static final IndexCatalog EMPTY = new IndexCatalog(Map.of());

    /** The highest number of an index. The number is stored in the leading bits of each key. */
    static final int MOST = (1 << (Long.SIZE - KeyType.BITS)) - 1;

    /** The documents from {@code next} to {@code last} were stored before the index, and are not in it yet. */
    public record State(int number, long next, long last) {
        public boolean isReady() {
            return next > last;
        }

        long stored(long key) {
            return (long) number << KeyType.BITS | key;
        }
    }

    static IndexCatalog read(JdbcTemplate jdbc) {
        Map<Index, State> indexes = new LinkedHashMap<>();
        jdbc.query(
                "SELECT kind, parent, name, domain, id, next_document, last_document FROM xqrest_index ORDER BY id",
                (RowCallbackHandler) row -> indexes.put(
                        switch (row.getString(1)) {
                            case "WORDS" -> Index.WORDS;
                            case "VALUES" -> new Index.OfValues(row.getString(3));
                            default ->
                                new Index.OfKeys(new IndexDefinition(
                                        row.getString(2),
                                        IndexDefinition.Leaf.valueOf(row.getString(1)),
                                        row.getString(3),
                                        KeyType.valueOf(row.getString(4))));
                        },
                        new State(row.getInt(5), row.getLong(6), row.getLong(7))));
        return new IndexCatalog(Collections.unmodifiableMap(indexes));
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
        Sql.of(
                        "INSERT INTO xqrest_index VALUES (?, ?, 1, (SELECT COALESCE(max(id), 0) FROM xqrest_document))",
                        number,
                        definition)
                .update(jdbc);
    }

    int highestNumber() {
        return indexes.values().stream().mapToInt(State::number).max().orElse(0);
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

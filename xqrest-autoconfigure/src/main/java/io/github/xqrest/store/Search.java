package io.github.xqrest.store;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.store.index.H2WordTable;
import io.github.xqrest.store.index.Index;
import io.github.xqrest.store.index.Indexes;
import io.github.xqrest.store.index.WordTable;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.str.StringView;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** Finds, counts and orders documents in the database, without parsing any once its indexes are built. */
public final class Search {
    /** With those for narrowing and relevance, they have to stay within the 65,535 parameters that a statement can have on PostgreSQL. */
    private static final int MOST_VALUES = 10_000;

    static final Comparator<String> CODE_POINTS =
            (one, other) -> StringView.of(one).compareTo(StringView.of(other));

    private final Transaction transaction;
    private final JdbcTemplate jdbc;
    private final Platform platform;
    private final Documents documents;
    private final Indexes indexes;
    private final Map<Query, InMemorySearch> scans = new IdentityHashMap<>();

    /** @param field null for relevance */
    public record Order(@Nullable String field, boolean numeric, boolean descending) {
        public static final Order RELEVANCE = new Order(null, true, true);
    }

    Search(Transaction transaction, Documents documents, Platform platform, Indexes indexes) {
        this.transaction = transaction;
        this.jdbc = transaction.jdbc();
        this.platform = platform;
        this.documents = documents;
        this.indexes = indexes;
    }

    /**
     * Makes the statement anew each time that it is run, for on H2 it has in it what has been read of the index of words.
     *
     * @param statement is given the FROM and WHERE clauses
     */
    private <T> T read(Query query, BiFunction<Sql, WordTable, T> statement) {
        checkSize(query);
        return transaction.read(query, () -> {
            WordTable words = indexes.words(platform, jdbc);
            SqlConditions conditions = new SqlConditions(platform, words);
            Narrowing narrowing = words instanceof H2WordTable table
                    ? new H2Narrowing(conditions, table, jdbc).of(query)
                    : PostgresNarrowing.of(query);
            return statement.apply(narrowing.from(needsWords(query) ? words.join() : "", conditions.of(query)), words);
        });
    }

    private static void checkSize(Query query) {
        if (query.flatten(true)
                        .filter(part -> part instanceof Query.Phrase
                                || part instanceof Query.InField
                                || part instanceof Query.InDirectory)
                        .count()
                > MOST_VALUES) {
            throw QueryException.of(
                    "xqrest:search",
                    "A query may have at most " + MOST_VALUES + " words and values, besides URIs and collections.");
        }
    }

    public List<Entry> entries(Query query) {
        return page(query, List.of(Order.RELEVANCE), 0, Integer.MAX_VALUE);
    }

    public List<Entry> page(Query query, List<Order> orders, long offset, int length) {
        InMemorySearch scan = scan(
                query,
                orders.stream().map(Order::field).filter(Objects::nonNull).toList());
        if (scan != null) {
            return scan.page(orders, offset, length);
        }
        Sql limit = length == Integer.MAX_VALUE ? Sql.of("") : Sql.of(" LIMIT ? OFFSET ?", length, offset);
        return read(
                query,
                (from, words) -> Sql.of(
                                "SELECT " + Entry.COLUMNS + ", ? AS score ? ORDER BY ???",
                                words.relevance(query.soughtPhrases()),
                                from,
                                ordering(query, orders),
                                platform.byCodePoints(Sql.of("d.uri")),
                                limit)
                        .query(jdbc, (row, number) -> Entry.of(row, row.getDouble(Entry.NEXT))));
    }

    private Sql ordering(Query query, List<Order> orders) {
        Sql ordering = Sql.of("");
        for (Order order : orders) {
            if (order.field != null) {
                Sql column = order.numeric ? numberIn(order.field) : platform.byCodePoints(Sql.of("v.text_value"));
                ordering = Sql.of(
                        "?(SELECT " + (order.descending ? "max" : "min")
                                + "(?) FROM xqrest_field_value v WHERE v.document_id = d.id AND v.field = ?)"
                                + (order.descending ? " DESC" : "") + " NULLS LAST, ",
                        ordering,
                        column,
                        order.field);
            } else if (!query.soughtPhrases().isEmpty()) {
                ordering = Sql.of("?score" + (order.descending ? " DESC, " : ", "), ordering);
            }
        }
        return ordering;
    }

    private Sql numberIn(String field) {
        return FieldValue.holdsMoments(field)
                ? Sql.of("v.number_value")
                : Sql.of("CASE WHEN v.number_value IS NOT NULL THEN ? END", platform.asDecimal(Sql.of("v.text_value")));
    }

    public long count(Query query) {
        InMemorySearch scan = scan(query, List.of());
        if (scan != null) {
            return scan.count();
        }
        return read(query, (from, words) -> Sql.of("SELECT count(*) ?", from).number(jdbc));
    }

    /** @param query a {@linkplain Query#isPlace place} */
    public boolean exists(Query query) {
        return read(
                query,
                (from, words) ->
                        !Sql.of("SELECT d.uri ? LIMIT 1", from).strings(jdbc).isEmpty());
    }

    /** How many of the matching documents have each value of a field or, for a null field, are in each collection. */
    public Map<String, Long> facet(Query query, @Nullable String field) {
        InMemorySearch scan = scan(query, field == null ? List.of() : List.of(field));
        if (scan != null) {
            return scan.facet(field);
        }
        Sql join = field == null
                ? Sql.of("xqrest_collection f ON f.document_id = m.id")
                : Sql.of("xqrest_field_value f ON f.document_id = m.id AND f.field = ?", field);
        String value = field == null ? "f.name" : "f.text_value";
        return read(query, (from, words) -> {
            Sql select = Sql.of(
                    "SELECT " + value + ", count(DISTINCT m.id) FROM (SELECT d.id ?) m LEFT JOIN ? GROUP BY " + value,
                    from,
                    join);
            Map<String, Long> counts = new TreeMap<>(CODE_POINTS);
            select.query(
                    jdbc,
                    (row, number) -> row.getString(1) == null || counts.put(row.getString(1), row.getLong(2)) == null);
            return counts;
        });
    }

    /** Null if the indexes can answer the search. Those that are not ready, this has built. */
    private @Nullable InMemorySearch scan(Query query, List<String> fields) {
        if (!query.needsContent() && hasIndexes(query, fields)) {
            return null;
        }
        InMemorySearch scan = fields.isEmpty() ? scans.get(query) : null;
        if (scan == null) {
            checkSize(query);
            scan = new InMemorySearch(documents, query, fields);
            scans.put(query, scan);
        }
        return scan;
    }

    private boolean hasIndexes(Query query, List<String> fields) {
        List<Index> missing = Stream.of(
                        query.flatten(true)
                                .filter(Query.InField.class::isInstance)
                                .map(part -> ((Query.InField) part).name()),
                        fields.stream())
                .flatMap(names -> names)
                .<Index>map(Index.OfValues::new)
                .collect(Collectors.toCollection(ArrayList::new));
        if (needsWords(query)) {
            missing.add(Index.WORDS);
        }
        missing.removeIf(transaction.indexes()::isReady);
        if (!missing.isEmpty()) {
            documents.want(missing);
        }
        return missing.isEmpty();
    }

    private static boolean needsWords(Query query) {
        return query.flatten(true)
                .anyMatch(part -> part instanceof Query.Phrase
                        || (part instanceof Query.InField field
                                && (field.test() instanceof Query.Contains || field.indexedWords() != null)));
    }
}

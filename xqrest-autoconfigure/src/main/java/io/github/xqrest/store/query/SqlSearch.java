package io.github.xqrest.store.query;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.TextMatchers;
import io.github.xqrest.store.documents.DocumentReader;
import io.github.xqrest.store.documents.Entries;
import io.github.xqrest.store.index.Index;
import io.github.xqrest.store.index.TransactionIndexes;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.sql.H2Platform;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import io.github.xqrest.store.sql.StoreJdbc;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.Order;

/** Searches in SQL, from what the index of words has found. Falls back to {@link InMemorySearch} while an index is being built, and for what no index can tell. */
public final class SqlSearch implements Search {
    /** With the parameters for narrowing and relevance, a query has to stay within PostgreSQL's 65,535 parameters per statement. */
    private static final int MOST_VALUES = 10_000;

    private final StoreTransaction transaction;
    private final StoreJdbc jdbc;
    private final Platform platform;
    private final DocumentReader documents;
    private final TransactionIndexes indexes;
    private final IndexVisibility words;
    private final Map<Query, InMemorySearch> scans = new IdentityHashMap<>();
    private final Map<Query, Scores> found = new IdentityHashMap<>();

    public SqlSearch(
            StoreTransaction transaction, DocumentReader documents, TransactionIndexes indexes, IndexVisibility words) {
        this.words = words;
        this.transaction = transaction;
        this.jdbc = transaction.jdbc();
        this.platform = transaction.platform();
        this.documents = documents;
        this.indexes = indexes;
    }

    /** @param statement is given the FROM and WHERE clauses */
    private <T> T read(Query query, Function<Sql, T> statement) {
        checkSize(query);
        if (hasWords(query)) {
            return read(query, matches(query), statement);
        }
        SqlConditions conditions = new SqlConditions(platform);
        Scores candidates = query.isPlace() ? null : new WordMatches(transaction, words).withWordsOfValues(query);
        return run(query, () -> {
            Narrowing narrowing = candidates != null
                    ? Narrowing.to(candidates.asTable())
                    : platform instanceof H2Platform ? new H2Narrowing(conditions, jdbc).of(query) : Narrowing.NONE;
            return statement.apply(narrowing.from(conditions.of(query)));
        });
    }

    private <T> T read(Query query, Scores matches, Function<Sql, T> statement) {
        return run(query, () -> statement.apply(Narrowing.to(matches.asTable()).from(Sql.TRUE)));
    }

    private <T> T run(Query query, Supplier<T> statement) {
        String setting = platform.beforeSearch();
        return transaction.read(
                query, () -> setting == null ? statement.get() : jdbc.withLeadingStatement(setting, statement));
    }

    private static boolean hasWords(Query query) {
        return query.flatten(true).anyMatch(Query.Text.class::isInstance);
    }

    private Scores matches(Query query) {
        checkSize(query);
        return found.computeIfAbsent(
                query,
                key -> new WordMatches(transaction, words)
                        .of(
                                query,
                                (narrowing, condition) -> run(
                                                query,
                                                () -> LongBuffer.wrap(
                                                        Sql.of("SELECT d.id ? ORDER BY d.id", narrowing.from(condition))
                                                                .numbers(jdbc)))
                                        .array()));
    }

    private static void checkSize(Query query) {
        if (query.flatten(true)
                        .filter(part -> part instanceof Query.Text
                                || part instanceof Query.InField
                                || part instanceof Query.InDirectory)
                        .count()
                > MOST_VALUES) {
            throw QueryException.of(
                    "xqrest:search",
                    "A query may have at most " + MOST_VALUES + " words and values, besides URIs and collections.");
        }
    }

    @Override
    public List<Entry> page(Query query, List<Order> orders, long offset, int length) {
        InMemorySearch scan = scan(
                query,
                orders.stream().map(Order::field).filter(Objects::nonNull).toList());
        if (scan != null) {
            return scan.page(orders, offset, length);
        }
        Sql limit = length == Integer.MAX_VALUE
                ? Sql.of("")
                : Sql.of(" OFFSET ? ROWS FETCH FIRST ? ROWS ONLY", offset, length);
        Function<Sql, List<Entry>> select = from -> documents.spool(Sql.of(
                "SELECT " + Entries.COLUMNS + ", " + (hasWords(query) ? "chosen.score" : "0") + " ? ORDER BY ???",
                from,
                ordering(query, orders),
                platform.byCodePoints(Sql.of("d.uri")),
                limit));
        return hasWords(query) && !orders.isEmpty() && orders.get(0).equals(Order.RELEVANCE)
                ? read(query, matches(query).best(offset + length), select)
                : read(query, select);
    }

    private Sql ordering(Query query, List<Order> orders) {
        Sql ordering = Sql.of("");
        for (Order order : orders) {
            if (order == Order.STORING) {
                ordering = Sql.of("?CASE d.kind WHEN 'XML' THEN 0 ELSE 1 END, d.id, ", ordering);
            } else if (order.field() != null) {
                Sql column = order.numeric() ? numberIn(order.field()) : platform.byCodePoints(Sql.of("v.text_value"));
                ordering = Sql.of(
                        "?(SELECT " + (order.descending() ? "max" : "min")
                                + "(?) FROM xqrest_field_value v WHERE v.document_id = d.id AND v.field = ?)"
                                + (order.descending() ? " DESC" : "") + " NULLS LAST, ",
                        ordering,
                        column,
                        order.field());
            } else if (hasWords(query)) {
                ordering = Sql.of("?chosen.score" + (order.descending() ? " DESC, " : ", "), ordering);
            }
        }
        return ordering;
    }

    private Sql numberIn(String field) {
        return FieldValue.holdsMoments(field)
                ? Sql.of("v.number_value")
                : Sql.of("CASE WHEN v.number_value IS NOT NULL THEN ? END", platform.asDecimal(Sql.of("v.text_value")));
    }

    @Override
    public long count(Query query) {
        InMemorySearch scan = scan(query, List.of());
        return scan != null
                ? scan.count()
                : hasWords(query)
                        ? matches(query).ids().length
                        : read(query, from -> Sql.of("SELECT count(*) ?", from).number(jdbc));
    }

    @Override
    public boolean exists(Query query) {
        return read(
                query,
                from -> !Sql.of("SELECT d.uri ?", from).first(1).strings(jdbc).isEmpty());
    }

    @Override
    public Map<String, Long> facet(Query query, @Nullable String field) {
        InMemorySearch scan = scan(query, field == null ? List.of() : List.of(field));
        if (scan != null) {
            return scan.facet(field);
        }
        Sql join = field == null
                ? Sql.of("xqrest_collection f ON f.document_id = m.id")
                : Sql.of("xqrest_field_value f ON f.document_id = m.id AND f.field = ?", field);
        String value = field == null ? "f.name" : "f.text_value";
        return read(query, from -> {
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

    /** Returns null if the indexes can answer the search. Otherwise requests the missing indexes, and returns a scan to use meanwhile. */
    private @Nullable InMemorySearch scan(Query query, List<String> fields) {
        if (!query.needsContent() && hasIndexes(query, fields)) {
            return null;
        }
        InMemorySearch scan = fields.isEmpty() ? scans.get(query) : null;
        if (scan == null) {
            checkSize(query);
            scan = new InMemorySearch(this, documents, query.merged(), fields, new TextMatchers(words.settings()));
            scans.put(query, scan);
        }
        return scan;
    }

    private boolean hasIndexes(Query query, List<String> fields) {
        Stream<String> tested =
                query.flatten(true).filter(Query.InField.class::isInstance).map(part -> ((Query.InField) part).name());
        List<Index> missing = Stream.concat(tested, fields.stream())
                .<Index>map(Index.OfValues::new)
                .collect(Collectors.toCollection(ArrayList::new));
        missing.removeIf(index -> indexes.catalog(query).isReady(index));
        indexes.request(missing);
        return missing.isEmpty();
    }
}

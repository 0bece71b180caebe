package io.github.xqrest.store;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.store.locks.LockPlan;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.str.StringView;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** Finds, counts and orders documents in the database, without parsing any. */
public final class Search {
    private static final int CATCH_UP_BATCH = 200;
    /** Each takes up to five of the 65,535 parameters that a statement can have on PostgreSQL. */
    private static final int MOST_VALUES = 10_000;

    static final Comparator<String> CODE_POINTS =
            (one, other) -> StringView.of(one).compareTo(StringView.of(other));

    private final Transaction transaction;
    private final JdbcTemplate jdbc;
    private final Platform platform;
    private final Indexer indexer;
    private final Map<Query, Sql> prepared = new IdentityHashMap<>();
    private final Set<String> caughtUp = new HashSet<>();

    /** @param field null for relevance */
    public record Order(@Nullable String field, boolean numeric, boolean descending) {
        public static final Order RELEVANCE = new Order(null, true, true);
    }

    Search(Transaction transaction, Platform platform, Indexer indexer) {
        this.transaction = transaction;
        this.jdbc = transaction.jdbc();
        this.platform = platform;
        this.indexer = indexer;
    }

    /** The FROM and WHERE clauses. An outer join keeps H2 from starting at the text. */
    Sql from(Query query) {
        return prepared.computeIfAbsent(
                query,
                key -> transaction.guarded(() -> {
                    useFields(query.flatten(true)
                            .filter(Query.InField.class::isInstance)
                            .map(part -> ((Query.InField) part).name())
                            .toList());
                    boolean needsText = query.flatten(true)
                            .anyMatch(part -> part instanceof Query.Phrase || part instanceof Query.InField);
                    String tables = "FROM xqrest_document d"
                            + (needsText ? " LEFT JOIN xqrest_text t ON t.document_id = d.id" : "");
                    Sql condition = new Conditions(platform).of(query);
                    if (condition.values().size() > MOST_VALUES) {
                        throw QueryException.of(
                                "xqrest:search",
                                "A query may have at most " + MOST_VALUES
                                        + " words and values, besides URIs and collections.");
                    }
                    return Sql.of(tables + " WHERE ? AND ?", platform.narrowing(query, jdbc), condition);
                }));
    }

    public List<Entry> entries(Query query) {
        return page(query, List.of(Order.RELEVANCE), 0, Integer.MAX_VALUE);
    }

    public List<Entry> page(Query query, List<Order> orders, long offset, int length) {
        useFields(orders.stream().map(Order::field).filter(Objects::nonNull).toList());
        Sql ordering = Sql.of("");
        for (Order order : orders) {
            Sql column = order.numeric ? Sql.of("v.number_value") : platform.byCodePoints(Sql.of("v.text_value"));
            if (order.field != null) {
                ordering = Sql.of(
                        "?(SELECT " + (order.descending ? "max" : "min")
                                + "(?) FROM xqrest_value v WHERE v.document_id = d.id AND v.field = ?)"
                                + (order.descending ? " DESC" : "") + " NULLS LAST, ",
                        ordering,
                        column,
                        order.field);
            } else if (!query.soughtPhrases().isEmpty()) {
                ordering = Sql.of("?score" + (order.descending ? " DESC, " : ", "), ordering);
            }
        }
        Sql limit = length == Integer.MAX_VALUE ? Sql.of("") : Sql.of(" LIMIT ? OFFSET ?", length, offset);
        Sql select = Sql.of(
                "SELECT " + Entry.COLUMNS + ", ? AS score ? ORDER BY ???",
                Conditions.relevance(query),
                from(query),
                ordering,
                platform.byCodePoints(Sql.of("d.uri")),
                limit);
        return transaction.read(query, () -> select.query(jdbc, (row, number) -> Entry.of(row, row.getDouble(6))));
    }

    public long count(Query query) {
        Sql select = Sql.of("SELECT count(*) ?", from(query));
        return transaction.read(query, () -> select.number(jdbc));
    }

    public boolean exists(Query query) {
        Sql select = Sql.of("SELECT d.uri ? LIMIT 1", from(query));
        return transaction.read(query, () -> !select.strings(jdbc).isEmpty());
    }

    /** How many of the matching documents have each value of a field or, for a null field, are in each collection. */
    public Map<String, Long> facet(Query query, @Nullable String field) {
        useFields(field == null ? List.of() : List.of(field));
        Sql join = field == null
                ? Sql.of("xqrest_collection f ON f.document_id = m.id")
                : Sql.of("xqrest_value f ON f.document_id = m.id AND f.field = ?", field);
        String value = field == null ? "f.name" : "f.text_value";
        Sql select = Sql.of(
                "SELECT " + value + ", count(DISTINCT m.id) FROM (SELECT d.id ?) m LEFT JOIN ? GROUP BY " + value,
                from(query),
                join);
        return transaction.read(query, () -> {
            Map<String, Long> counts = new TreeMap<>(CODE_POINTS);
            select.query(
                    jdbc,
                    (row, number) -> row.getString(1) == null || counts.put(row.getString(1), row.getLong(2)) == null);
            return counts;
        });
    }

    /** Makes sure that the fields are indexed, also in documents stored before anyone had named them. */
    public void useFields(Collection<String> names) {
        if (caughtUp.addAll(names) && !transaction.guarded(() -> areIndexed(names))) {
            // No document may be written meanwhile by someone who does not know the new fields yet.
            transaction.lock(LockPlan::writeEverything);
            transaction.changing(() -> {
                indexer.addFields(names);
                catchUp(indexer.fields().size());
            });
        }
    }

    private boolean areIndexed(Collection<String> names) {
        Set<String> fields = Indexer.readFields(jdbc);
        return fields.containsAll(names) && !isBehind(fields.size());
    }

    /** Asked this way, both databases answer from the end of the index, whatever their statistics say. */
    private boolean isBehind(int fields) {
        return Sql.of("SELECT coalesce(min(indexed_fields), ?) FROM xqrest_document", fields)
                        .number(jdbc)
                < fields;
    }

    private void catchUp(int fields) {
        record Behind(long id, String uri, Content content) {}
        while (isBehind(fields)) {
            List<Behind> batch = Sql.of(
                            "SELECT id, uri, kind, content FROM xqrest_document WHERE indexed_fields < ? ORDER BY indexed_fields LIMIT "
                                    + CATCH_UP_BATCH,
                            fields)
                    .query(
                            jdbc,
                            (row, number) -> new Behind(
                                    row.getLong(1),
                                    row.getString(2),
                                    new Content(Content.Kind.valueOf(row.getString(3)), "", row.getBytes(4))));
            for (Behind document : batch) {
                jdbc.update("UPDATE xqrest_document SET indexed_fields = ? WHERE id = ?", fields, document.id);
                indexer.indexValues(document.id, document.content.parse(document.uri, transaction.xml()));
            }
        }
    }

    /** Tests a value in memory by the same rules. Where it is stored is for {@code located} to say. */
    public static boolean matches(Query query, GroundedValue value, Predicate<Query> located) {
        if (query instanceof Query.And all) {
            return all.parts().stream().allMatch(part -> matches(part, value, located));
        }
        if (query instanceof Query.Or any) {
            return any.parts().stream().anyMatch(part -> matches(part, value, located));
        }
        if (query instanceof Query.Not not) {
            return !matches(not.part(), value, located);
        }
        if (query instanceof Query.Phrase phrase) {
            return passes(new Query.Contains(phrase.words()), value);
        }
        if (query instanceof Query.InField field) {
            List<Item> values = new ArrayList<>();
            Indexer.forEachField(
                    value, "", (name, item) -> values.addAll(name.equals(field.name()) ? List.of(item) : List.of()));
            return values.stream().anyMatch(item -> passes(field.test(), item));
        }
        return located.test(query);
    }

    private static boolean passes(Query.Test test, GroundedValue value) {
        if (test instanceof Query.Between between) {
            return between.bounds().stream().allMatch(bound -> passes(bound, value));
        }
        if (test instanceof Query.Compare compare) {
            String text =
                    value instanceof FunctionItem ? "" : Values.joined(value).strip();
            Double number = Indexer.number(text);
            if (compare.value() instanceof Double bound) {
                return number != null && holds(compare.operator(), Double.compare(number, bound));
            }
            return holds(compare.operator(), CODE_POINTS.compare(text, (String) compare.value()));
        }
        String words = Indexer.words(Passage.of(value));
        return test instanceof Query.Contains contains
                ? !contains.words().isEmpty() && words.contains(Words.spaced(contains.words()))
                : words.equals(Words.spaced(((Query.HasWordsOnly) test).words()));
    }

    private static boolean holds(Query.Operator operator, int order) {
        return operator.sql.contains(order < 0 ? "<" : order > 0 ? ">" : "=");
    }
}

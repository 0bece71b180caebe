package io.github.xqrest.store;

import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.Collection;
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
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** Finds, counts and orders documents in the database, without parsing any. */
public final class Search {
    private static final int CATCH_UP_BATCH = 200;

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
                    return Sql.of(tables + " WHERE ? AND ?", platform.narrowing(query, jdbc), Conditions.of(query));
                }));
    }

    public List<Entry> entries(Query query) {
        return page(query, List.of(Order.RELEVANCE), 0, Integer.MAX_VALUE);
    }

    public List<Entry> page(Query query, List<Order> orders, long offset, int length) {
        useFields(orders.stream().map(Order::field).filter(Objects::nonNull).toList());
        Sql ordering = Sql.of("");
        for (Order order : orders) {
            String column = order.numeric ? "number_value" : "text_value";
            if (order.field != null) {
                ordering = Sql.of(
                        "?(SELECT " + (order.descending ? "max" : "min") + "(v." + column
                                + ") FROM xqrest_value v WHERE v.document_id = d.id AND v.field = ?)"
                                + (order.descending ? " DESC" : "") + " NULLS LAST, ",
                        ordering,
                        order.field);
            } else if (!query.soughtPhrases().isEmpty()) {
                ordering = Sql.of("?score" + (order.descending ? " DESC, " : ", "), ordering);
            }
        }
        Sql limit = length == Integer.MAX_VALUE ? Sql.of("") : Sql.of(" LIMIT ? OFFSET ?", length, offset);
        Sql select = Sql.of(
                "SELECT " + Entry.COLUMNS + ", ? AS score ? ORDER BY ?d.uri?",
                Conditions.relevance(query),
                from(query),
                ordering,
                limit);
        return transaction.guarded(() -> select.query(jdbc, (row, number) -> Entry.of(row, row.getDouble(6))));
    }

    public long count(Query query) {
        Sql select = Sql.of("SELECT count(*) ?", from(query));
        return transaction.guarded(() -> select.number(jdbc));
    }

    public boolean exists(Query query) {
        Sql select = Sql.of("SELECT d.uri ? LIMIT 1", from(query));
        return transaction.guarded(() -> !select.strings(jdbc).isEmpty());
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
        Map<String, Long> counts = new TreeMap<>();
        transaction.guarded(() -> select.query(
                jdbc,
                (row, number) -> row.getString(1) == null || counts.put(row.getString(1), row.getLong(2)) == null));
        return counts;
    }

    /** Makes sure that the fields are indexed, also in documents stored before anyone had named them. */
    public void useFields(Collection<String> names) {
        if (caughtUp.addAll(names)) {
            transaction.guarded(() -> {
                indexer.addFields(names);
                return catchUp(indexer.fields().size());
            });
        }
    }

    private int catchUp(int fields) {
        record Behind(long id, String uri, String revision, Content content) {}
        int updated = 0;
        // Asked this way, both databases answer from the end of the index, whatever their statistics say.
        while (Sql.of("SELECT coalesce(min(indexed_fields), ?) FROM xqrest_document", fields)
                        .number(jdbc)
                < fields) {
            List<Behind> batch = Sql.of(
                            "SELECT id, uri, revision, kind, content FROM xqrest_document WHERE indexed_fields < ? ORDER BY indexed_fields LIMIT "
                                    + CATCH_UP_BATCH,
                            fields)
                    .query(
                            jdbc,
                            (row, number) -> new Behind(
                                    row.getLong(1),
                                    row.getString(2),
                                    row.getString(3),
                                    new Content(Content.Kind.valueOf(row.getString(4)), "", row.getBytes(5))));
            for (Behind document : batch) {
                transaction.claim(document.uri, platform);
                if (jdbc.update(
                                "UPDATE xqrest_document SET indexed_fields = ? WHERE id = ? AND revision = ? AND indexed_fields < ?",
                                fields,
                                document.id,
                                document.revision,
                                fields)
                        == 1) {
                    indexer.indexValues(document.id, document.content.parse(document.uri, transaction.xml()));
                    updated++;
                }
            }
        }
        return updated;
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
            return holds(compare.operator(), text.compareTo((String) compare.value()));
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

package io.github.xqrest.store.query;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Translates a query into an SQL condition on the document {@code d}. */
public final class SqlConditions implements Query.Visitor<Sql> {
    private static final int FEW = 8;

    private final Platform platform;
    private final Function<Query.Text, Scores> hits;

    /** Creates a translator for queries without words. */
    public SqlConditions(Platform platform) {
        this(platform, text -> {
            throw new IllegalArgumentException("The query has words.");
        });
    }

    /** @param hits gives the documents that match a full-text query */
    SqlConditions(Platform platform, Function<Query.Text, Scores> hits) {
        this.platform = platform;
        this.hits = hits;
    }

    public Sql of(Query query) {
        return query.accept(this);
    }

    @Override
    public Sql visit(Query.And all) {
        return Sql.join(" AND ", all.parts().stream().map(this::of).toList(), Sql.TRUE);
    }

    /** URIs and collections go into one parameter each, because a statement can have only so many. The tests of a field share one subquery. */
    @Override
    public Sql visit(Query.Or any) {
        List<Query> parts = any.parts();
        List<String> uris = new ArrayList<>();
        List<String> collections = new ArrayList<>();
        Map<String, List<Sql>> fields = new LinkedHashMap<>();
        List<Sql> conditions = new ArrayList<>();
        for (Query part : parts) {
            if (part instanceof Query.HasUri document && parts.size() > FEW) {
                uris.add(document.uri());
            } else if (part instanceof Query.InCollection collection && parts.size() > FEW) {
                collections.add(collection.name());
            } else if (part instanceof Query.InField field && parts.size() > FEW) {
                fields.computeIfAbsent(field.name(), name -> new ArrayList<>()).add(of(field.test()));
            } else {
                conditions.add(of(part));
            }
        }
        fields.forEach((name, tests) -> conditions.add(inField(name, Sql.join(" OR ", tests, Sql.FALSE))));
        if (!uris.isEmpty()) {
            conditions.add(platform.isAmong("d.uri", uris));
        }
        if (!collections.isEmpty()) {
            conditions.add(Sql.of(
                    "EXISTS (SELECT 1 FROM xqrest_collection c WHERE c.document_id = d.id AND ?)",
                    platform.forFewRows(platform.isAmong("c.name", collections))));
        }
        return Sql.join(" OR ", conditions, Sql.FALSE);
    }

    @Override
    public Sql visit(Query.Not not) {
        return Sql.of("NOT (?)", of(not.part()));
    }

    @Override
    public Sql visit(Query.Text text) {
        return platform.isAmong("d.id", hits.apply(text).ids());
    }

    @Override
    public Sql visit(Query.InField field) {
        return inField(field.name(), of(field.test()));
    }

    private Sql inField(String name, Sql test) {
        return Sql.of(
                "EXISTS (SELECT 1 FROM xqrest_field_value v WHERE v.document_id = d.id AND v.field = ? AND ?)",
                name,
                platform.forFewRows(test));
    }

    @Override
    public Sql visit(Query.InElement within) {
        throw new IllegalArgumentException(
                "The indexes do not know elements, so this query has to be tested in memory.");
    }

    @Override
    public Sql visit(Query.InCollection collection) {
        return Sql.of(
                "EXISTS (SELECT 1 FROM xqrest_collection c WHERE c.document_id = d.id AND c.name = ?)",
                collection.name());
    }

    /** A range, unlike LIKE, needs no escaping and uses the index. '0' is the character after '/'. */
    @Override
    public Sql visit(Query.InDirectory directory) {
        String prefix = directory.prefix();
        Sql depth = directory.deep()
                ? Sql.TRUE
                : Sql.of("POSITION('/' IN SUBSTRING(d.uri FROM LENGTH(CAST(? AS VARCHAR)) + 1)) = 0", prefix);
        return Sql.of(
                "(d.uri >= ? AND d.uri < ? AND ?)", prefix, prefix.substring(0, prefix.length() - 1) + "0", depth);
    }

    @Override
    public Sql visit(Query.HasUri document) {
        return Sql.of("d.uri = ?", document.uri());
    }

    @Override
    public Sql visit(Query.IsXml xml) {
        return Sql.of("d.kind = 'XML'");
    }

    /** Returns a condition on the field value {@code v}. */
    Sql of(Query.Test test) {
        if (test instanceof Query.Compare compare) {
            // Only against such characters does it matter how text is compared, and otherwise the index can be used.
            if (compare.value() instanceof String text
                    && text.chars().anyMatch(unit -> unit >= Character.MIN_SURROGATE)) {
                return Sql.of(
                        "? " + compare.operator().sql + " ?",
                        platform.byCodePoints(Sql.of("v.text_value")),
                        platform.byCodePoints(Sql.of("CAST(? AS VARCHAR)", text)));
            }
            if (compare.value() instanceof BigDecimal bound) {
                return exactly(compare.operator(), bound);
            }
            String column = compare.value() instanceof Double ? "v.number_value " : "v.text_value ";
            return Sql.of(column + compare.operator().sql + " ?", compare.value());
        }
        if (test instanceof Query.Between between) {
            return Sql.join(" AND ", between.bounds().stream().map(this::of).toList(), Sql.TRUE);
        }
        if (test instanceof Query.HasWordsOnly only) {
            String punctuation = only.punctuation();
            Sql sameWords = Sql.of("v.words = ?", Words.spaced(only.words()));
            return punctuation == null ? sameWords : Sql.of("? AND v.text_value ~ ?", sameWords, punctuation);
        }
        List<String> words = requireNonNull(((Query.Contains) test).plainWords());
        return words.isEmpty() ? Sql.FALSE : Sql.of("POSITION(CAST(? AS VARCHAR) IN v.words) > 0", Words.spaced(words));
    }

    /** The index holds rounded numbers. A number that rounds to the same double as the bound is compared by its digits. */
    private Sql exactly(Query.Operator operator, BigDecimal bound) {
        double rounded = bound.doubleValue();
        Sql near = switch (operator) {
            case EQ -> Sql.of("v.number_value = ?", rounded);
            case NE -> Sql.of("v.number_value IS NOT NULL");
            case LT, LE -> Sql.of("v.number_value <= ?", rounded);
            case GT, GE -> Sql.of("v.number_value >= ?", rounded);
        };
        return Sql.of(
                "? AND CASE WHEN v.number_value = ? THEN ? " + operator.sql + " ? ELSE TRUE END",
                near,
                rounded,
                platform.asDecimal(Sql.of("v.text_value")),
                platform.asDecimal(Sql.of("?", bound.toString())));
    }
}

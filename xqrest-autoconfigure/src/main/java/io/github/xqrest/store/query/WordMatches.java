package io.github.xqrest.store.query;

import io.github.xqrest.fulltext.MatchOptions;
import io.github.xqrest.fulltext.Phrases;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.TextMatcher;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.sql.Sql;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Finds the documents for a structured query that has words. The index of words answers those, and SQL the rest. */
record WordMatches(StoreTransaction transaction, IndexVisibility visibility) {

    /** @param ids selects the matching documents, given a narrowing and a condition */
    Scores of(Query given, BiFunction<Narrowing, Sql, long[]> ids) {
        Query query = given.merged();
        Query place = query.place();
        Map<Query.Text, Scores> known = new IdentityHashMap<>();
        Function<Query.Text, Scores> hits = text ->
                known.computeIfAbsent(text, key -> queryFor(text.selection()).documents(place, text.within()));
        long[] required = null;
        List<Query> rest = new ArrayList<>();
        for (Query part : query.required().toList()) {
            if (part instanceof Query.Text text) {
                required = required == null
                        ? hits.apply(text).ids()
                        : LongStream.of(required).filter(hits.apply(text)::has).toArray();
            } else {
                rest.add(part);
            }
        }
        long[] matches = required != null && (rest.isEmpty() || required.length == 0)
                ? required
                : ids.apply(
                        required == null
                                ? Narrowing.NONE
                                : Narrowing.to(Scores.of(required, id -> 0).asTable()),
                        new SqlConditions(transaction.platform(), hits).of(new Query.And(rest)));
        List<Scores> scored =
                query.texts().stream().map(known::get).filter(Objects::nonNull).toList();
        return Scores.of(matches, id -> {
            double sum = 0;
            for (Scores one : scored) {
                sum += one.scoreOf(id);
            }
            return sum;
        });
    }

    private TextQuery queryFor(Selection selection) {
        return new TextQuery(
                transaction, visibility, new TextMatcher(selection, visibility.settings()), TextSettings.FIELD, true);
    }

    /** Returns the documents that have the words of a query's value tests, or null if that is no help. No index has values by their words. */
    @Nullable
    Scores withWordsOfValues(Query query) {
        Selection words = wordsOfValues(query);
        long[] ids = words == null ? null : queryFor(words).candidates(query.place());
        return ids == null ? null : Scores.of(ids, id -> 0);
    }

    private static @Nullable Selection wordsOfValues(Query query) {
        if (query instanceof Query.InField field) {
            return field.test() instanceof Query.HasWordsOnly only
                            && !only.words().isEmpty()
                            && !only.text().isEmpty()
                            && !field.name().contains("@")
                    ? Phrases.phrase(only.text(), MatchOptions.DEFAULT, false)
                    : null;
        }
        List<Query> parts =
                query instanceof Query.And all ? all.parts() : query instanceof Query.Or any ? any.parts() : List.of();
        List<Selection> known = parts.stream()
                .map(WordMatches::wordsOfValues)
                .filter(Objects::nonNull)
                .toList();
        if (known.isEmpty() || (query instanceof Query.Or && known.size() < parts.size())) {
            return null;
        }
        return query instanceof Query.Or ? Selection.any(known) : Selection.all(known);
    }
}

package io.github.xqrest.store.query;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.InMemoryMatcher;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.TextMatchers;
import io.github.xqrest.store.documents.DocumentCursor;
import io.github.xqrest.store.documents.DocumentReader;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tests documents in memory: the candidates that the indexes leave in doubt, or all documents while an index is being built. */
final class InMemorySearch {
    private final Search search;
    private final List<Match> matches = new ArrayList<>();

    private record Match(Entry entry, Map<String, Set<FieldValue>> fields) {
        Stream<FieldValue> values(String field) {
            return fields.getOrDefault(field, Set.of()).stream();
        }
    }

    /** @param fields the fields by which the matches will be ordered or counted */
    InMemorySearch(Search search, DocumentReader documents, Query query, List<String> fields, TextMatchers texts) {
        this.search = search;
        Query place = query.place();
        Query candidates = query.needsContent() ? query.loosened() : place;
        List<Entry> entries = search.page(candidates, List.of(), 0, Integer.MAX_VALUE);
        DocumentCursor all =
                DocumentCursor.of(documents, place, documents.writeSet().position(), entries, candidates.isPlace());
        Map<String, Set<Long>> collections = new HashMap<>();
        for (int at = 0; at < entries.size(); at++) {
            Watchdog.unwindIfStopped();
            Entry entry = entries.get(at);
            InMemoryMatcher candidate = new InMemoryMatcher(
                    entry.kind() == Content.Kind.BINARY ? Values.EMPTY : all.value(at),
                    part -> entry.isAt(
                            part,
                            name -> collections
                                    .computeIfAbsent(name, key -> idsAt(Query.and(place, new Query.InCollection(name))))
                                    .contains(entry.id())),
                    texts);
            if (candidate.matches(query)) {
                matches.add(new Match(
                        entry.scored(candidate.score(query)),
                        fields.stream().distinct().collect(Collectors.toMap(field -> field, candidate::values))));
            }
        }
    }

    private Set<Long> idsAt(Query place) {
        return search.entries(place).stream().map(Entry::id).collect(Collectors.toSet());
    }

    int count() {
        return matches.size();
    }

    /** Ties stay in the order of their URIs. */
    List<Entry> page(List<Search.Order> orders, long offset, int length) {
        Comparator<Match> order = orders.stream()
                .map(InMemorySearch::comparing)
                .reduce(Comparator::thenComparing)
                .orElse((one, other) -> 0);
        return matches.stream()
                .sorted(order)
                .skip(offset)
                .limit(length)
                .map(Match::entry)
                .toList();
    }

    private static Comparator<Match> comparing(Search.Order order) {
        String field = order.field();
        if (field == null) {
            return Comparator.comparingDouble(match -> order.descending() ? -match.entry.score() : match.entry.score());
        }
        return order.numeric()
                ? byFirst(
                        match ->
                                match.values(field).map(FieldValue::exactNumber).filter(Objects::nonNull),
                        Comparator.<BigDecimal>naturalOrder(),
                        order)
                : byFirst(match -> match.values(field).map(FieldValue::indexedText), Search.CODE_POINTS, order);
    }

    private static <T> Comparator<Match> byFirst(
            Function<Match, Stream<T>> values, Comparator<T> ascending, Search.Order order) {
        Comparator<T> direction = order.descending() ? ascending.reversed() : ascending;
        return (one, other) -> {
            Optional<T> first = values.apply(one).min(direction);
            Optional<T> second = values.apply(other).min(direction);
            return first.isPresent() && second.isPresent()
                    ? direction.compare(first.get(), second.get())
                    : Boolean.compare(first.isEmpty(), second.isEmpty());
        };
    }

    Map<String, Long> facet(@Nullable String field) {
        if (field == null) {
            return search.facet(new Query.Or(Values.each(matches, match -> new Query.HasUri(match.entry.uri()))), null);
        }
        Map<String, Long> counts = new TreeMap<>(Search.CODE_POINTS);
        matches.forEach(match -> match.values(field)
                .map(FieldValue::indexedText)
                .distinct()
                .forEach(text -> counts.merge(text, 1L, Long::sum)));
        return counts;
    }
}

package io.github.xqrest.store.query;

import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.QueryLimits;
import io.github.xqrest.fulltext.TextMatcher;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.fulltext.WordPattern;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.IndexedQuery;
import io.github.xqrest.store.NodeHits;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.TextSearch;
import io.github.xqrest.store.fulltext.IndexSnapshot;
import io.github.xqrest.store.fulltext.WordCounts;
import io.github.xqrest.store.isolation.StoreTransaction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;

/** The full-text search of one transaction. */
public final class TransactionTextSearch implements TextSearch {
    private final StoreTransaction transaction;
    private final IndexVisibility visibility;
    private final Supplier<Search> search;
    private final BiFunction<Query, List<Entry>, GroundedValue> lists;

    /** @param lists gives the documents of some entries at a place, which later writes do not change */
    public TransactionTextSearch(
            StoreTransaction transaction,
            IndexVisibility visibility,
            Supplier<Search> search,
            BiFunction<Query, List<Entry>, GroundedValue> lists) {
        this.transaction = transaction;
        this.visibility = visibility;
        this.search = search;
        this.lists = lists;
    }

    @Override
    public IndexedQuery query(TextMatcher matcher, String field, boolean adjacent) {
        return new TextQuery(transaction, visibility, matcher, field, adjacent);
    }

    @Override
    public NodeHits nodes(Query place, String name, TextMatcher matcher) {
        if (name.equals(TEXT_NODES) && !matcher.needsWords()) {
            throw QueryLimits.exceeded("The query would find every text. Give some letters beside the wildcard.");
        }
        List<TextQuery.Nodeset> found =
                new TextQuery(transaction, visibility, matcher, TextSettings.FIELD, true).nodes(place, name);
        List<NodeHits.Hit> hits = new ArrayList<>();
        found.forEach(one -> hits.addAll(one.hits()));
        List<Entry> entries = Values.each(found, TextQuery.Nodeset::entry);
        return new NodeHits(hits, entries.stream().mapToLong(Entry::id).toArray(), lists.apply(place, entries));
    }

    @Override
    public Map<String, Long> words(Query documents, WordPattern pattern) {
        long[] ids = documents.isPlace()
                ? null
                : search.get().entries(documents).stream()
                        .mapToLong(Entry::id)
                        .sorted()
                        .toArray();
        Query place = documents.place();
        return transaction.read(
                place, () -> count(place, entry -> ids == null || Arrays.binarySearch(ids, entry.id()) >= 0, pattern));
    }

    private Map<String, Long> count(Query place, Predicate<Entry> matches, WordPattern pattern) {
        TextSettings view = visibility.settings();
        IndexVisibility.Split split = visibility.split(view, place);
        Map<String, Long> counts = new HashMap<>();
        IndexSnapshot snapshot = visibility.snapshotOf(view);
        if (snapshot != null) {
            Predicate<Entry> counted =
                    matches.and(entry -> split.trusted().test(entry.id())).and(visibility.isAt(place));
            WordCounts.forEach(snapshot, pattern, counted, (word, count) -> counts.merge(word, count, Long::sum));
        }
        visibility.scan(
                split.unindexed().stream().filter(matches).toList(),
                place,
                (entry, value) -> view.tokens(value, Set.of()).forEach(token -> {
                    String key = view.key(token.word());
                    if (!token.isSeam() && pattern.matches(key, token.word())) {
                        counts.merge(token.word(), 1L, Long::sum);
                    }
                }));
        return counts;
    }
}

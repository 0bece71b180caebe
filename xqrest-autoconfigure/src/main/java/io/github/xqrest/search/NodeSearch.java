package io.github.xqrest.search;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.DeferredPath;
import io.github.xqrest.engine.index.PulledSequence;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.TextMatcher;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.InMemoryMatcher;
import io.github.xqrest.store.NodeHits;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.QueryResult;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.TextMatchers;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;

/** Runs {@code cts:search}. Stored documents, and paths from them, are searched by the indexes. Other nodes are tested in memory. */
public final class NodeSearch {
    private final DocumentStore store;
    private final UnitOfWork work;
    private final TextMatchers texts;

    private record Scored(Item item, double score) {}

    public NodeSearch(DocumentStore store, UnitOfWork work) {
        this.store = store;
        this.work = work;
        this.texts = new TextMatchers(work.engine().text());
    }

    public TextMatchers texts() {
        return texts;
    }

    /**
     * @param orders none for the order of relevance
     * @param jsonToo whether the query names JSON properties, and so is meant for JSON documents too
     */
    public GroundedValue find(GroundedValue nodes, Query given, List<Search.Order> orders, boolean jsonToo) {
        Query query = given.merged();
        DeferredPath path = nodes instanceof DeferredPath deferred ? deferred : null;
        Query scope = (path == null ? nodes : path.origins()) instanceof QueryResult stored ? stored.query() : null;
        if (scope == null) {
            return ranked(inOrder(matching(nodes, query), orders));
        }
        // A root element matches exactly when its document does.
        if (path == null || path.isOneStepDown()) {
            return documents(Query.and(path == null && jsonToo ? ofAnyKind(scope) : scope, query), path, orders);
        }
        List<Query> words = query.required().filter(part -> !part.isPlace()).toList();
        Selection selection = words.size() == 1 ? words.get(0).asSelection() : null;
        boolean byRelevance = orders.stream().allMatch(Search.Order.RELEVANCE::equals);
        if (selection != null && byRelevance && scope.isPlace() && path.elementName() != null) {
            return elements(Query.and(scope, query.place()), path, selection);
        }
        GroundedValue candidates =
                path.from(store.documents(work).find(Query.and(scope, query.loosenedForParts()), List.of()));
        return ranked(inOrder(matching(candidates, query), orders));
    }

    private static Query ofAnyKind(Query scope) {
        return scope instanceof Query.And all
                ? new Query.And(Values.each(all.parts(), NodeSearch::ofAnyKind))
                : scope instanceof Query.IsXml ? Query.ALL : scope;
    }

    private GroundedValue documents(Query query, @Nullable DeferredPath path, List<Search.Order> orders) {
        Documents documents = store.documents(work);
        GroundedValue found = orders.isEmpty() ? documents.find(query) : documents.find(query, orders);
        GroundedValue results = path == null ? found : path.from(found);
        Supplier<Map<String, Rankings.Rank>> ranks = SingletonSupplier.of(() -> {
            List<Entry> entries = store.documents(work)
                    .search()
                    .page(query, orders.isEmpty() ? List.of(Search.Order.RELEVANCE) : orders, 0, Integer.MAX_VALUE);
            Map<String, Rankings.Rank> byUri = new HashMap<>();
            for (Entry entry : entries) {
                int before = byUri.size();
                // The documents that have another root element are no results.
                byUri.put(
                        entry.uri(),
                        new Rankings.Rank(
                                entry.score(),
                                () -> path == null ? entries.size() - before : remainderIn(results, entry.uri())));
            }
            return byUri;
        });
        Rankings.of(work)
                .add(node -> (path == null ? node.getParent() == null : Nodes.isDocument(node.getParent()))
                        ? ranks.get().get(uriOf(node))
                        : null);
        return results;
    }

    private static long remainderIn(GroundedValue results, String uri) {
        SequenceIterator all = results.iterate();
        int before = 0;
        for (Item item = all.next(); item != null && !uriOf(item).equals(uri); item = all.next()) {
            before++;
        }
        return results.getLength() - before;
    }

    /** The index ranks the elements. A document is read when one of its elements is reached. */
    private GroundedValue elements(Query place, DeferredPath path, Selection selection) {
        NodeHits found = store.documents(work)
                .text()
                .nodes(place, requireNonNull(path.elementName()), new TextMatcher(selection, texts.settings()));
        List<NodeHits.Hit> hits = found.byScore(true);
        return ranked(
                hits.stream()
                        .map(hit -> new Scored(found.nodeOf(hit), hit.score()))
                        .filter(one -> path.isOneDescent() || path.leadsTo((NodeInfo) one.item))
                        .iterator(),
                path.isOneDescent() ? hits.size() : -1);
    }

    private GroundedValue ranked(List<Scored> results) {
        return Values.sequence(Values.items(ranked(results.iterator(), results.size())));
    }

    private GroundedValue ranked(Iterator<Scored> results, int length) {
        record Place(int index, double score) {}
        Map<NodeInfo, Place> places = new HashMap<>();
        PulledSequence all = new PulledSequence(
                new Iterator<Item>() {
                    private int index;

                    @Override
                    public boolean hasNext() {
                        return results.hasNext();
                    }

                    @Override
                    public Item next() {
                        Scored next = results.next();
                        if (next.item instanceof NodeInfo node) {
                            places.put(node, new Place(index, next.score));
                        }
                        index++;
                        return next.item;
                    }
                },
                length);
        Rankings.of(work).add(node -> {
            Place place = places.get(node);
            return place == null ? null : new Rankings.Rank(place.score, () -> all.getLength() - place.index);
        });
        return all;
    }

    private List<Scored> matching(GroundedValue nodes, Query query) {
        List<Scored> matching = new ArrayList<>();
        SequenceIterator items = nodes.iterate();
        for (Item item = items.next(); item != null; item = items.next()) {
            Watchdog.unwindIfStopped();
            InMemoryMatcher matcher = matcherOf(item);
            if (matcher.matches(query)) {
                matching.add(new Scored(item, matcher.score(query)));
            }
        }
        return matching;
    }

    /** Sorts nodes by their own scores, or by the values of their documents, as MarkLogic does. */
    private List<Scored> inOrder(List<Scored> nodes, List<Search.Order> orders) {
        if (orders.stream().allMatch(order -> order.field() == null)) {
            boolean descending = orders.isEmpty() || orders.get(0).descending();
            return nodes.stream()
                    .sorted(Comparator.comparingDouble(one -> descending ? -one.score : one.score))
                    .toList();
        }
        Query documents = new Query.Or(nodes.stream()
                .map(one -> uriOf(one.item))
                .distinct()
                .<Query>map(Query.HasUri::new)
                .toList());
        Map<String, Integer> ranks = new HashMap<>();
        store.documents(work)
                .search()
                .page(documents, orders, 0, Integer.MAX_VALUE)
                .forEach(entry -> ranks.put(entry.uri(), ranks.size()));
        if (!nodes.stream().allMatch(one -> ranks.containsKey(uriOf(one.item)))) {
            throw QueryException.of("xqrest:search", "cts:search can order only nodes of stored documents.");
        }
        return nodes.stream()
                .sorted(Comparator.comparing(one -> ranks.getOrDefault(uriOf(one.item), 0)))
                .toList();
    }

    public InMemoryMatcher matcherOf(Item item) {
        return new InMemoryMatcher(ValueDocument.content(item), place -> isAt(place, item), texts);
    }

    private static String uriOf(Item item) {
        return item instanceof NodeInfo node ? Objects.toString(node.getRoot().getSystemId(), "") : "";
    }

    public boolean isAt(Query place, Item item) {
        return !uriOf(item).isEmpty()
                && store.documents(work).search().exists(Query.and(new Query.HasUri(uriOf(item)), place));
    }
}

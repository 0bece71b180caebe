package io.github.xqrest.store.query;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.paged.NodeNumbers;
import io.github.xqrest.engine.paged.PagedTree;
import io.github.xqrest.fulltext.Relevance;
import io.github.xqrest.fulltext.SearchedText;
import io.github.xqrest.fulltext.Span;
import io.github.xqrest.fulltext.TextMatcher;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.fulltext.Token;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.IndexedQuery;
import io.github.xqrest.store.NodeHits;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.TextSearch;
import io.github.xqrest.store.fulltext.DocumentPostings;
import io.github.xqrest.store.fulltext.IndexSearch;
import io.github.xqrest.store.fulltext.IndexSnapshot;
import io.github.xqrest.store.isolation.StoreTransaction;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.TreeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;

/** One full-text query in one transaction. It takes from the index what the transaction may, and scans the rest with the same matcher. */
final class TextQuery implements IndexedQuery {
    /** A shorter text is scanned faster than its document's postings are read. */
    private static final int WORTH_THE_INDEX = 2000;

    /** These stand in the place of a score. */
    private static final double NO_MATCH = -1;

    private static final double UNDECIDED = -2;

    private final StoreTransaction transaction;
    private final IndexVisibility visibility;
    private final TextMatcher matcher;
    private final String field;
    private final boolean adjacent;
    private final Relevance relevance;
    private @Nullable IndexSearch search;
    private @Nullable QueryException refusal;
    private @Nullable Loaded loaded;

    /** The postings of the tree that was last asked about. */
    private record Loaded(String revision, @Nullable DocumentPostings postings, Supplier<Optional<int[]>> candidates) {}

    /** @param adjacent false if nodes are left out of the text, so that the words of a phrase may lie apart in the index */
    TextQuery(
            StoreTransaction transaction,
            IndexVisibility visibility,
            TextMatcher matcher,
            String field,
            boolean adjacent) {
        this.transaction = transaction;
        this.visibility = visibility;
        this.matcher = matcher;
        this.field = field;
        this.adjacent = adjacent;
        this.relevance = new Relevance(
                matcher.selection(), phrase -> search == null || visibility.hasEnded() ? 1 : search.rarity(phrase));
    }

    /** Returns null if there is no index. Raises an error if the query stands for too many of its words. */
    private @Nullable IndexSearch search() {
        IndexSnapshot snapshot = visibility.snapshotOf(matcher.view());
        if (snapshot == null) {
            return null;
        }
        if (search == null && refusal == null) {
            try {
                search = new IndexSearch(snapshot, field, matcher, adjacent);
            } catch (QueryException tooBroad) {
                refusal = tooBroad;
            }
        }
        return search;
    }

    private void forEachCandidate(
            boolean ofNodes, IndexVisibility.Split split, Consumer<IndexSearch.Candidate> action) {
        IndexSearch index = search();
        if (refusal != null) {
            throw refusal;
        }
        if (index != null) {
            index.forEachCandidate(ofNodes, candidate -> {
                if (split.trusted().test(candidate.id())) {
                    action.accept(candidate);
                }
            });
        }
    }

    @Override
    public Relevance relevance() {
        return relevance;
    }

    /** A revision never changes, so what the index has for it is right in any transaction. */
    private @Nullable Loaded load(TreeInfo tree, boolean evenIfNew) {
        String revision =
                tree instanceof PagedTree && !visibility.hasEnded() ? DocumentHome.storedRevision(tree) : null;
        if (revision == null || (loaded != null && loaded.revision.equals(revision))) {
            return revision == null ? null : loaded;
        }
        IndexSearch index = evenIfNew ? search() : null;
        if (index == null) {
            return null;
        }
        DocumentPostings postings = index.postingsOf(revision);
        loaded = new Loaded(
                revision,
                postings,
                SingletonSupplier.of(() -> Optional.ofNullable(postings == null ? null : postings.candidates(false))));
        return loaded;
    }

    @Override
    public int @Nullable [] nodesIn(TreeInfo tree) {
        Loaded known = load(tree, true);
        return known == null ? null : known.candidates.get().orElse(null);
    }

    @Override
    public @Nullable SearchedText textOf(NodeInfo node) {
        int length = NodeNumbers.textLength(node);
        if (!adjacent || matcher.needsText() || length < 0) {
            return null;
        }
        Loaded known = load(node.getTreeInfo(), length > WORTH_THE_INDEX);
        int number = NodeNumbers.of(node);
        // The other views index each of their elements by itself.
        int end = matcher.view() instanceof TextSettings ? NodeNumbers.endOf(node) : number + 1;
        return known == null || known.postings == null
                ? null
                : known.postings.within(number, end, Nodes.isText(node), length);
    }

    /** Returns the ids of the documents in which a node may match, and perhaps some from other places. Returns null if there is no index. */
    long @Nullable [] candidates(Query place) {
        if (visibility.snapshotOf(matcher.view()) == null) {
            return null;
        }
        return transaction.read(
                place,
                () -> {
                    IndexVisibility.Split split = visibility.split(matcher.view(), place);
                    LongStream.Builder ids = LongStream.builder();
                    split.unindexed().forEach(entry -> ids.add(entry.id()));
                    forEachCandidate(true, split, candidate -> ids.add(candidate.id()));
                    return ids.build().sorted().toArray();
                },
                LongBuffer::wrap);
    }

    /**
     * Returns the documents at a place that match, and perhaps some from other places.
     *
     * @param within as in {@link Query.Text}
     */
    Scores documents(Query place, String within) {
        return transaction.read(place, () -> findDocuments(place, within), Scores::digest);
    }

    private Scores findDocuments(Query place, String within) {
        IndexVisibility.Split split = visibility.split(matcher.view(), place);
        Scores.Builder found = new Scores.Builder();
        if (within.equals(Query.Text.ANY_NODE)) {
            split.unindexed().forEach(entry -> found.add(entry.id(), 0));
            forEachCandidate(true, split, candidate -> found.add(candidate.id(), 0));
            return found.build();
        }
        boolean whole = within.equals(Query.Text.DOCUMENT);
        Predicate<Entry> isAt = visibility.isAt(place);
        List<Entry> undecided = new ArrayList<>();
        forEachCandidate(!whole, split, candidate -> {
            double score = whole
                    ? score(candidate.postings().whole(), candidate.length(), true)
                    : bestElement(candidate, within);
            if (score >= 0) {
                found.add(candidate.id(), score);
            } else if (score == UNDECIDED && isAt.test(candidate.entry())) {
                undecided.add(candidate.entry());
            }
        });
        BiConsumer<Entry, GroundedValue> test =
                (entry, value) -> (whole ? List.of(value) : FieldValue.items(value, within))
                        .stream()
                                .mapToDouble(part -> scanned(part, whole))
                                .filter(score -> score >= 0)
                                .max()
                                .ifPresent(score -> found.add(entry.id(), score));
        visibility.scan(undecided, place, test);
        visibility.scan(split.unindexed(), place, test);
        return found.build();
    }

    private double bestElement(IndexSearch.Candidate candidate, String name) {
        DoubleSummaryStatistics scores = new DoubleSummaryStatistics();
        forEachElement(candidate, name, (node, score) -> scores.accept(score));
        return scores.getCount() == 0 ? NO_MATCH : scores.getMin() == UNDECIDED ? UNDECIDED : scores.getMax();
    }

    private interface ScoredNodes {
        /** @param score {@link #UNDECIDED} if the node has to be scanned */
        void add(int node, double score);
    }

    private void forEachElement(IndexSearch.Candidate candidate, String name, ScoredNodes found) {
        DocumentPostings postings = candidate.postings();
        int[] nodes = postings.candidates(false);
        if (nodes != null && nodes.length == 0) {
            return;
        }
        candidate.forEachElement(name, (from, to, length) -> {
            int at = nodes == null ? 0 : Arrays.binarySearch(nodes, from);
            if (nodes == null || at >= 0 || (-at - 1 < nodes.length && nodes[-at - 1] < to)) {
                double score = score(postings.within(from, to, false, length), length, false);
                if (score != NO_MATCH) {
                    found.add(from, score);
                }
            }
        });
    }

    private void forEachText(IndexSearch.Candidate candidate, ScoredNodes found) {
        DocumentPostings postings = candidate.postings();
        List<Span> decisive = postings.decisiveSpans();
        if (decisive != null) {
            forEachText(decisive, found);
            return;
        }
        for (int node : requireNonNull(postings.candidates(true))) {
            SearchedText text = postings.within(node, node + 1, true, 0);
            List<Span> spans = text == null ? null : matcher.match(text);
            if (text == null || spans != null) {
                found.add(
                        node,
                        spans == null
                                ? UNDECIDED
                                : relevance.ofNode(spans, spans.get(0).first().nodeLength()));
            }
        }
    }

    /** Hands over each text node that has some of the spans wholly within it. */
    private void forEachText(List<Span> spans, ScoredNodes found) {
        for (int from = 0, to; from < spans.size(); from = Math.max(from + 1, to)) {
            Token first = spans.get(from).first();
            to = from;
            while (to < spans.size() && spans.get(to).last().lastNode() == first.node()) {
                to++;
            }
            if (to > from) {
                found.add(first.node(), relevance.ofNode(spans.subList(from, to), first.nodeLength()));
            }
        }
    }

    private double score(@Nullable SearchedText text, int length, boolean whole) {
        List<Span> spans = text == null ? null : matcher.match(text);
        if (spans == null) {
            return text == null ? UNDECIDED : NO_MATCH;
        }
        return whole ? relevance.ofDocument(spans, length) : relevance.ofNode(spans, length);
    }

    private double scanned(GroundedValue value, boolean whole) {
        SearchedText text = matcher.scan(visibility.settings().tokens(value, Set.of()));
        return score(
                text,
                !whole && value instanceof NodeInfo node ? node.getStringValue().length() : text.length(),
                whole);
    }

    /** The matching nodes of one document. */
    record Nodeset(Entry entry, List<NodeHits.Hit> hits) {}

    /** Returns the matching nodes of the XML documents at a place, by the id of their document. */
    List<Nodeset> nodes(Query place, String name) {
        return transaction.read(
                place,
                () -> findNodes(place, name),
                all -> all.stream().map(one -> one.entry.revision()).toList());
    }

    private List<Nodeset> findNodes(Query place, String name) {
        IndexVisibility.Split split = visibility.split(matcher.view(), place);
        Predicate<Entry> isAt = visibility.isAt(place);
        List<Nodeset> found = new ArrayList<>();
        List<Entry> undecided = new ArrayList<>();
        Map<Long, List<NodeHits.Hit>> inDoubt = new HashMap<>(0);
        forEachCandidate(true, split, candidate -> {
            List<NodeHits.Hit> hits = new ArrayList<>();
            long id = candidate.id();
            ScoredNodes add = (node, score) -> hits.add(new NodeHits.Hit(id, node, score));
            if (name.equals(TextSearch.TEXT_NODES)) {
                forEachText(candidate, add);
            } else {
                forEachElement(candidate, name, add);
            }
            Entry entry = hits.isEmpty() ? null : candidate.entry();
            if (entry == null || entry.kind() != Content.Kind.XML || !isAt.test(entry)) {
                return;
            }
            found.add(new Nodeset(entry, hits));
            if (hits.stream().anyMatch(hit -> hit.score() == UNDECIDED)) {
                undecided.add(entry);
                inDoubt.put(entry.id(), hits);
            }
        });
        visibility.scan(undecided, place, (entry, document) -> {
            IntFunction<NodeInfo> nodes = NodeNumbers.byPagedNumber((NodeInfo) document);
            List<NodeHits.Hit> hits = requireNonNull(inDoubt.get(entry.id()));
            hits.replaceAll(hit -> hit.score() == UNDECIDED
                    ? new NodeHits.Hit(entry.id(), hit.node(), tested(nodes.apply(hit.node()), name))
                    : hit);
            hits.removeIf(hit -> hit.score() == NO_MATCH);
        });
        visibility.scan(split.unindexed(), place, (entry, document) -> {
            if (entry.kind() == Content.Kind.XML) {
                found.add(new Nodeset(entry, scannedNodes(entry.id(), (NodeInfo) document, name)));
            }
        });
        found.removeIf(one -> one.hits.isEmpty());
        found.sort(Comparator.comparingLong(one -> one.entry.id()));
        return found;
    }

    private List<NodeHits.Hit> scannedNodes(long id, NodeInfo document, String name) {
        List<NodeHits.Hit> hits = new ArrayList<>();
        SequenceIterator all = document.iterateDescendantOrSelfAxis(null);
        for (int number = 0;
                all.next() instanceof NodeInfo node;
                number += 1 + (Nodes.isElement(node) ? NodeNumbers.attributeCount(node) : 0)) {
            double score = tested(node, name);
            if (score != NO_MATCH) {
                hits.add(new NodeHits.Hit(id, number, score));
            }
        }
        return hits;
    }

    private double tested(NodeInfo node, String name) {
        boolean isSought = name.equals(TextSearch.TEXT_NODES)
                ? Nodes.isText(node) && !node.getStringValue().isBlank()
                : Nodes.isElement(node)
                        && name.endsWith(node.getLocalPart())
                        && name.equals("{" + node.getURI() + "}" + node.getLocalPart());
        return isSought ? scanned(node, false) : NO_MATCH;
    }
}

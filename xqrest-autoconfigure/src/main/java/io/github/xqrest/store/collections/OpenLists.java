package io.github.xqrest.store.collections;

import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.documents.TransactionTrees;
import io.github.xqrest.store.documents.WriteSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.GroundedValue;

/** The lists of documents that a transaction has given out. A list that was asked for before a write must not show that write. */
public final class OpenLists {
    private static final int LISTS_KEPT = 32;

    private final ListSources sources;
    private final TransactionTrees trees;
    /** The lists that have been asked for since the last write. */
    private final Map<Query, LazyDocumentList> lists = new HashMap<>();

    private final Set<Query> placesListed = new HashSet<>();
    private final List<LazyDocumentList> searchesToRun = new ArrayList<>();
    private final Set<Long> found = new HashSet<>();

    public OpenLists(ListSources sources, TransactionTrees trees) {
        this.sources = sources;
        this.trees = trees;
    }

    public GroundedValue find(Query query) {

        if (lists.size() > LISTS_KEPT) {
            lists.clear();
        }
        return lists.computeIfAbsent(query, key -> {
            LazyDocumentList list = new LazyDocumentList(sources, query);
            if (query.isPlace()) {
                placesListed.add(query);
            } else {
                searchesToRun.add(list);
            }
            return list;
        });
    }

    public GroundedValue find(Query query, List<Search.Order> orders) {
        return of(query, sources.search().page(query, orders, 0, Integer.MAX_VALUE));
    }

    /** Returns the documents of entries that a query has just found. */
    public GroundedValue of(Query query, List<Entry> entries) {
        LazyDocumentList list = new LazyDocumentList(sources, query).inOrder(entries);
        searchesToRun.add(list);
        return list;
    }

    /** Keeps the versions that a list may still need. The write set tells what a place held, but not what a search found. */
    public void beforeChanging(List<WriteSet.Version> old) {
        runSearches();
        lists.clear();
        trees.saveBeforeImages(old.stream()
                .filter(version -> found.contains(version.entry().id())
                        || placesListed.stream().anyMatch(version::isIn))
                .map(WriteSet.Version::entry)
                .toList());
    }

    /** Runs the searches whose lists have not been read yet. */
    public void runSearches() {
        searchesToRun.forEach(list -> list.members().ids().forEach(found::add));
        searchesToRun.clear();
    }

    /** Stops reusing earlier lists, so that none of them is first read under the savepoint. */
    public void savepoint() {
        lists.clear();
    }

    public void savepointRollback() {
        lists.clear();
        searchesToRun.clear();
    }
}

package io.github.xqrest.store.collections;

import io.github.xqrest.store.Search;
import io.github.xqrest.store.documents.DocumentReader;
import io.github.xqrest.store.documents.WriteSet;
import io.github.xqrest.store.index.TransactionIndexes;
import io.github.xqrest.store.isolation.StoreTransaction;
import java.util.function.Supplier;

/** What the {@link LazyDocumentList lists} of one transaction read from. */
public record ListSources(
        StoreTransaction transaction,
        DocumentReader reader,
        Listings listings,
        Supplier<Search> searches,
        TransactionIndexes indexes) {
    Search search() {
        return searches.get();
    }

    WriteSet writeSet() {
        return reader.writeSet();
    }
}

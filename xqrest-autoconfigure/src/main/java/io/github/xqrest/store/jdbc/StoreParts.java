package io.github.xqrest.store.jdbc;

import io.github.xqrest.store.ScanCounts;
import io.github.xqrest.store.collections.CollectionVersions;
import io.github.xqrest.store.collections.ListingCache;
import io.github.xqrest.store.documents.TreeCache;
import io.github.xqrest.store.fulltext.TextIndexes;

/** What all transactions of a store share. */
record StoreParts(
        TreeCache trees, ListingCache listings, CollectionVersions versions, TextIndexes words, ScanCounts scanned) {}

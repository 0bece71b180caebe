package io.github.xqrest.store.index;

/**
 * The indexes as one transaction may use them.
 *
 * @param catalog read before the transaction began, so that a snapshot has all the rows of each index that it calls ready
 */
public record TransactionIndexes(Indexes all, IndexCatalog catalog) {}

package io.github.xqrest.store.isolation;

import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.StoreJdbc;
import io.github.xqrest.transaction.ManagedDataSource;
import io.github.xqrest.transaction.TransactionPolicy;

/**
 * The store's database, once its tables are known to be there.
 *
 * @param jdbc for statements that may run long, and so get the time limit of the transaction
 * @param lookups for statements that are quick, or that have a time limit of their own
 * @param hidesCommits whether a transaction at the pool's own level would miss what others commit while it waits for a lock
 */
public record StoreDatabase(
        ManagedDataSource source,
        TransactionPolicy policy,
        Platform platform,
        StoreJdbc jdbc,
        StoreJdbc lookups,
        boolean hidesCommits) {}

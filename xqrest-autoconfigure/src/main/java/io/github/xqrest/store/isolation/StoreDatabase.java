package io.github.xqrest.store.isolation;

import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.StoreJdbc;
import io.github.xqrest.transaction.ManagedDataSource;
import io.github.xqrest.transaction.TransactionPolicy;

/**
 * The store's database, once its tables are known to exist.
 *
 * @param jdbc runs statements that may take long, under the timeout of the transaction
 * @param lookups runs statements that are quick
 * @param poolLevelDiffers whether the pool's default level is not READ COMMITTED, at which a writer has to run
 */
public record StoreDatabase(
        ManagedDataSource source,
        TransactionPolicy policy,
        Platform platform,
        StoreJdbc jdbc,
        StoreJdbc lookups,
        LockManager locks,
        ConnectionPool pool,
        boolean poolLevelDiffers) {}

package io.github.xqrest.store.index;

import io.github.xqrest.store.Query;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.work.UnitOfWork;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** The indexes as one transaction may use them. It reads the catalog itself, so it has all the rows of each index that is ready there. */
public final class TransactionIndexes {
    private final Indexes all;
    private final StoreTransaction transaction;
    private final UnitOfWork work;
    private @Nullable IndexCatalog catalog;

    public TransactionIndexes(Indexes all, StoreTransaction transaction, UnitOfWork work) {
        this.all = all;
        this.transaction = transaction;
        this.work = work;
    }

    public Indexes all() {
        return all;
    }

    /** @param scope what the caller is about to read with the indexes */
    public IndexCatalog catalog(Query scope) {
        if (catalog == null) {
            catalog = all.areUsed()
                    ? transaction.read(
                            scope, all::current, read -> read.version().drops())
                    : IndexCatalog.EMPTY;
        }
        return catalog;
    }

    /** Called when a rollback to a savepoint may have freed the lock that keeps indexes from being dropped. */
    public void forgetCatalog() {
        catalog = null;
    }

    /** Has indexes built in the background, and returns at once. */
    public void request(Collection<? extends Index> indexes) {
        all.request(
                indexes, work.hasRunEvaluatedCode() ? IndexRegistrar.Need.EVALUATED : IndexRegistrar.Need.AT_RUN_TIME);
    }
}

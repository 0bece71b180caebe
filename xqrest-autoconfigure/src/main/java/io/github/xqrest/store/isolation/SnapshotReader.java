package io.github.xqrest.store.isolation;

import io.github.xqrest.store.Query;
import io.github.xqrest.transaction.ConnectionPermit;
import io.github.xqrest.transaction.ManagedDataSource;
import io.github.xqrest.transaction.SpringTransaction;
import io.github.xqrest.work.UnitOfWork;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Snapshot reads: sees one committed state, takes no locks, and records a {@link ReadSet}. Its own Spring transaction begins with the first
 * statement, and ends before the application's SQL or an impure bean runs.
 */
final class SnapshotReader implements ConcurrencyControl {
    private final StoreDatabase database;
    private final IsolationDialect dialect;
    private final UnitOfWork work;
    private final ReadSet reads = new ReadSet();
    private @Nullable SpringTransaction snapshot;

    private boolean ended;

    SnapshotReader(StoreDatabase database, UnitOfWork work) {
        this.database = database;
        this.dialect = IsolationDialect.of(database.platform());
        this.work = work;
    }

    /** Whether a unit of work can use a snapshot: it is expected only to read, no transaction is running, and the manager is not JTA. */
    static boolean suits(UnitOfWork work, ManagedDataSource source) {
        return work.expectsOnlyReads() && !source.isJta() && !source.isInTransaction();
    }

    @Override
    public boolean hasStarted() {
        return snapshot != null;
    }

    @Override
    public <T extends @Nullable Object> T execute(Supplier<T> statements) {
        if (snapshot != null) {
            return statements.get();
        }
        snapshot = new SpringTransaction(
                database.source(),
                work,
                dialect.snapshotLevel(),
                SpringTransaction.Purpose.SNAPSHOT,
                ConnectionPermit.NOT_NEEDED);
        return dialect.beginSnapshot(database.lookups(), statements);
    }

    @Override
    public <T> T read(Query scope, Supplier<T> statement, Function<T, Object> digest) {
        return reads.add(scope, statement.get(), statement, digest);
    }

    ReadSet reads() {
        return reads;
    }

    @Override
    public boolean isOpen() {
        return !ended;
    }

    void commit() {
        ended = true;
        if (snapshot != null && snapshot.isOpen()) {
            try {
                if (!database.poolLevelDiffers()) {
                    dialect.endSnapshot(database.lookups());
                }
                snapshot.commit();
            } finally {
                snapshot.rollBack();
            }
        }
    }

    void rollBack() {
        ended = true;
        if (snapshot != null) {
            snapshot.rollBack();
        }
    }
}

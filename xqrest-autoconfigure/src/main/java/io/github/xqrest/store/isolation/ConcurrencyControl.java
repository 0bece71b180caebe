package io.github.xqrest.store.isolation;

import io.github.xqrest.store.Query;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How a {@link StoreTransaction} isolates its reads from other transactions: by a snapshot, or by locks. */
sealed interface ConcurrencyControl permits SnapshotReader, CallersSnapshot, LockingWriter {

    /** Returns false until the transaction has its connection. A unit of work may catch a failure to get one, and go on. */
    boolean hasStarted();

    /** Runs statements in the database transaction. */
    <T extends @Nullable Object> T execute(Supplier<T> statements);

    /**
     * Runs a statement whose result depends only on the documents within a scope.
     *
     * @param digest reduces the result to what is needed to tell whether it has changed
     */
    <T> T read(Query scope, Supplier<T> statement, Function<T, Object> digest);

    boolean isOpen();
}

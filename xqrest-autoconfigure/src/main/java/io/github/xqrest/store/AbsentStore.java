package io.github.xqrest.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.index.IndexDefinition;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the store in an application that has none.
 *
 * @param reason the error message, which says why there is no store and what to do
 */
public record AbsentStore(String reason) implements DocumentStore {
    @Override
    public boolean isAvailable() {
        return false;
    }

    @Override
    public boolean isInMemory() {
        return false;
    }

    @Override
    public Documents documents(UnitOfWork work) {
        throw QueryException.of("xqrest:store", reason);
    }

    @Override
    public boolean skipIfUnused(UnitOfWork work, Query place) {
        return true;
    }

    @Override
    public void lockForStartUp(UnitOfWork work) {
        // Instances that share no store have nothing to take turns at.
    }

    @Override
    public boolean isHoldingUp(Thread other) {
        return false;
    }

    @Override
    public void requestIndexes(Collection<IndexDefinition> keys, Collection<String> values, boolean words) {
        // There are no documents to index.
    }

    @Override
    public boolean awaitIndexes(Duration timeout) {
        return true;
    }

    @Override
    public List<IndexStatus> indexes() {
        return List.of();
    }

    @Override
    public boolean dropIndex(String name) {
        return false;
    }

    @Override
    public @Nullable String problem() {
        return null;
    }

    @Override
    public ScanCounts scanned() {
        return new ScanCounts();
    }

    @Override
    public Cache<String, ?> cache() {
        return Caffeine.newBuilder().build();
    }
}

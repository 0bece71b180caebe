package io.github.xqrest.store;

import org.jspecify.annotations.Nullable;

/** A sequence of stored documents that has not been read yet, and that a search can therefore narrow in the database. */
public interface QueryResult {
    /** Returns a query for exactly these documents. Returns null if they are only some of its matches, or a write has changed those. */
    @Nullable
    Query query();
}

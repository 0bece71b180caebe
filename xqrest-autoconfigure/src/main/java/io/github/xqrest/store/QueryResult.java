package io.github.xqrest.store;

import org.jspecify.annotations.Nullable;

/** A sequence of stored documents that has not been read yet, and that a search can therefore narrow in the database. */
public interface QueryResult {
    /** Returns a query for exactly these documents, or null if they are a subset of its matches or a write has changed the matches. */
    @Nullable
    Query query();
}

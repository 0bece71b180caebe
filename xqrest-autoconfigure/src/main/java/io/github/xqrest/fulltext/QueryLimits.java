package io.github.xqrest.fulltext;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import net.sf.saxon.om.StructuredQName;

/** The limits that keep the cost of a full-text query bounded, whatever a user types. */
public final class QueryLimits {
    /** The words of the index that one wildcard, stem or fuzzy word may stand for. */
    public static final int MOST_TERMS = 10_000;

    /** The occurrences of such words that may be in memory at once. */
    public static final int MOST_OCCURRENCES = 500_000;

    /** The combinations of matches that positional filters may try in one text. */
    static final int MOST_COMBINATIONS = 5_000_000;

    private QueryLimits() {}

    /** Returns the error for a query beyond a limit. If nothing catches it, the client gets 400. */
    public static QueryException exceeded(String message) {
        return new QueryException(
                new StructuredQName("xqrest", Namespaces.XQREST, "search"), message, Values.integer(400));
    }
}

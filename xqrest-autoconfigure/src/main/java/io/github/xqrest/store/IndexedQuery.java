package io.github.xqrest.store;

import io.github.xqrest.engine.index.TextLookup;
import io.github.xqrest.fulltext.Relevance;
import io.github.xqrest.fulltext.SearchedText;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** One full-text query, and what the index of words has for it. */
public interface IndexedQuery extends TextLookup {
    /** Returns the text of a stored node from the index, or null if the node has to be scanned. */
    @Nullable
    SearchedText textOf(NodeInfo node);

    /** Returns a scorer that knows how rare the query's words are. */
    Relevance relevance();
}

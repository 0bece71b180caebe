package io.github.xqrest.store;

import io.github.xqrest.fulltext.TextMatcher;
import io.github.xqrest.fulltext.WordPattern;
import java.util.Map;

/** Full-text search in what one transaction sees. An index changes the cost and the scores, and never the matches. */
public interface TextSearch {
    /** The name under which {@link #nodes} finds text nodes. */
    String TEXT_NODES = "";

    /**
     * @param field of the matcher's view
     * @param adjacent false if nodes are left out of the text, so that the words of a phrase may lie apart in the index
     */
    IndexedQuery query(TextMatcher matcher, String field, boolean adjacent);

    /** @param name {@link #TEXT_NODES}, or the name of an element as {@code {namespace}name} */
    NodeHits nodes(Query place, String name, TextMatcher matcher);

    /** Returns how often each word that fits a pattern occurs in the matching documents, by its written form. */
    Map<String, Long> words(Query documents, WordPattern pattern);
}

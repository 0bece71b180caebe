package io.github.xqrest.fulltext;

import java.util.List;

/** A text as one query sees it. It has been scanned in memory, or comes from an index. */
public interface SearchedText {
    /** Returns the occurrences of one of the query's phrases, in order. */
    List<Span> find(Selection.Phrase phrase);

    /** Returns about how many characters the text has. */
    int length();

    /** Returns the number of words. Only a query that {@linkplain TextMatcher#needsText needs the text} asks for it. */
    default int words() {
        throw new UnsupportedOperationException("An index does not know how many words a node has.");
    }
}

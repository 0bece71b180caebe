package io.github.xqrest.fulltext;

import java.util.function.Predicate;

/** A word of a query. It is analysed when the query runs. */
public sealed interface Word {
    /** A word as the user has written it. With wildcards, it is in the syntax of XQuery Full Text. */
    record Typed(String text, MatchOptions options) implements Word {}

    /** A term that one of Lucene's analyzers has given. */
    record Term(String text) implements Word {}

    /** The terms of an analyzer that start with a prefix and pass a test. */
    record Terms(String prefix, Predicate<String> test) implements Word {}
}

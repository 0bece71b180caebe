package io.github.xqrest.fulltext;

import java.util.Collections;
import java.util.List;

/** A condition on where the parts of a match stand. */
public sealed interface Filter {
    /** Stands for no upper or, negated, no lower bound. */
    long UNBOUNDED = Integer.MAX_VALUE;

    enum Unit {
        WORDS,
        SENTENCES,
        PARAGRAPHS;

        int of(Token token) {
            return switch (this) {
                case WORDS -> token.position();
                case SENTENCES -> token.sentence();
                case PARAGRAPHS -> token.paragraph();
            };
        }
    }

    /** The parts stand in the order of the query. */
    record Ordered() implements Filter {}

    /** All parts lie within so many consecutive units. */
    record Window(long size, Unit unit) implements Filter {}

    /** So many units lie between each part and the next. */
    record Distance(long least, long most, Unit unit) implements Filter {}

    /** The parts lie in the same unit, or each in another. */
    record Scope(boolean same, Unit unit) implements Filter {}

    /** MarkLogic's distance: from the end of the first part to the start of the last, where neighbours are 1 apart. */
    record Near(long least, long most) implements Filter {}

    /**
     * Lucene's sloppy phrase: so many moves bring the words to their places.
     *
     * @param places of each word in the query
     */
    record Slop(int moves, List<Integer> places) implements Filter {}

    /** Lucene's span query: the parts do not overlap, and at most so many words lie between them in all. */
    record Gaps(int most) implements Filter {}

    /** The match lies within so many words from the start. */
    record Leading(int words) implements Filter {}

    enum Anchor implements Filter {
        START,
        END,
        ENTIRE
    }

    /** Returns the most words that can lie between two neighbouring parts of a match. */
    default long widestGap() {
        if (this instanceof Distance distance && distance.unit == Unit.WORDS) {
            return distance.most;
        }
        if (this instanceof Slop slop) {
            return (long) slop.moves + Collections.max(slop.places);
        }
        return this instanceof Near near ? near.most : this instanceof Gaps gaps ? gaps.most : UNBOUNDED;
    }

    /** Whether the filter asks for more than the distances between words, which is all that an index knows. */
    default boolean needsText() {
        return this instanceof Anchor
                || this instanceof Leading
                || this instanceof Scope
                || (this instanceof Window window && window.unit != Unit.WORDS)
                || (this instanceof Distance distance && distance.unit != Unit.WORDS);
    }
}

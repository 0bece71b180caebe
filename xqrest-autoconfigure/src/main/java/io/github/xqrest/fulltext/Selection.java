package io.github.xqrest.fulltext;

import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A full-text query. All notations are translated into this model, whose meaning is that of XQuery Full Text. */
public sealed interface Selection {
    Selection ALL = new And(List.of());
    Selection NONE = new Or(List.of(), 1);

    /** Words that follow each other. Without words, it matches nothing. */
    record Phrase(List<Word> words, boolean withinPassage) implements Selection {
        @Override
        public List<Selection> parts() {
            return List.of();
        }
    }

    record And(List<Selection> parts) implements Selection {}

    /** @param least how many of the parts must match. With 0, they only count for the score */
    record Or(List<Selection> parts, int least) implements Selection {}

    record Not(Selection part) implements Unary {}

    /** The matches of the part that do not lie within a match of the exception. */
    record MildNot(Selection part, Selection exception) implements Selection {
        @Override
        public List<Selection> parts() {
            return List.of(part, exception);
        }
    }

    record Times(Selection part, long least, long most) implements Unary {}

    record Weighted(Selection part, double weight) implements Unary {}

    record Filtered(Selection part, Filter filter) implements Unary {}

    /** The part is tested against a field of eXist's, and not against the text. */
    record InField(String field, Selection part) implements Unary {}

    /** A selection with one part. */
    sealed interface Unary extends Selection {
        Selection part();

        @Override
        default List<Selection> parts() {
            return List.of(part());
        }
    }

    List<Selection> parts();

    static Selection all(List<Selection> parts) {
        return parts.size() == 1 ? parts.get(0) : new And(parts);
    }

    static Selection any(List<Selection> parts) {
        return parts.size() == 1 ? parts.get(0) : new Or(parts, 1);
    }

    default Selection weighted(double weight) {
        return weight == 1 ? this : new Weighted(this, weight);
    }

    default Selection filtered(Filter filter) {
        return new Filtered(this, filter);
    }

    /** Applies filters in turn, but that for the order first, as the specification has it. */
    default Selection filtered(List<Filter> filters) {
        Selection selection = filters.contains(new Filter.Ordered()) ? filtered(new Filter.Ordered()) : this;
        for (Filter filter : filters) {
            selection = filter instanceof Filter.Ordered ? selection : selection.filtered(filter);
        }
        return selection;
    }

    /** Returns this selection and all its descendants. */
    default Stream<Selection> flatten() {
        return Stream.concat(Stream.of(this), parts().stream().flatMap(Selection::flatten));
    }

    /** Returns the phrases of the text that are not negated. */
    default Stream<Selection> soughtPhrases() {
        if (this instanceof Not || this instanceof InField) {
            return Stream.empty();
        }
        return this instanceof Phrase
                ? Stream.of(this)
                : this instanceof MildNot mild
                        ? mild.part.soughtPhrases()
                        : parts().stream().flatMap(Selection::soughtPhrases);
    }

    /**
     * Combines what each match needs of its phrases, such as sets of candidates. Returns null if a match needs nothing.
     *
     * @param ofPhrase may return null likewise
     * @param ofNone gives the need that nothing meets
     */
    default <T> @Nullable T needs(
            Function<Phrase, @Nullable T> ofPhrase,
            BinaryOperator<T> ofBoth,
            BinaryOperator<T> ofEither,
            Supplier<T> ofNone) {
        if (this instanceof Phrase phrase) {
            return phrase.words.isEmpty() ? ofNone.get() : ofPhrase.apply(phrase);
        }
        if (this instanceof Not
                || this instanceof InField
                || (this instanceof Times times && times.least <= 0)
                || (this instanceof Or or && or.least == 0)) {
            return null;
        }
        boolean any = this instanceof Or;
        T all = any ? ofNone.get() : null;
        for (Selection part : this instanceof MildNot mild ? List.of(mild.part) : parts()) {
            T need = part.needs(ofPhrase, ofBoth, ofEither, ofNone);
            if (need == null && any) {
                return null;
            }
            all = need == null ? all : all == null ? need : (any ? ofEither : ofBoth).apply(all, need);
        }
        return all;
    }
}

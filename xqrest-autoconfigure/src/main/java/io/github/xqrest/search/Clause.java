package io.github.xqrest.search;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.fulltext.Filter;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.Query;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** A node in the syntax tree of a search string. It can be written as text again, or as a cts query that remembers the text. */
public sealed interface Clause {

    Clause NOTHING = new Joined("", List.of());

    /** Returns null if the clause has no words, as with punctuation on its own. */
    @Nullable
    Query query();

    String text();

    /**
     * A word or a phrase.
     *
     * @param options those of a cts word query
     */
    record Term(String words, boolean quoted, List<String> options) implements Clause {
        @Override
        public @Nullable Query query() {
            return CtsWords.hasWords(words, options) ? new Query.Text(CtsWords.phrase(words, options)) : null;
        }

        /** Returns what two terms have in common if they are typed differently but mean the same. */
        Object meaning() {
            return CtsWords.areSpecial(words, options) || words.contains("*") ? words : Words.of(words);
        }

        @Override
        public String text() {
            return quoted ? '"' + words + '"' : words;
        }
    }

    /** @param source the cts query, if the clause has been read from one */
    record Constrained(String text, Query query, @Nullable NodeInfo source) implements Clause {}

    /** A word constraint, such as {@code title:tea}. */
    record Worded(String text, String field, Term term) implements Clause {
        @Override
        public Query query() {
            return CtsWords.in(field, CtsWords.phrase(term.words, term.options));
        }
    }

    /** A state of an operator, such as {@code sort:date}. */
    record State(String operator, String state) implements Clause {
        @Override
        public Query query() {
            return Query.ALL;
        }

        @Override
        public String text() {
            return operator + ":" + state;
        }
    }

    /** @param joiner {@code OR}, {@code AND}, or empty for a blank */
    record Joined(String joiner, List<Clause> parts) implements Clause {
        @Override
        public Query query() {
            List<Query> meaningful =
                    parts.stream().map(Clause::query).filter(Objects::nonNull).toList();
            if (meaningful.size() == 1) {
                return meaningful.get(0);
            }
            return joiner.equals("OR") || meaningful.isEmpty() ? new Query.Or(meaningful) : new Query.And(meaningful);
        }

        @Override
        public String text() {
            return parts.stream()
                    .map(Clause::text)
                    .collect(Collectors.joining(joiner.isEmpty() ? " " : " " + joiner + " "));
        }
    }

    /** Two clauses of words, within so many words of each other. */
    record Near(Clause left, Clause right, String joiner, int distance) implements Clause {
        @Override
        public Query query() {
            return new Query.Text(
                    Selection.all(List.of(wordsOf(left), wordsOf(right))).filtered(new Filter.Near(0, distance)));
        }

        private static Selection wordsOf(Clause part) {
            return requireNonNullElse(part.queryOrNone().asSelection(), Selection.NONE);
        }

        @Override
        public String text() {
            return left.text() + " " + joiner + " " + right.text();
        }
    }

    record Negated(Clause part) implements Clause {
        @Override
        public Query query() {
            return new Query.Not(part.queryOrNone());
        }

        @Override
        public String text() {
            return "-" + part.text();
        }
    }

    record Grouped(Clause part) implements Clause {
        @Override
        public Query query() {
            return part.queryOrNone();
        }

        @Override
        public String text() {
            return "(" + part.text() + ")";
        }
    }

    default Query queryOrNone() {
        return Objects.requireNonNullElse(query(), Query.NONE);
    }

    /** Removes each part that means the same as the other clause. */
    default Clause without(Clause other) {
        if (this instanceof State || other instanceof State
                ? equals(other)
                : this instanceof Worded worded && other instanceof Worded same
                        ? worded.field.equals(same.field)
                                && worded.term.meaning().equals(same.term.meaning())
                        : this instanceof Term term && other instanceof Term same
                                ? query() != null && term.meaning().equals(same.meaning())
                                : query() != null && queryOrNone().equals(other.query())) {
            return NOTHING;
        }
        if (this instanceof Joined joined) {
            List<Clause> left = joined.parts.stream()
                    .map(part -> part.without(other))
                    .filter(part -> !part.equals(NOTHING))
                    .toList();
            return left.isEmpty() ? NOTHING : left.size() == 1 ? left.get(0) : new Joined(joined.joiner, left);
        }
        if (this instanceof Negated negated) {
            Clause left = negated.part.without(other);
            return left.equals(NOTHING) ? NOTHING : new Negated(left);
        }
        if (this instanceof Grouped grouped) {
            Clause left = grouped.part.without(other);
            return left.equals(NOTHING) ? NOTHING : new Grouped(left);
        }
        return this;
    }
}

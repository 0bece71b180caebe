package io.github.xqrest.search;

import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.Query;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A node in the syntax tree of a search string. It can be written as text again, or as a cts query that remembers the text. */
public sealed interface Clause {

    Clause NOTHING = new Joined("", List.of());

    /** Returns null if the clause has no words, as with punctuation on its own. */
    @Nullable
    Query query();

    String text();

    /** A word or a phrase. */
    record Term(String words, boolean quoted) implements Clause {
        @Override
        public @Nullable Query query() {
            List<String> folded = Words.of(words);
            return folded.isEmpty() ? null : new Query.Phrase(folded);
        }

        @Override
        public String text() {
            return quoted ? '"' + words + '"' : words;
        }
    }

    record Constrained(String text, Query query) implements Clause {}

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

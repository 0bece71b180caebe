package io.github.xqrest.fulltext;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Enumerates the matches of a selection in one text, as the specification of XQuery Full Text defines them. Positional filters and
 * mild negation need that. The matches are made one at a time, and only near each other where a filter asks for that.
 */
final class AllMatches {
    private final SearchedText text;
    private final Map<Selection, List<Match>> complete = new IdentityHashMap<>();
    private final Map<Selection, Integer> ranks;
    private int steps;

    /** @param ranks the place of each phrase in the query */
    AllMatches(SearchedText text, Map<Selection, Integer> ranks) {
        this.text = text;
        this.ranks = ranks;
    }

    /** The words of a match must lie from one position to another, and at most {@code reach} apart. */
    private record Bounds(long from, long to, long reach) {
        static final Bounds NONE = new Bounds(0, Filter.UNBOUNDED, Filter.UNBOUNDED);

        Bounds near(Match match) {
            return match.includes().isEmpty()
                    ? this
                    : new Bounds(
                            Math.max(from, match.end(Filter.Unit.WORDS) - reach),
                            Math.min(to, match.start(Filter.Unit.WORDS) + reach),
                            reach);
        }
    }

    /** Hands over the matches until the visitor returns true, and returns whether it has. */
    private boolean each(Selection selection, Predicate<Match> visitor) {
        return each(selection, Bounds.NONE, visitor);
    }

    /**
     * Returns the occurrences of phrases in the matches that hold, or null if none does.
     *
     * @param all whether to go on after the first. It does so only within a tenth of the limit, which is then no error
     */
    @Nullable
    List<Span> spansOf(Selection selection, boolean all) {
        Set<Span> spans = Collections.newSetFromMap(new IdentityHashMap<>());
        boolean[] found = {false};
        try {
            each(selection, match -> {
                if (match.holds()) {
                    steps = found[0] ? steps : QueryLimits.MOST_COMBINATIONS / 10 * 9;
                    found[0] = true;
                    spans.addAll(match.spans());
                }
                return found[0] && !all;
            });
        } catch (QueryException beyondLimit) {
            if (!found[0] || steps <= QueryLimits.MOST_COMBINATIONS) {
                throw beyondLimit;
            }
        }
        return found[0] ? List.copyOf(spans) : null;
    }

    List<Match> all(Selection selection) {
        List<Match> matches = complete.get(selection);
        if (matches == null) {
            List<Match> found = new ArrayList<>();
            each(selection, match -> {
                count(Match.COST_OF_KEEPING);
                return !found.add(match);
            });
            matches = found;
            complete.put(selection, matches);
        }
        return matches;
    }

    private void count(int more) {
        steps += more;
        if (steps > QueryLimits.MOST_COMBINATIONS) {
            throw QueryLimits.exceeded(
                    "The words of the query can be combined in too many ways. Use fewer or rarer words, or a smaller distance.");
        }
        Watchdog.unwindIfStopped();
    }

    private boolean each(Selection selection, Bounds bounds, Predicate<Match> visitor) {
        if (selection instanceof Selection.Phrase phrase) {
            return eachSpan(phrase, bounds, visitor);
        }
        if (selection instanceof Selection.And all) {
            return all.parts().stream()
                            .noneMatch(part -> part instanceof Selection.Phrase phrase
                                    && text.find(phrase).isEmpty())
                    && product(all.parts(), Match.EMPTY, bounds, visitor);
        }
        if (selection instanceof Selection.Not not) {
            return negation(not.part(), bounds, visitor);
        }
        if (selection instanceof Selection.MildNot mild) {
            return outside(mild, visitor);
        }
        if (selection instanceof Selection.Times times) {
            return combinations(times, bounds, visitor);
        }
        if (selection instanceof Selection.Filtered filtered) {
            Bounds inner = new Bounds(bounds.from, bounds.to, Math.min(bounds.reach, reachOf(filtered)));
            return each(filtered.part(), inner, match -> match.filtered(filtered.filter(), text, this::count, visitor));
        }
        return selection.parts().stream().anyMatch(part -> each(part, bounds, visitor));
    }

    private boolean eachSpan(Selection.Phrase phrase, Bounds bounds, Predicate<Match> visitor) {
        List<Span> spans = text.find(phrase);
        int rank = ranks.getOrDefault(phrase, 0);
        for (int at = Span.firstFrom(spans, span -> span.first().position() >= bounds.from);
                at < spans.size() && spans.get(at).first().position() <= bounds.to;
                at++) {
            count(1);
            if (visitor.test(Match.of(spans.get(at), rank))) {
                return true;
            }
        }
        return false;
    }

    private boolean product(List<Selection> parts, Match begun, Bounds bounds, Predicate<Match> visitor) {
        return parts.isEmpty()
                ? visitor.test(begun)
                : each(
                        parts.get(0),
                        bounds.near(begun),
                        match -> product(parts.subList(1, parts.size()), begun.and(match), bounds, visitor));
    }

    /** A negation within a negation is first moved inwards, so that its words count as part of the match again. */
    private boolean negation(Selection part, Bounds bounds, Predicate<Match> visitor) {
        if (part instanceof Selection.Not not) {
            return each(not.part(), bounds, visitor);
        }
        if ((part instanceof Selection.And || part instanceof Selection.Or || part instanceof Selection.Weighted)
                && part.flatten().anyMatch(Selection.Not.class::isInstance)) {
            List<Selection> negated = Values.each(part.parts(), Selection.Not::new);
            return each(
                    part instanceof Selection.And ? Selection.any(negated) : Selection.all(negated), bounds, visitor);
        }
        return visitor.test(Match.excluding(all(part), 0));
    }

    private boolean outside(Selection.MildNot mild, Predicate<Match> visitor) {
        List<Match> matches = all(mild.part());
        List<Match> exceptions = all(mild.exception());
        if (Stream.concat(matches.stream(), exceptions.stream()).anyMatch(Match::hasExclusions)) {
            throw QueryException.of(
                    "err:FTDY0017", "The operands of 'not in' cannot have ftnot, or an upper limit of occurrences.");
        }
        Map<Integer, List<Match>> byPosition = new HashMap<>();
        exceptions.forEach(exception -> exception
                .positions()
                .forEach(position -> byPosition
                        .computeIfAbsent(position, key -> new ArrayList<>())
                        .add(exception)));
        return matches.stream()
                .filter(match -> byPosition
                        .getOrDefault(match.positions().findFirst().orElse(-1), List.of())
                        .stream()
                        .noneMatch(exception -> match.positions().allMatch(exception::covers)))
                .anyMatch(visitor);
    }

    private boolean combinations(Selection.Times times, Bounds bounds, Predicate<Match> visitor) {
        List<Match> matches = all(times.part());
        if (times.least() > times.most() || times.least() > matches.size()) {
            return false;
        }
        Match limit = Match.excluding(matches, times.most());
        if (choose(matches, 0, (int) Math.max(0, times.least()), limit, bounds, visitor)) {
            return true;
        }
        // More matches than are needed can bridge a distance, or fill the entire content.
        for (int first = 0; first < matches.size(); first++) {
            Match run = limit;
            for (int last = first; last < matches.size() && last - first < times.most(); last++) {
                run = run.and(matches.get(last));
                count(last - first + 1);
                if (run.end(Filter.Unit.WORDS) - run.start(Filter.Unit.WORDS) > bounds.reach) {
                    break;
                }
                if (last - first >= times.least() && visitor.test(run)) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean choose(
            List<Match> matches, int from, int needed, Match chosen, Bounds bounds, Predicate<Match> visitor) {
        if (needed == 0) {
            return visitor.test(chosen);
        }
        Bounds near = bounds.near(chosen);
        for (int at = from; at <= matches.size() - needed; at++) {
            count(1);
            Match next = matches.get(at);
            if (next.start(Filter.Unit.WORDS) >= near.from
                    && next.end(Filter.Unit.WORDS) <= near.to
                    && choose(matches, at + 1, needed - 1, chosen.and(next), bounds, visitor)) {
                return true;
            }
        }
        return false;
    }

    /** Returns how far apart the first and the last word of a match can be at most. */
    private static long reachOf(Selection selection) {
        if (selection instanceof Selection.Phrase phrase) {
            return phrase.words().size();
        }
        if (selection instanceof Selection.Filtered filtered) {
            Filter filter = filtered.filter();
            if (filter instanceof Filter.Window window && window.unit() == Filter.Unit.WORDS) {
                return window.size();
            }
            return Math.min(Filter.UNBOUNDED, lengthOf(filtered.part(), Math.max(0, filter.widestGap()) + 1));
        }
        return Filter.UNBOUNDED;
    }

    /** Returns the most words that the parts of a match can have, with a gap after each. */
    private static long lengthOf(Selection selection, long gap) {
        if (selection instanceof Selection.Times) {
            return Filter.UNBOUNDED;
        }
        if (selection instanceof Selection.Phrase || selection instanceof Selection.Filtered) {
            return reachOf(selection) + gap;
        }
        LongStream parts = selection.parts().stream().mapToLong(part -> lengthOf(part, gap));
        return Math.min(
                Filter.UNBOUNDED,
                selection instanceof Selection.Or && selection.flatten().noneMatch(Selection.Not.class::isInstance)
                        ? parts.max().orElse(0)
                        : parts.sum());
    }
}

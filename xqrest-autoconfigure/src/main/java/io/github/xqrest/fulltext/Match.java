package io.github.xqrest.fulltext;

import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One way in which a selection matches, in the terms of the specification of XQuery Full Text.
 *
 * @param includes the stretches of text that make the match. A window or a distance joins them into one
 * @param exclusions what must not be there. A filter drops what lies outside its reach, and a match holds if too little is left
 * @param spans the occurrences of phrases behind the includes
 */
record Match(List<Include> includes, List<Exclusion> exclusions, List<Span> spans) {
    static final Match EMPTY = new Match(List.of(), List.of(), List.of());

    /** A match that is kept counts as this many steps, which bounds their memory. */
    static final int COST_OF_KEEPING = 10;

    /** @param rank the place of its phrase in the query */
    record Include(int rank, Token first, Token last, boolean contiguous) {
        boolean isInOrderWith(Include other) {
            return Integer.signum(rank - other.rank) * Integer.signum(first.position() - other.first.position()) >= 0;
        }

        /** Returns how many units lie between the two. */
        int distanceTo(Include other, Filter.Unit unit) {
            return BY_POSITION.compare(this, other) <= 0
                    ? unit.of(other.first) - unit.of(last) - 1
                    : other.distanceTo(this, unit);
        }

        boolean isInUnitOf(Include other, Filter.Unit unit) {
            return unit.of(first) == unit.of(last)
                    && unit.of(other.first) == unit.of(other.last)
                    && unit.of(first) == unit.of(other.first);
        }
    }

    private static final Comparator<Include> BY_POSITION = Comparator.<Include>comparingInt(
                    include -> include.first.position())
            .thenComparingInt(include -> include.last.position());

    /** At most {@code tolerated} of the matches may be there. */
    record Exclusion(List<Match> matches, long tolerated) {}

    static Match of(Span span, int rank) {
        return new Match(List.of(new Include(rank, span.first(), span.last(), true)), List.of(), List.of(span));
    }

    static Match excluding(List<Match> matches, long tolerated) {
        return tolerated >= Filter.UNBOUNDED
                ? EMPTY
                : new Match(List.of(), List.of(new Exclusion(matches, tolerated)), List.of());
    }

    Match and(Match other) {
        return new Match(both(includes, other.includes), both(exclusions, other.exclusions), both(spans, other.spans));
    }

    private static <T> List<T> both(List<T> one, List<T> other) {
        if (one.isEmpty() || other.isEmpty()) {
            return one.isEmpty() ? other : one;
        }
        List<T> all = new ArrayList<>(one.size() + other.size());
        all.addAll(one);
        all.addAll(other);
        return all;
    }

    boolean holds() {
        return !hasExclusions();
    }

    boolean hasExclusions() {
        return exclusions.stream()
                .anyMatch(exclusion -> exclusion.matches.stream()
                        .filter(Match::holds)
                        .skip(Math.max(0, exclusion.tolerated))
                        .findAny()
                        .isPresent());
    }

    long start(Filter.Unit unit) {
        long start = Filter.UNBOUNDED;
        for (Include include : includes) {
            start = Math.min(start, unit.of(include.first));
        }
        return start;
    }

    long end(Filter.Unit unit) {
        long end = -1;
        for (Include include : includes) {
            end = Math.max(end, unit.of(include.last));
        }
        return end;
    }

    IntStream positions() {
        return includes.stream()
                .flatMapToInt(include -> IntStream.rangeClosed(include.first.position(), include.last.position()));
    }

    boolean covers(int position) {
        return includes.stream()
                .anyMatch(include -> include.first.position() <= position && position <= include.last.position());
    }

    /**
     * Hands over what a filter makes of this match, and returns whether the visitor has returned true.
     *
     * @param steps is told how much work has been done
     */
    boolean filtered(Filter filter, SearchedText text, IntConsumer steps, Predicate<Match> visitor) {
        int cost = 1
                + exclusions.stream()
                                .mapToInt(exclusion -> exclusion.matches.size())
                                .sum()
                        / COST_OF_KEEPING;
        steps.accept(cost);
        if (filter instanceof Filter.Window window) {
            Filter.Unit unit = window.unit();
            // Of the windows that start before the text, the first excludes the least.
            for (long from = end(unit) - window.size() + 1;
                    !includes.isEmpty() && from <= start(unit);
                    from = Math.max(0, from + 1)) {
                long first = from;
                steps.accept(cost);
                if (visitor.test(joined().keeping(other ->
                        unit.of(other.first) >= first && unit.of(other.last) < first + window.size()))) {
                    return true;
                }
                if (exclusions.isEmpty()) {
                    break;
                }
            }
            return false;
        }
        Match passed = filtered(filter, text);
        return passed != null && visitor.test(passed);
    }

    private @Nullable Match filtered(Filter filter, SearchedText text) {
        if (filter instanceof Filter.Ordered) {
            return eachPair(Include::isInOrderWith)
                    ? keeping(other -> includes.stream().allMatch(other::isInOrderWith))
                    : null;
        }
        if (filter instanceof Filter.Distance distance) {
            BiPredicate<Include, Include> fits = (one, other) -> {
                int between = one.distanceTo(other, distance.unit());
                return between >= distance.least() && between <= distance.most();
            };
            List<Include> sorted = includes.stream().sorted(BY_POSITION).toList();
            return IntStream.range(1, sorted.size()).allMatch(at -> fits.test(sorted.get(at - 1), sorted.get(at)))
                    ? joined().keeping(other -> includes.stream().anyMatch(include -> fits.test(include, other)))
                    : null;
        }
        if (filter instanceof Filter.Scope scope) {
            BiPredicate<Include, Include> fits = (one, other) -> one.isInUnitOf(other, scope.unit()) == scope.same();
            boolean whole = scope.same()
                    ? includes.stream().allMatch(include -> fits.test(include, include))
                    : includes.size() > 1 || !exclusions.isEmpty();
            return whole && eachPair(fits)
                    ? keeping(other -> includes.stream().allMatch(include -> fits.test(include, other)))
                    : null;
        }
        if (filter instanceof Filter.Near near) {
            return isNear(near)
                    ? joined().keeping(other -> includes.stream()
                            .anyMatch(include -> include.distanceTo(other, Filter.Unit.WORDS) < near.most()))
                    : null;
        }
        if (filter instanceof Filter.Slop slop) {
            IntSummaryStatistics moves = IntStream.range(0, includes.size())
                    .map(at -> includes.get(at).first.position() - slop.places().get(at))
                    .summaryStatistics();
            return moves.getMax() - moves.getMin() <= slop.moves()
                            && eachPair((one, other) -> !one.first.equals(other.first))
                    ? joined()
                    : null;
        }
        if (filter instanceof Filter.Gaps gaps) {
            long between = end(Filter.Unit.WORDS)
                    - start(Filter.Unit.WORDS)
                    + 1
                    - positions().count();
            return between <= gaps.most() && eachPair((one, other) -> one.distanceTo(other, Filter.Unit.WORDS) >= 0)
                    ? joined()
                    : null;
        }
        if (filter instanceof Filter.Leading leading) {
            return end(Filter.Unit.WORDS) < leading.words() ? this : null;
        }
        return isAnchored((Filter.Anchor) filter, text.words()) ? this : null;
    }

    private boolean isNear(Filter.Near near) {
        int lastStart = includes.stream()
                .mapToInt(include -> include.first.position())
                .max()
                .orElse(0);
        int firstEnd = includes.stream()
                .mapToInt(include -> include.last.position())
                .min()
                .orElse(0);
        int distance = Math.max(0, lastStart - firstEnd);
        return distance >= near.least() && distance <= near.most();
    }

    private boolean isAnchored(Filter.Anchor anchor, int words) {
        return switch (anchor) {
            case START -> covers(0);
            case END -> covers(words - 1);
            case ENTIRE ->
                IntStream.range(0, words)
                        .allMatch(new Match(
                                includes.stream().filter(Include::contiguous).toList(), exclusions, spans)::covers);
        };
    }

    private boolean eachPair(BiPredicate<Include, Include> test) {
        for (int i = 0; i < includes.size(); i++) {
            for (int j = 0; j < i; j++) {
                if (!test.test(includes.get(j), includes.get(i))) {
                    return false;
                }
            }
        }
        return true;
    }

    private Match joined() {
        if (includes.size() < 2) {
            return this;
        }
        Include first = Collections.min(includes, BY_POSITION);
        Include last = Collections.max(includes, Comparator.comparingInt(include -> include.last.position()));
        boolean contiguous = includes.stream().allMatch(Include::contiguous)
                && IntStream.rangeClosed(first.first.position(), last.last.position())
                        .allMatch(this::covers);
        return new Match(
                List.of(new Include(includes.get(0).rank, first.first, last.last, contiguous)), exclusions, spans);
    }

    /** Keeps of the excluded matches only those that lie wholly within a filter's reach. */
    private Match keeping(Predicate<Include> inReach) {
        return exclusions.isEmpty()
                ? this
                : new Match(
                        includes,
                        Values.each(
                                exclusions,
                                exclusion -> new Exclusion(
                                        exclusion.matches.stream()
                                                .filter(match ->
                                                        match.includes.stream().allMatch(inReach))
                                                .toList(),
                                        exclusion.tolerated)),
                        spans);
    }
}

package io.github.xqrest.functions.text;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.value.ObjectValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * The full-text matches of a request, for {@code score} variables and for functions such as {@code ft:mark}. Each of those opens a scope
 * before its operand is evaluated, and gets what has matched meanwhile. Outside any scope, only the latest query is remembered.
 */
public final class MatchLog {
    private final List<Matches.Match> matches = new ArrayList<>();
    private @Nullable TextTest latest;
    private int depth;
    private long tests;

    private record Scope(int depth, int start, long tests) {}

    public static MatchLog of(Call call) {
        return UnitOfWork.of(call).attribute(MatchLog.class, MatchLog::new);
    }

    /** Returns whether any of the items matches. Within a scope all of them are tested, because each may get marks. */
    public boolean test(GroundedValue items, TextTest test, Set<? extends Item> ignored) {
        noteTest();
        boolean found = false;
        SequenceIterator all = items.iterate();
        for (Item item = all.next(); item != null; item = found && depth == 0 ? null : all.next()) {
            if (item instanceof FunctionItem && !Values.isMap(item) && !(item instanceof ArrayItem)) {
                throw QueryException.of("err:FOTY0013", "A function has no text to search.");
            }
            double score = depth > 0 ? test.score(item, ignored) : test.matches(item, ignored) ? 0 : -1;
            if (score >= 0) {
                add(item, test, ignored, score);
                found = true;
            }
        }
        return found;
    }

    /** Called once for each query that is run, before its matches are added. */
    public void noteTest() {
        tests++;
    }

    public void add(Item item, TextTest test, Set<? extends Item> ignored, double score) {
        latest = test;
        if (depth > 0) {
            matches.add(new Matches.Match(item, test, ignored, score));
        }
    }

    /** Opens a scope, and returns its mark. */
    Item open() {
        return new ObjectValue<>(new Scope(depth++, matches.size(), tests));
    }

    /**
     * Closes a scope, and returns the matches in it. If no query has run in it, the items have been found earlier, and the latest query
     * is tried on them.
     *
     * @param mark null for a function that has been called dynamically
     */
    public Matches close(@Nullable Item mark, List<Item> items) {
        if (mark instanceof ObjectValue<?> wrapped && wrapped.getObject() instanceof Scope scope) {
            List<Matches.Match> inScope =
                    List.copyOf(matches.subList(Math.min(scope.start, matches.size()), matches.size()));
            depth = scope.depth;
            if (depth == 0) {
                matches.clear();
            }
            if (tests > scope.tests) {
                return new Matches(items, inScope);
            }
        }
        List<Matches.Match> again = new ArrayList<>();
        for (Item item : latest == null ? List.<Item>of() : items) {
            double score = item instanceof NodeInfo || item instanceof StringValue
                    ? requireNonNull(latest).score(item, Set.of())
                    : -1;
            if (score >= 0) {
                again.add(new Matches.Match(item, requireNonNull(latest), Set.of(), score));
            }
        }
        return new Matches(items, again);
    }

    /** Closes the scope of a function's first argument. */
    public static Matches ofFirstArgument(Call call) {
        List<GroundedValue> packed = call.unpacked(0);
        return of(call).close(
                        packed.size() > 1 ? packed.get(0).head() : null, Values.items(packed.get(packed.size() - 1)));
    }
}

package io.github.xqrest.routing;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.exchange.RoutePath;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the routes whose path matches, without looking at the others. A regex is tried only where its prefix leads. */
final class SegmentTree {
    private final Map<String, SegmentTree> literals = new HashMap<>();
    private @Nullable SegmentTree variable;
    private final List<Route> ending = new ArrayList<>();
    private final List<Route> regexes = new ArrayList<>();

    void add(PathTemplate path, Route route) {
        SegmentTree node = this;
        for (String segment : path.prefix()) {
            node = node.child(segment);
        }
        (path.needsRegex() ? node.regexes : node.ending).add(route);
    }

    private SegmentTree child(@Nullable String segment) {
        if (segment != null) {
            return literals.computeIfAbsent(segment, key -> new SegmentTree());
        }
        if (variable == null) {
            variable = new SegmentTree();
        }
        return variable;
    }

    List<Route> find(RoutePath path) {
        List<Route> found = new ArrayList<>(2);
        collect(path, 0, found);
        return found;
    }

    private void collect(RoutePath path, int depth, List<Route> found) {
        for (Route route : regexes) {
            if (requireNonNull(route.path()).match(path) != null) {
                found.add(route);
            }
        }
        if (depth == path.segments().size()) {
            ending.forEach(found::add);
            return;
        }
        String segment = path.segments().get(depth);
        SegmentTree literal = literals.get(segment);
        if (literal != null) {
            literal.collect(path, depth + 1, found);
        }
        if (variable != null && !segment.isEmpty()) {
            variable.collect(path, depth + 1, found);
        }
    }
}

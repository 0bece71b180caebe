package io.github.xqrest.routing;

import io.github.xqrest.engine.Problem;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.RoutePath;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every route of an application, whichever notation it came from. Immutable. */
public final class RouteTable {
    private final SegmentTree tree = new SegmentTree();
    private final Map<Route, Integer> declaredOrder = new IdentityHashMap<>();
    private final List<Route> pathless = new ArrayList<>();
    private final List<Rule> rules;
    private final List<Endpoint> endpoints = new ArrayList<>();

    /**
     * Builds the table. If two routes cannot be told apart, neither is served, because only one of them might be guarded.
     *
     * @param unserved routes that only keep their requests from others, and answer 404
     * @param refused called for each of those duplicates
     */
    public RouteTable(
            List<Route> routes, List<Route> unserved, List<Rule> rules, BiConsumer<Endpoint, Problem> refused) {
        this.rules = List.copyOf(rules);
        Set<Route> duplicates = duplicates(routes, refused);
        for (Route route : routes) {
            if (!duplicates.contains(route)) {
                endpoints.add(route.endpoint());
                add(route);
            }
        }
        // Unserved routes come last, and so lose a tie.
        Stream.concat(routes.stream().filter(duplicates::contains), unserved.stream())
                .filter(route -> route.path() != null)
                .map(Route::unserved)
                .forEach(this::add);
        rules.forEach(rule -> endpoints.addAll(rule.endpoints()));
    }

    private void add(Route route) {
        declaredOrder.put(route, declaredOrder.size());
        if (route.path() == null) {
            pathless.add(route);
        } else {
            tree.add(route.path(), route);
        }
    }

    private static Set<Route> duplicates(List<Route> routes, BiConsumer<Endpoint, Problem> refused) {
        Set<Route> duplicates = Collections.newSetFromMap(new IdentityHashMap<>());
        Map<String, List<Route>> byShape = new HashMap<>();
        for (Route route : routes) {
            List<Route> earlier = byShape.computeIfAbsent(
                    route.path() == null ? "" : route.path().shape(), shape -> new ArrayList<>());
            earlier.stream().filter(route::duplicates).findFirst().ifPresent(duplicate -> {
                Problem problem = duplicate(route.endpoint(), duplicate.endpoint());
                Stream.of(duplicate, route)
                        .filter(duplicates::add)
                        .forEach(one -> refused.accept(one.endpoint(), problem));
            });
            earlier.add(route);
        }
        return duplicates;
    }

    public static Problem duplicate(Endpoint later, Endpoint earlier) {
        return new Problem(
                later.origin(),
                later.handler() + " has the same route (" + later.path() + ") as " + earlier.handler() + " at "
                        + earlier.origin() + ".",
                "Give them different paths, methods or media types, or remove one.");
    }

    /** Returns the routes with a template that the path matches, in declared order. */
    public List<Route> routesFor(RoutePath path) {
        List<Route> routes = tree.find(path);
        if (routes.size() > 1) {
            routes.sort(Comparator.comparing(declaredOrder::get));
        }
        return routes;
    }

    /** Returns whether rules or pathless routes could serve a path that no template matches. */
    public boolean hasFallbacks() {
        return !rules.isEmpty() || !pathless.isEmpty();
    }

    public Selection select(List<Route> routes, Exchange exchange) {
        return new RouteSelector(exchange).select(routes);
    }

    public @Nullable Match matchRules(Exchange exchange) {
        for (Rule rule : rules) {
            Match match = rule.match(exchange);
            if (match != null) {
                return match;
            }
        }
        return null;
    }

    public @Nullable Match matchPathless(Exchange exchange) {
        return select(pathless, exchange) instanceof Selection.Found found ? found.match() : null;
    }

    public List<Endpoint> endpoints() {
        return Collections.unmodifiableList(endpoints);
    }
}

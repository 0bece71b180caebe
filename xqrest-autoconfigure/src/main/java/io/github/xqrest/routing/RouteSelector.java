package io.github.xqrest.routing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.MediaRange;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/** Narrows the routes of a path by method, Content-Type and Accept, and selects the most specific route that is left. */
final class RouteSelector {
    private static final int NO_FIT = -1;

    private static final Comparator<Candidate> BEST_FIRST = Comparator.<Candidate, PathTemplate>comparing(
                    candidate -> candidate.route.path(), Comparator.nullsLast(PathTemplate.MOST_SPECIFIC_FIRST))
            .thenComparing(Comparator.comparingInt(Candidate::method).reversed())
            .thenComparing(Comparator.comparingInt(Candidate::consumes).reversed())
            .thenComparing(Candidate::offer, Offer.BEST_FIRST);

    private final Exchange exchange;
    private final boolean preflight;
    private @Nullable List<MediaRange> accepted;

    private record Candidate(Route route, int method, int consumes, Offer offer) {}

    /** One of a route's {@code produces} types, and the accepted range that decides its quality. */
    private record Offer(MediaRange produced, MediaRange accepted) {
        static final Offer UNDECLARED = new Offer(MediaRange.ALL, new MediaRange("*", "*", 0, "*/*"));
        static final Comparator<Offer> BEST_FIRST = Comparator.<Offer>comparingDouble(offer -> offer.accepted.quality())
                .thenComparingInt(offer -> offer.produced.sharedParameters(offer.accepted))
                .thenComparingDouble(offer -> offer.produced.quality())
                .thenComparingInt(offer -> offer.produced.specificity())
                .thenComparingInt(offer -> offer.accepted.specificity())
                .reversed();

        /** Returns null for a wildcard in {@code produces}, which leaves the type to the result, so that a client cannot choose it. */
        @Nullable
        MediaType type() {
            return produced.isConcrete() ? MediaType.parseMediaType(produced.text()) : null;
        }
    }

    RouteSelector(Exchange exchange) {
        this.exchange = exchange;
        this.preflight = exchange.isPreflight();
    }

    /** @param routes the candidates in declared order, which settles ties */
    Selection select(List<Route> routes) {
        Candidate best = null;
        List<Route> rightMethod = new ArrayList<>(routes.size());
        List<Route> rightType = new ArrayList<>(routes.size());
        int offers = 0;
        for (Route route : routes) {
            int method = methodFit(route);
            int consumes = method == NO_FIT ? NO_FIT : consumesFit(route);
            if (method != NO_FIT) {
                rightMethod.add(route);
            }
            if (consumes == NO_FIT) {
                continue;
            }
            rightType.add(route);
            offers += route.produces().size();
            Offer offer = bestOffer(route);
            Candidate candidate = offer == null ? null : new Candidate(route, method, consumes, offer);
            if (candidate != null && (best == null || BEST_FIRST.compare(candidate, best) < 0)) {
                best = candidate;
            }
        }
        if (best != null) {
            return found(best, offers > 1 || (offers > 0 && rightType.size() > 1));
        }
        if (rightMethod.isEmpty()) {
            return routes.isEmpty()
                    ? Selection.NOT_FOUND
                    : new Selection.WrongMethod(
                                    Set.of("OPTIONS"),
                                    routes.get(0).destination().template())
                            .orAnyOf(routes.stream()
                                    .flatMap(route -> route.methods().stream())
                                    .collect(Collectors.toSet()));
        }
        return rightType.isEmpty()
                ? new Selection.UnsupportedType(types(rightMethod, Route::consumes))
                : new Selection.NotAcceptable(types(rightType, Route::produces));
    }

    private Selection found(Candidate best, boolean varies) {
        Route route = best.route;
        PathTemplate path = route.path();
        Map<String, String> variables =
                path == null || path.variables().isEmpty() ? Map.of() : requireNonNull(path.match(exchange.path()));
        return new Selection.Found(
                new Match(route.destination(), route.target(), variables, best.offer.type(), varies));
    }

    private int methodFit(Route route) {
        String method = exchange.routingMethod();
        if (route.methods().contains(method)) {
            return 2;
        }
        if (method.equals("HEAD") && route.methods().contains("GET")) {
            return 1;
        }
        return route.methods().isEmpty() ? 0 : NO_FIT;
    }

    /** Without a Content-Type, a route that asks for none fits best. */
    private int consumesFit(Route route) {
        HttpServletRequest request = exchange.request();
        if (route.consumes().isEmpty() || preflight) {
            return 1;
        }
        String label = request.getContentType();
        if (label == null
                && request.getContentLengthLong() <= 0
                && request.getHeader(HttpHeaders.TRANSFER_ENCODING) == null) {
            return 0;
        }
        MediaRange sent = MediaRange.parse(requireNonNullElse(label, MediaType.APPLICATION_OCTET_STREAM_VALUE));
        return route.consumes().stream()
                .filter(range -> sent != null && range.includes(sent))
                .mapToInt(range -> label == null ? 0 : 1 + range.specificity())
                .max()
                .orElse(NO_FIT);
    }

    private @Nullable Offer bestOffer(Route route) {
        if (route.produces().isEmpty() || preflight) {
            return Offer.UNDECLARED;
        }
        if (accepted == null) {
            accepted = MediaRange.parseAll(exchange.headers(HttpHeaders.ACCEPT));
        }
        Offer best = null;
        for (MediaRange produced : route.produces()) {
            MediaRange bestMatch = produced.bestMatch(accepted);
            Offer offer = bestMatch == null ? null : new Offer(produced, bestMatch);
            if (offer != null && (best == null || Offer.BEST_FIRST.compare(offer, best) < 0)) {
                best = offer;
            }
        }
        return best;
    }

    private static List<String> types(List<Route> routes, Function<Route, List<MediaRange>> ranges) {
        return routes.stream()
                .flatMap(route -> ranges.apply(route).stream())
                .map(MediaRange::essence)
                .distinct()
                .toList();
    }
}

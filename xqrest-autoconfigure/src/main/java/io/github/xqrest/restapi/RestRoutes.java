package io.github.xqrest.restapi;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.PathTemplate;
import io.github.xqrest.routing.Route;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Adds the routes of the REST API to one load. */
final class RestRoutes {
    private final Loading loading;
    private final String database;

    /** The application's own routes, which have been loaded before. */
    private final List<Route> own;

    RestRoutes(Loading loading, String database) {
        this.loading = loading;
        this.database = database;
        this.own = loading.routes();
    }

    static List<String> orOpen(@Nullable String role) {
        return role == null ? List.of() : List.of(role);
    }

    /**
     * Adds a built-in route.
     *
     * @param method empty for any
     * @param roles one of which the caller needs, unless there are none
     */
    void add(String method, String path, List<String> roles, Consumer<Exchange> handler) {
        Endpoint endpoint = new Endpoint(
                PathTemplate.parse(path).toString(),
                method.isEmpty() ? Set.of() : Set.of(method),
                "(built in)",
                new Origin(path, 0));
        Destination destination =
                new Destination(endpoint.path(), endpoint.path(), method.toLowerCase(Locale.ROOT), "xml");
        loading.add(route(path, destination, endpoint, roles.isEmpty() ? null : roles, handler));
    }

    /** Adds a built-in route, unless a route of the application under {@code /v1} may answer at that path. */
    void addUnlessTaken(String method, String path, List<String> roles, Consumer<Exchange> handler) {
        String start = path.replaceFirst("\\{.*", "");
        RoutePath example = new RoutePath(
                List.of(path.replaceFirst("\\{.*", "x").substring(1).split("/", -1)), path, "");
        boolean isTaken = own.stream()
                .map(Route::path)
                .filter(template -> template != null && template.toString().startsWith("/v1/"))
                .anyMatch(template -> requireNonNull(template).match(example) != null
                        || (!start.equals(path) && template.toString().startsWith(start)));
        if (!isTaken) {
            add(method, path, roles, handler);
        }
    }

    /** @param roles null if the route is open to all */
    Route route(
            String path,
            Destination destination,
            Endpoint endpoint,
            @Nullable List<String> roles,
            Consumer<Exchange> handler) {
        return new Route(
                PathTemplate.parse(path),
                endpoint.methods(),
                List.of(),
                List.of(),
                destination,
                new RestRoute(roles, database, handler),
                endpoint);
    }
}

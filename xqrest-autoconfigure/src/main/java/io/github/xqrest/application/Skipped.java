package io.github.xqrest.application;

import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.routing.Endpoint;
import java.util.List;
import java.util.Set;

/**
 * A route, guard, error handler or job that is declared and not in service.
 *
 * @param path the route's path or, for a guard, the pattern that is closed in its place
 * @param methods empty for all, or if they are not known
 * @param handler the function's name; empty if it could not be read
 */
public record Skipped(
        Kind kind, String path, Set<String> methods, String handler, Origin origin, List<Problem> reasons) {
    public enum Kind {
        ROUTE,
        GUARD,
        ERROR_HANDLER,
        STARTUP,
        SCHEDULED
    }

    public static Skipped route(Endpoint endpoint, List<Problem> reasons) {
        return new Skipped(
                Kind.ROUTE, endpoint.path(), endpoint.methods(), endpoint.handler(), endpoint.origin(), reasons);
    }
}

package io.github.xqrest.restxq;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.application.Loading;
import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.Route;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Warns an eXist application of the routes that write and have no guard. eXist refuses a wrong password before any function
 * runs, so such a route may only test that there is an {@code Authorization} header.
 */
final class UnguardedWrites {
    private final List<Endpoint> writing = new ArrayList<>();
    private final List<Predicate<Endpoint>> guards = new ArrayList<>();

    void noteInterceptor(Interceptor interceptor) {
        if (interceptor.point().isGuard()) {
            guards.add(route ->
                    interceptor.paths().isEmpty() || interceptor.covers().test(route.path()));
        }
    }

    void noteCheck(Declaration check) {
        Set<String> methods = check.methods();
        for (String prefix : Permissions.prefixesOf(check.function())) {
            guards.add(route -> (route.path() + "/").startsWith(("/" + prefix + "/").replaceAll("/+", "/"))
                    && (methods.isEmpty() || (!route.methods().isEmpty() && methods.containsAll(route.methods()))));
        }
    }

    void noteRoutes(Declaration declaration, List<Route> routes) {
        if (declaration.function().mayWrite() && declaration.roles().isEmpty()) {
            routes.forEach(route -> writing.add(route.endpoint()));
        }
    }

    void warn(Loading loading) {
        String paths = writing.stream()
                .filter(route -> guards.stream().noneMatch(guard -> guard.test(route)))
                .map(Endpoint::path)
                .distinct()
                .collect(Collectors.joining(", "));
        if (paths.isEmpty() || loading.engine().xml().has(Profile.Switch.CHECK_LOGINS)) {
            return;
        }
        loading.codebase().files().stream()
                .filter(file -> file.path().matches(".*/repo\\.xml(\\.tmpl)?"))
                .findFirst()
                .ifPresent(
                        descriptor -> loading.warn(
                                new Problem(
                                        new Origin(descriptor.path(), 0),
                                        "This is an eXist application, and these routes write without a guard: " + paths
                                                + ". eXist checks a login before a route runs. Here, an Authorization header proves nothing.",
                                        "Set xqrest.compatibility=exist, add %xqrest:roles to them, or have Spring Security require a login for their paths.")));
    }
}

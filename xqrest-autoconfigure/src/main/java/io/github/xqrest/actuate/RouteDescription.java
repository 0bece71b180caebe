package io.github.xqrest.actuate;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Application;
import io.github.xqrest.routing.ApiNotes;
import io.github.xqrest.routing.Endpoint;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import net.sf.saxon.value.SequenceType;

/**
 * A route as Actuator shows it.
 *
 * @param methods empty for all
 */
public record RouteDescription(
        String path,
        List<String> methods,
        List<String> consumes,
        List<String> produces,
        List<String> parameters,
        List<String> roles,
        String handler,
        String file,
        int line) {
    private static final Endpoint.Operation UNKNOWN = new Endpoint.Operation(
            "", List.of(), List.of(), List.of(), SequenceType.ANY_SEQUENCE, List.of(), ApiNotes.NONE);

    static List<RouteDescription> of(Application application, String basePath) {
        return application.routes().endpoints().stream()
                .map(endpoint -> {
                    Endpoint.Operation operation = requireNonNullElse(endpoint.operation(), UNKNOWN);
                    List<String> parameters = operation.inputs().stream()
                            .map(input -> input.source().name().toLowerCase(Locale.ROOT) + " " + input.name() + " as "
                                    + input.type())
                            .toList();
                    return new RouteDescription(
                            endpoint.path().startsWith("/") ? basePath + endpoint.path() : endpoint.path(),
                            List.copyOf(new TreeSet<>(endpoint.methods())),
                            operation.consumes(),
                            operation.produces(),
                            parameters,
                            operation.roles(),
                            endpoint.handler(),
                            endpoint.origin().path(),
                            endpoint.origin().line());
                })
                .toList();
    }
}

package io.github.xqrest.actuate;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.openapi.OpenApiDocument;
import io.github.xqrest.store.Database;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;

/** The Actuator endpoint {@code xqrest}. Reading lists routes, interceptors and problems; writing reloads. */
@Endpoint(id = "xqrest")
public class XqrestEndpoint {
    private final LiveApplication live;
    private final String basePath;
    private final @Nullable Database database;

    /** @param problems those of the latest load, also if it was rejected */
    public record Description(
            List<RouteDescription> routes,
            List<InterceptorDescription> interceptors,
            List<ProblemDescription> problems,
            int skippedRoutes,
            boolean reloadFailed)
            implements OperationResponseBody {}

    public record InterceptorDescription(
            String point, int order, List<String> paths, String name, String file, int line) {}

    public record ProblemDescription(String file, int line, String source, String message, String remedy) {}

    public XqrestEndpoint(LiveApplication live, String basePath, @Nullable Database database) {
        this.database = database;
        this.live = live;
        this.basePath = basePath;
    }

    @ReadOperation
    public Description describe() {
        Application served = live.forRequest();
        Application latest = requireNonNullElse(live.rejected(), served);
        return new Description(
                RouteDescription.of(served, basePath),
                served.interceptors().stream()
                        .map(one -> new InterceptorDescription(
                                one.point().label(),
                                one.order(),
                                one.paths(),
                                one.name(),
                                one.origin().path(),
                                one.origin().line()))
                        .toList(),
                latest.problems().stream()
                        .map(problem -> new ProblemDescription(
                                problem.origin().path(),
                                problem.origin().line(),
                                latest.sourceLine(problem.origin()),
                                problem.message(),
                                problem.remedy()))
                        .toList(),
                served.skippedRoutes(),
                latest != served);
    }

    /** {@code xqrest/indexes}; and {@code xqrest/openapi}, for applications without springdoc. */
    @ReadOperation
    public @Nullable Map<String, Object> part(@Selector String name) {
        return switch (name) {
            case "indexes" -> IndexReport.of(live.forRequest().codebase(), database);
            case "openapi" ->
                new OpenApiDocument(live.forRequest().routes().endpoints(), basePath).toMap("XQuery routes");
            default -> null;
        };
    }

    @WriteOperation
    public Description reload() {
        live.reload();
        return describe();
    }
}

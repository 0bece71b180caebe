package io.github.xqrest.actuate;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.application.Report;
import io.github.xqrest.application.Skipped;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Values;
import io.github.xqrest.jobs.JobRunner;
import io.github.xqrest.jobs.ScheduledJobs;
import io.github.xqrest.jobs.queue.BackgroundJob;
import io.github.xqrest.jobs.queue.JobQueue;
import io.github.xqrest.openapi.OpenApiDocument;
import io.github.xqrest.store.DocumentStore;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;

/** The Actuator endpoint {@code xqrest}. Reading lists routes, interceptors and problems; writing reloads. */
@Endpoint(id = "xqrest")
public class XqrestEndpoint {
    private final LiveApplication live;
    private final String serverPath;
    private final String basePath;
    private final JobRunner runner;
    private final @Nullable ScheduledJobs schedule;
    private final DocumentStore store;
    private final JobQueue queue;

    /** @param problems the problems of the latest load, even if that load was rejected */
    public record Description(
            List<RouteDescription> routes,
            List<InterceptorDescription> interceptors,
            List<JobDescription> jobs,
            List<CauseDescription> causes,
            List<SkippedDescription> skipped,
            List<ProblemDescription> problems,
            List<ProblemDescription> warnings,
            int skippedRoutes,
            boolean reloadFailed)
            implements OperationResponseBody {}

    /** @param routesAlone how many of the blocked routes have no other cause */
    public record CauseDescription(String message, int routes, int routesAlone, int places, String remedy) {}

    public record SkippedDescription(
            String kind,
            String path,
            List<String> methods,
            String handler,
            String file,
            int line,
            List<String> reasons) {}

    public record InterceptorDescription(
            String point, int order, List<String> paths, String name, String file, int line) {}

    public record ProblemDescription(String file, int line, String source, String message, String remedy) {}

    /** @param serverPath the context path and the servlet path */
    public XqrestEndpoint(
            LiveApplication live,
            String serverPath,
            String basePath,
            DocumentStore store,
            JobRunner runner,
            JobQueue queue,
            @Nullable ScheduledJobs schedule) {
        this.serverPath = serverPath;
        this.runner = runner;
        this.queue = queue;
        this.schedule = schedule;
        this.store = store;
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
                Values.each(served.jobs(), job -> JobDescription.of(job, runner, schedule)),
                new Report(latest)
                        .causes().stream()
                                .map(cause -> new CauseDescription(
                                        cause.message(),
                                        cause.routes(),
                                        cause.routesAlone(),
                                        cause.places().size(),
                                        cause.remedy()))
                                .toList(),
                latest.skipped().stream().map(this::described).toList(),
                described(latest.problems(), latest),
                described(latest.warnings(), latest),
                served.skippedRoutes(),
                latest != served);
    }

    private SkippedDescription described(Skipped skipped) {
        return new SkippedDescription(
                skipped.kind().name().toLowerCase(Locale.ROOT).replace('_', '-'),
                skipped.path().startsWith("/") ? basePath + skipped.path() : skipped.path(),
                List.copyOf(new TreeSet<>(skipped.methods())),
                skipped.handler(),
                skipped.origin().path(),
                skipped.origin().line(),
                skipped.reasons().stream()
                        .map(reason -> reason.origin() + ": " + reason.message())
                        .toList());
    }

    private static List<ProblemDescription> described(List<Problem> problems, Application application) {
        return problems.stream()
                .map(problem -> new ProblemDescription(
                        problem.origin().path(),
                        problem.origin().line(),
                        application.sourceLine(problem.origin()),
                        problem.message(),
                        problem.remedy()))
                .toList();
    }

    /** Serves {@code xqrest/indexes}, {@code xqrest/jobs} and, for applications without springdoc, {@code xqrest/openapi}. */
    @ReadOperation
    public @Nullable Map<String, Object> part(@Selector String name) {
        return switch (name) {
            case "indexes" -> IndexReport.of(live.forRequest(), store);
            case "jobs" -> Map.of("jobs", Values.each(queue.all(), BackgroundJobDescription::of));
            case "openapi" ->
                new OpenApiDocument(live.forRequest().routes().endpoints(), basePath)
                        .toMap("XQuery routes", serverPath);
            default -> null;
        };
    }

    /** Serves {@code DELETE xqrest/indexes?on=...}, and answers 404 if there is no such index. */
    @DeleteOperation
    public WebEndpointResponse<Void> dropIndex(@Selector String name, String on) {
        return new WebEndpointResponse<>(
                name.equals("indexes") && store.dropIndex(on)
                        ? WebEndpointResponse.STATUS_NO_CONTENT
                        : WebEndpointResponse.STATUS_NOT_FOUND);
    }

    /** Serves {@code DELETE xqrest/jobs/ID}, which cancels the job. */
    @DeleteOperation
    public WebEndpointResponse<Void> cancelJob(@Selector String name, @Selector String id) {
        BackgroundJob job = name.equals("jobs") ? queue.find(id) : null;
        if (job == null) {
            return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NOT_FOUND);
        }
        queue.remove(job);
        return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT);
    }

    @WriteOperation
    public Description reload() {
        live.reload();
        return describe();
    }
}

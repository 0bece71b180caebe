package io.github.xqrest.restxq;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.application.Loading;
import io.github.xqrest.application.Skipped;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.syntax.WrittenAnnotation;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.PathTemplate;
import io.github.xqrest.routing.Route;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** Scans the modules that no other front end has claimed for annotated functions. */
public final class RestxqFrontEnd implements FrontEnd {
    private static final String XQRS = "http://xmllondon.com/xquery/";

    /** Matches the rewriters that RXQ and XQRS applications carry. They are main modules, so no namespace identifies them. */
    private static final Pattern REWRITERS = Pattern.compile(".*/(rxq-rewriter|xqrs(-[\\w-]+)?)\\.xqy");

    private final Runnable reload;
    private final SingleCalls singleCalls = new SingleCalls();

    private final UnaryOperator<String> placeholders;

    /**
     * @param reload what {@code rest:init()} does
     * @param placeholders resolves property placeholders in a schedule or a time limit
     */
    public RestxqFrontEnd(Runnable reload, UnaryOperator<String> placeholders) {
        this.reload = reload;
        this.placeholders = placeholders;
    }

    @Override
    public void install(Engine engine) {
        Library functions = RestFunctions.library(reload);
        engine.functions().register(functions);
        engine.functions().register(functions.alias(Namespaces.REST_2012));
    }

    @Override
    public void claim(Loading loading) {
        loading.scan()
                .excludeFramework(source -> source.isLibrary()
                        ? requireNonNull(source.prolog().namespace()).startsWith(XQRS)
                        : REWRITERS.matcher(source.path()).matches());
    }

    @Override
    public void load(Loading loading) {
        ErrorHandlers errorHandlers = new ErrorHandlers();
        RxqRoutes rxq = new RxqRoutes();
        Permissions permissions = new Permissions(loading, errorHandlers);
        List<DeclaredFunction> served = new ArrayList<>();
        UnguardedWrites writes = new UnguardedWrites();

        for (CompiledModule module : loading.scan().modules()) {
            for (DeclaredFunction function : module.functions()) {
                Declaration declaration = new Declaration(function, loading, placeholders);
                JobReader.refuseStrayOnce(declaration);
                if (JobReader.isJob(function)) {
                    new JobReader(loading, placeholders).read(declaration);
                } else if (!function.annotations(Namespaces.XQREST, "interceptor")
                        .isEmpty()) {
                    declaration.allowOnly("an interceptor", name -> name.matches("interceptor|order|roles|\\w+-param"));
                    InterceptorReader.read(declaration, loading).forEach(writes::noteInterceptor);
                } else if (Permissions.isCheck(function)) {
                    permissions.addCheck(declaration);
                    writes.noteCheck(declaration);
                } else if (declaration.hasRest("error") && !declaration.hasRest("path")) {
                    declaration.allowOnly("an error handler", name -> name.matches("error|\\w+-param"));
                    errorHandlers.add(declaration, List.of());
                } else if (declaration.isRxq() && declaration.hasRest("path")) {
                    declaration.allowOnly(
                            "a route of RXQ",
                            name -> name.matches("path|method|[A-Z]+|produces|consumes|single|roles|allow|timeout"));
                    permissions.noteRoute(declaration);
                    rxq.add(loading, declaration, errorHandlers, singleCalls);
                } else if (isRoute(declaration)) {
                    declaration.allowOnly("a route", name -> !name.startsWith("order"));
                    permissions.noteRoute(declaration);
                    List<Route> routes = ResourceFunctionReader.routes(declaration, errorHandlers, singleCalls);
                    if (declaration.hasRest("error")) {
                        errorHandlers.add(
                                declaration,
                                routes.stream()
                                        .map(Route::path)
                                        .filter(Objects::nonNull)
                                        .toList());
                    }
                    if (!declaration.isFaulty()) {
                        routes.forEach(loading::add);
                        served.add(function);
                        writes.noteRoutes(declaration, routes);
                    } else if (!declaration.hasFaultyAnnotations()) {
                        routes.forEach(route -> loading.skip(route, declaration.faults()));
                        continue;
                    }
                } else {
                    function.annotations(Namespaces.XQREST, "timeout")
                            .forEach(timeout -> declaration.fault(
                                    timeout,
                                    timeout + " has no effect on a function that is neither a route nor a job.",
                                    "Put it on the route or the job that calls this function."));
                }
                if (declaration.isFaulty()) {
                    skip(declaration, loading);
                    ClosedGuards.close(declaration, loading);
                }
            }
        }
        writes.warn(loading);
        permissions.finish();
        if (!rxq.endpoints().isEmpty()) {
            loading.add(rxq);
        }
        loading.codebase().attach(new RestFunctions.Registry(served, rxq));
    }

    @Override
    public void finish(Loading loading) {
        RestFunctions.Registry registry = requireNonNull(loading.codebase().attached(RestFunctions.Registry.class));
        if (!registry.rxq().endpoints().isEmpty()) {
            // Added here, so that it comes after the rules of all front ends.
            loading.add(new RxqAssets(loading.ruleTargets()));
        }
        loading.scan().unreadAnnotations().forEach((annotation, reasons) -> {
            ClosedGuards.close(annotation, reasons, loading);
            new JobReader(loading, placeholders)
                    .skip(annotation.namespace(), annotation.name(), "", annotation.origin(), reasons);
            if (annotation.name().equals("path")) {
                skip(annotation, reasons, loading);
            }
        });
    }

    /**
     * Skips the route of code that did not compile. Its methods are unknown, so no request for its path may reach a less specific route.
     */
    private static void skip(WrittenAnnotation path, List<Problem> reasons, Loading loading) {
        String written = rooted(path.strings());
        Endpoint endpoint = new Endpoint(written, Set.of(), "", path.origin());
        PathTemplate template = path.strings().size() == 1
                ? Loading.attempt(path.origin(), "", () -> PathTemplate.parse(written), faultyToo -> {})
                : null;
        if (template == null) {
            loading.skip(Skipped.route(endpoint, reasons));
        } else {
            loading.skip(Route.unserved(template, endpoint), reasons);
        }
    }

    private static void skip(Declaration declaration, Loading loading) {
        DeclaredFunction function = declaration.function();
        Set<String> methods = declaration.methods();
        String name = function.toString();
        List<Problem> faults = declaration.faults();
        for (DeclaredFunction.Annotation annotation : declaration.rest("path")) {
            String path = rooted(annotation.strings());
            loading.skip(new Skipped(Skipped.Kind.ROUTE, path, methods, name, function.origin(), faults));
        }
        if (declaration.hasRest("error")) {
            loading.skip(new Skipped(Skipped.Kind.ERROR_HANDLER, "", Set.of(), name, function.origin(), faults));
        }
    }

    private static String rooted(List<String> path) {
        return String.join(" ", path).strip().replaceFirst("^/?", "/");
    }

    private static boolean isRoute(Declaration declaration) {
        DeclaredFunction function = declaration.function();
        boolean routed =
                declaration.hasRest("path") || (!declaration.methodAnnotations().isEmpty() && !declaration.isRxq());
        boolean annotated = function.annotations().stream()
                .anyMatch(annotation ->
                        WrittenAnnotation.controlsRouting(annotation.name().getURI()));
        if (!routed && annotated && !declaration.hasFaultyAnnotations()) {
            // This matters most for %xqrest:roles, which would look like a guard and protect nothing.
            declaration.fault(
                    function.origin(),
                    function + " has annotations for a route, but neither a path nor a method.",
                    "Add %rest:path, or remove them.");
        }
        return routed;
    }
}

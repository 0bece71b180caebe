package io.github.xqrest.restxq;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.routing.Route;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Scans the modules that no other front end has claimed for annotated functions. */
public final class RestxqFrontEnd implements FrontEnd {
    /** The rewriters that RXQ and XQRS applications carry. Routing is ours, so they are not compiled. */
    private static final Pattern REWRITERS = Pattern.compile(".*/(rxq-rewriter|xqrs(-[\\w-]+)?)\\.xqy");

    private final Runnable reload;
    private final SingleCalls singleCalls = new SingleCalls();

    /** @param reload what {@code rest:init()} does */
    public RestxqFrontEnd(Runnable reload) {
        this.reload = reload;
    }

    @Override
    public void install(Engine engine) {
        Library functions = RestFunctions.library(reload);
        engine.functions().register(functions);
        engine.functions().register(functions.alias(Namespaces.REST_2012));
    }

    @Override
    public void claim(Loading loading) {
        Set<String> annotated = loading.sources(REWRITERS.asMatchPredicate()).stream()
                .filter(source -> source.isLibrary()
                        && source.text().contains(":path(")
                        && !source.text().contains("XQRS0"))
                .map(ModuleSource::path)
                .collect(Collectors.toSet());
        loading.claim(path -> REWRITERS.matcher(path).matches() && !annotated.contains(path));
    }

    @Override
    public void load(Loading loading) {
        ErrorHandlers errorHandlers = new ErrorHandlers();
        RxqRoutes rxq = new RxqRoutes();
        List<DeclaredFunction> served = new ArrayList<>();
        for (CompiledModule module : loading.modules()) {
            for (DeclaredFunction function : module.functions()) {
                Declaration declaration = new Declaration(function, loading);
                if (!function.annotations(Namespaces.XQREST, "interceptor").isEmpty()) {
                    InterceptorReader.read(declaration, loading);
                } else if (!declaration.rest("error").isEmpty()) {
                    errorHandlers.add(declaration);
                } else if (RxqRoutes.isRxq(function)
                        && !declaration.rest("path").isEmpty()) {
                    rxq.add(declaration, errorHandlers, singleCalls);
                } else if (isRoute(declaration)) {
                    List<Route> routes = ResourceFunctionReader.routes(declaration, errorHandlers, singleCalls);
                    if (!declaration.isFaulty()) {
                        routes.forEach(loading::add);
                        served.add(function);
                    }
                }
                if (declaration.isFaulty()) {
                    loading.countSkipped(declaration.rest("path").size());
                    InterceptorReader.closeGuardsOf(function, loading);
                }
            }
        }
        List.copyOf(loading.brokenModules()).forEach(source -> InterceptorReader.closeGuardsOf(source, loading));
        if (!rxq.endpoints().isEmpty()) {
            loading.add(rxq);
        }
        loading.codebase().attach(new RestFunctions.Registry(served, rxq));
    }

    private static boolean isRoute(Declaration declaration) {
        DeclaredFunction function = declaration.function();
        boolean routed = !declaration.rest("path").isEmpty()
                || (!declaration.methodAnnotations().isEmpty() && !RxqRoutes.isRxq(function));
        boolean annotated = function.annotations().stream()
                .anyMatch(annotation -> Declaration.isRest(annotation)
                        || annotation.name().getURI().equals(Namespaces.XQREST));
        if (!routed && annotated && !declaration.isFaulty()) {
            // Above all for %xqrest:roles, which would look like a guard and be none.
            declaration.fault(
                    function.origin(),
                    function + " has annotations for a route, but neither a path nor a method.",
                    "Add %rest:path, or remove them.");
        }
        return routed;
    }
}

package io.github.xqrest.xquerrail;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.views.Page;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;

/** Reads {@code <interceptors>}. Each enabled phase of a declaration becomes an {@link Interceptor} at that point. */
final class InterceptorLoader {
    private static final Map<Interceptor.Point, List<Integer>> ARITIES = Map.of(
            Interceptor.Point.BEFORE_REQUEST, List.of(1, 0),
            Interceptor.Point.AFTER_REQUEST, List.of(3, 2),
            Interceptor.Point.BEFORE_RESPONSE, List.of(3),
            Interceptor.Point.AFTER_RESPONSE, List.of(3));

    private final Config config;
    private final Loading loading;
    private boolean guarding;

    private InterceptorLoader(Config config, Loading loading) {
        this.config = config;
        this.loading = loading;
    }

    static void load(Config config, Loading loading) {
        InterceptorLoader interceptors = new InterceptorLoader(config, loading);
        for (NodeInfo declaration : Nodes.elements(Nodes.first(config.root(), "interceptors"), "interceptor")) {
            Origin origin = new Origin(config.path(), declaration.getLineNumber());
            if (loading.attempt(
                            origin, "Correct or remove the interceptor.", () -> interceptors.add(declaration, origin))
                    == null) {
                loading.closePaths(List.of(), origin);
            }
        }
        if (interceptors.guarding) {
            // An error status ends the request only after all after-request interceptors have run.
            Consumer<Exchange> endOnError = exchange -> {
                if (exchange.reply().status() >= 400) {
                    exchange.reply().end();
                }
            };
            Origin file = new Origin(config.path(), 0);
            loading.add(
                    Interceptor.of(Interceptor.Point.AFTER_REQUEST, 0, List.of(), "(end on error)", file, endOnError));
        }
    }

    private String add(NodeInfo declaration, Origin origin) {
        String name = Nodes.attribute(declaration, "name", "");
        List<Interceptor.Point> points = Arrays.stream(Interceptor.Point.values())
                .filter(point -> "true".equals(Nodes.attribute(declaration, point.label())))
                .toList();
        if (points.isEmpty()) {
            return name;
        }
        String resource = Nodes.attribute(declaration, "resource", "");
        NodeInfo settings = resource.isEmpty()
                ? loading.engine().xml().tree().start("config").end().element()
                : loading.xml(config.resolve(resource));
        if (settings == null) {
            throw new IllegalArgumentException("The settings of the interceptor " + name + " did not load.");
        }
        BundledInterceptors.Bundled bundled =
                Nodes.attribute(declaration, "uri") == null ? BundledInterceptors.named(name) : null;
        if (bundled != null && !points.contains(bundled.point())) {
            throw new IllegalArgumentException("The interceptor " + name + " works only with "
                    + bundled.point().label() + "=\"true\".");
        }
        for (Interceptor.Point point : bundled != null ? List.of(bundled.point()) : points) {
            Consumer<Exchange> action = bundled != null
                    ? exchange -> bundled.action().run(exchange, Context.of(exchange, config), settings)
                    : call(point, function(declaration, name, point), settings);
            guarding |= point.isGuard();
            loading.add(Interceptor.of(point, 0, List.of(), name, origin, exchange -> {
                if (exchange.attached(RouteFile.ResourceRoute.class) == null
                        && !exchange.destination().module().isEmpty()) {
                    action.accept(exchange);
                }
            }));
        }
        return name;
    }

    private DeclaredFunction function(NodeInfo declaration, String name, Interceptor.Point point) {
        String uri = Nodes.attribute(declaration, "uri");
        String file = uri == null
                ? "/_framework/interceptors/interceptor." + name + ".xqy"
                : uri.startsWith("/") ? uri : "/_extensions/" + uri;
        ModuleSource source = loading
                .scan()
                .sources(path -> path.endsWith(file) || path.equals(file.replace("/interceptors/", "/interceptor/")))
                .stream()
                .findFirst()
                .orElseThrow(
                        () -> new IllegalArgumentException("The interceptor " + name + " has no module " + file + "."));
        CompiledModule module = loading.scan().compile(source);
        if (module == null) {
            throw new IllegalArgumentException("The module of the interceptor " + name + " did not compile.");
        }
        List<Integer> arities = requireNonNull(ARITIES.get(point));
        return arities.stream()
                .map(arity -> module.function(point.label(), arity))
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(source.path() + " has no function " + point.label()
                        + " with " + arities.stream().map(String::valueOf).collect(joining(" or ")) + " parameters."));
    }

    private static Consumer<Exchange> call(Interceptor.Point point, DeclaredFunction function, NodeInfo settings) {
        return exchange -> {
            RequestMap request = RequestMap.of(exchange);
            Reply reply = exchange.reply();
            if (point == Interceptor.Point.AFTER_REQUEST) {
                request.readParameters();
            }
            GroundedValue response = point == Interceptor.Point.AFTER_RESPONSE
                    ? reply.asValue(exchange.render())
                    : Page.of(exchange).map();
            GroundedValue result = function.call(
                    switch (function.parameters().size()) {
                        case 0 -> List.of();
                        case 1 -> List.of(settings);
                        case 2 -> List.of(request.map(), settings);
                        default -> List.of(request.map(), response, settings);
                    });
            if (point == Interceptor.Point.AFTER_RESPONSE) {
                exchange.reply().replaceRendered(result, exchange.services().writer());
            } else if (point == Interceptor.Point.BEFORE_RESPONSE) {
                ResponseLibrary.adopt(result.head() == request.map() ? null : result.head(), Page.of(exchange));
            } else {
                request.adopt(result.head());
                if (reply.isRedirect()) {
                    reply.end();
                }
            }
        };
    }
}

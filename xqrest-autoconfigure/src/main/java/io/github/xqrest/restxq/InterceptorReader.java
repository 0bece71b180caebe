package io.github.xqrest.restxq;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.application.Loading;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.exchange.Results;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import net.sf.saxon.om.GroundedValue;

/** Reads {@code %xqrest:interceptor}. */
final class InterceptorReader {
    private InterceptorReader() {}

    /** Adds the function's interceptors to the load, unless the function is faulty. Returns them in either case. */
    static List<Interceptor> read(Declaration declaration, Loading loading) {
        DeclaredFunction function = declaration.function();
        List<Interceptor> interceptors = new ArrayList<>();
        for (DeclaredFunction.Annotation annotation : function.annotations(Namespaces.XQREST, "interceptor")) {
            Interceptor.Point point = annotation.values().isEmpty()
                    ? null
                    : Interceptor.Point.named(annotation.strings().get(0));
            if (point == null) {
                declaration.fault(
                        annotation,
                        annotation + " does not start with a point.",
                        "Use before-request, after-request, before-response or after-response.");
                continue;
            }
            List<String> paths =
                    annotation.strings().subList(1, annotation.values().size());
            Consumer<Exchange> action = action(point, declaration);
            String name = function.name().getLocalPart();
            Interceptor interceptor = declaration.attempt(
                    annotation.origin(),
                    "Write a Spring path pattern, such as /admin/**.",
                    () -> Interceptor.of(point, declaration.order(), paths, name, function.origin(), action));
            if (interceptor != null) {
                interceptors.add(interceptor);
            }
        }
        if (declaration.hasRest("path") || !declaration.methodAnnotations().isEmpty()) {
            declaration.fault(
                    function.origin(),
                    function + " is both an interceptor and a route.",
                    "Give the interceptor its paths in %xqrest:interceptor, and no method.");
        }
        if (!declaration.isFaulty()) {
            interceptors.forEach(loading::add);
        }
        return interceptors;
    }

    private static Consumer<Exchange> action(Interceptor.Point point, Declaration declaration) {
        DeclaredFunction function = declaration.function();
        ParameterBindings bindings = new ParameterBindings(declaration);
        if (!point.isGuard() && bindings.unbound().size() != 1) {
            declaration.fault(
                    function.origin(),
                    "A " + point.label() + " interceptor needs exactly one parameter without an annotation; " + function
                            + " has " + bindings.unbound().size() + ".",
                    "That parameter gets the " + (point == Interceptor.Point.BEFORE_RESPONSE ? "result." : "body."));
        }
        ArgumentResolver resolver = bindings.withoutPath(point.isGuard() ? List.of() : bindings.unbound());
        Serialization serialization = declaration.serialization();
        List<String> roles = declaration.roles();
        return exchange -> {
            if (!roles.isEmpty()) {
                exchange.caller().requireAnyRole(roles);
            }
            Reply reply = exchange.reply();
            ResultWriter writer = exchange.services().writer();
            GroundedValue given = point.isGuard()
                    ? Values.EMPTY
                    : point == Interceptor.Point.BEFORE_RESPONSE ? reply.body() : reply.asValue(exchange.render());
            GroundedValue result = function.call(resolver.arguments(exchange, Map.of(), given));
            if (point.isGuard()) {
                endUnlessEmpty(result, serialization, exchange);
                return;
            }
            reply.overrideSerialization(serialization);
            Results.apply(result, exchange);
            if (point == Interceptor.Point.AFTER_RESPONSE) {
                reply.replaceRendered(reply.body(), writer);
            }
        };
    }

    /** Ends the request with the guard's result if the guard returned something, redirected or set an error status. */
    static void endUnlessEmpty(GroundedValue result, Serialization serialization, Exchange exchange) {
        Reply reply = exchange.reply();
        if (result.head() != null || reply.isRedirect() || reply.status() >= 400) {
            reply.overrideSerialization(serialization);
            Results.apply(result, exchange);
            reply.end();
        }
    }
}

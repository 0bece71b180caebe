package io.github.xqrest.restxq;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.application.Loading;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.exchange.Results;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;

/** Reads {@code %xqrest:interceptor}, and closes the paths of guards that did not load. */
final class InterceptorReader {
    private static final Pattern GUARD = Pattern.compile(
            "%\\s*(?:[\\w.-]+:|Q\\{[^}]*})(interceptor|check)\\b(?:\\s*\\(((?:\\s*,?\\s*(?:\"[^\"]*\"|'[^']*'))*)\\s*\\))?");
    private static final Pattern STRING = Pattern.compile("\"([^\"]*)\"|'([^']*)'");

    private InterceptorReader() {}

    static void read(Declaration declaration, Loading loading) {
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
            Interceptor interceptor = declaration.attempt(
                    annotation.origin(),
                    "Write a Spring path pattern, such as /admin/**.",
                    () -> Interceptor.of(
                            point,
                            order(declaration),
                            paths,
                            function.name().getLocalPart(),
                            function.origin(),
                            action));
            if (interceptor != null) {
                interceptors.add(interceptor);
            }
        }
        if (!declaration.rest("path").isEmpty()
                || !declaration.methodAnnotations().isEmpty()) {
            declaration.fault(
                    function.origin(),
                    function + " is both an interceptor and a route.",
                    "Give the interceptor its paths in %xqrest:interceptor, and no method.");
        }
        if (!declaration.isFaulty()) {
            interceptors.forEach(loading::add);
        }
    }

    private static int order(Declaration declaration) {
        for (DeclaredFunction.Annotation annotation : declaration.function().annotations(Namespaces.XQREST, "order")) {
            String order = String.join(" ", annotation.strings());
            if (order.matches("-?\\d{1,9}")) {
                return Integer.parseInt(order);
            }
            declaration.fault(annotation, annotation + " takes one integer.", "Write, for example, %xqrest:order(1).");
        }
        return 0;
    }

    private static Consumer<Exchange> action(Interceptor.Point point, Declaration declaration) {
        DeclaredFunction function = declaration.function();
        Bindings bindings = new Bindings(declaration);
        if (!point.isGuard() && bindings.unbound().size() != 1) {
            declaration.fault(
                    function.origin(),
                    "A " + point.label() + " interceptor needs exactly one parameter without an annotation; " + function
                            + " has " + bindings.unbound().size() + ".",
                    "That parameter gets the " + (point == Interceptor.Point.BEFORE_RESPONSE ? "result." : "body."));
        }
        Binder binder = bindings.withoutPath(point.isGuard() ? List.of() : bindings.unbound());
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
            GroundedValue result = function.call(binder.arguments(exchange, Map.of(), given));
            if (point.isGuard() && result.head() == null && !reply.isRedirect() && reply.status() < 400) {
                return;
            }
            reply.serialize(serialization);
            Results.apply(result, exchange);
            if (point.isGuard()) {
                reply.end();
            } else if (point == Interceptor.Point.AFTER_RESPONSE) {
                reply.replaceRendered(reply.body(), writer);
            }
        };
    }

    /** For a function that compiled but whose annotations are faulty. */
    static void closeGuardsOf(DeclaredFunction function, Loading loading) {
        for (DeclaredFunction.Annotation annotation : function.annotations()) {
            if (annotation.is(Namespaces.basex("perm"), "check")) {
                close("check", annotation.strings(), annotation.origin(), loading);
            } else if (annotation.name().getURI().equals(Namespaces.XQREST)
                            && !Set.of("order", "roles")
                                    .contains(annotation.name().getLocalPart())
                            && function.annotations().stream()
                                    .noneMatch(
                                            other -> other.name().getLocalPart().equals("path"))
                    || annotation.is(Namespaces.XQREST, "interceptor")) {
                close("interceptor", annotation.strings(), annotation.origin(), loading);
            }
        }
    }

    /** A module that does not compile has only its text to go by. */
    static void closeGuardsOf(ModuleSource broken, Loading loading) {
        GUARD.matcher(broken.text())
                .results()
                .forEach(guard -> close(
                        guard.group(1),
                        STRING.matcher(requireNonNullElse(guard.group(2), ""))
                                .results()
                                .map(string -> requireNonNullElse(string.group(1), string.group(2)))
                                .toList(),
                        broken.origin(guard.start()),
                        loading));
    }

    /** Response interceptors close their paths too: one may be there to take something out of the answer. */
    private static void close(String kind, List<String> values, Origin origin, Loading loading) {
        boolean known = !values.isEmpty() && (kind.equals("check") || Interceptor.Point.named(values.get(0)) != null);
        List<String> paths = values.stream()
                .filter(value -> !value.contains("{$"))
                .skip(kind.equals("check") || !known ? 0 : 1)
                .flatMap(path -> kind.equals("check") ? Stream.of(path + "*", path + "*/**") : Stream.of(path))
                .filter(path -> known || path.startsWith("/"))
                .toList();
        try {
            loading.closePaths(paths, origin);
            if (!known && !paths.isEmpty()) {
                loading.closePaths(List.of(), origin);
            }
        } catch (IllegalArgumentException faultyPattern) {
            loading.closePaths(List.of(), origin);
        }
    }
}

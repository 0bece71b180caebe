package io.github.xqrest.restxq;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.application.Loading;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import org.springframework.http.HttpHeaders;

/** Reads BaseX's guards. {@code %perm:check} marks a guard, and {@code %perm:allow} on a route lists the strings that guards receive. */
final class Permissions {
    private static final String PERM = Namespaces.PERM;

    private final Loading loading;
    private final ErrorHandlers errorHandlers;
    private final List<DeclaredFunction.Annotation> allowances = new ArrayList<>();
    private boolean hasCheck;

    /** The {@code %perm:allow} strings of the route that is being served. */
    private record Allowed(List<String> strings) {}

    Permissions(Loading loading, ErrorHandlers errorHandlers) {
        this.loading = loading;
        this.errorHandlers = errorHandlers;
    }

    static boolean isCheck(DeclaredFunction function) {
        return !function.annotations(PERM, "check").isEmpty();
    }

    static String pattern(String prefix) {
        return prefix + "/**";
    }

    /** Returns the path prefixes that a check covers. */
    static List<String> prefixesOf(DeclaredFunction check) {
        return Values.each(check.annotations(PERM, "check"), Permissions::prefixOf);
    }

    private static String prefixOf(DeclaredFunction.Annotation check) {
        return check.values().isEmpty() ? "" : check.strings().get(0);
    }

    static List<String> allowedBy(DeclaredFunction function) {
        return function.annotations(PERM, "allow").stream()
                .flatMap(annotation -> annotation.strings().stream())
                .toList();
    }

    static void exposeToChecks(List<String> allowed, DeclaredFunction route, Exchange exchange) {
        if (!allowed.isEmpty()) {
            if (!requireNonNull(route.module().codebase().attached(Checked.class)).byAnyFunction) {
                throw new HttpError(503, "This resource is closed because its guard did not load.");
            }
            exchange.attachment(Allowed.class, () -> new Allowed(allowed));
        }
    }

    void noteRoute(Declaration declaration) {
        allowances.addAll(declaration.function().annotations(PERM, "allow"));
    }

    void addCheck(Declaration declaration) {
        hasCheck = true;
        DeclaredFunction function = declaration.function();
        declaration.allowOnly("a %perm:check function", name -> name.matches("check|path|method|[A-Z]+|\\w+-param"));
        if (declaration.hasRest("path")) {
            declaration.fault(
                    function.origin(),
                    function + " is both a %perm:check function and a route.",
                    "Give the check its path in %perm:check.");
        }
        List<Interceptor> checks = new ArrayList<>();
        for (DeclaredFunction.Annotation annotation : function.annotations(PERM, "check")) {
            if (declaration.hasValues(annotation, 0, 2)) {
                Optional.ofNullable(declaration.attempt(
                                annotation.origin(),
                                "Write the beginning of a path, such as /admin.",
                                () -> check(annotation, declaration)))
                        .ifPresent(checks::add);
            }
        }
        if (!declaration.isFaulty()) {
            checks.forEach(loading::add);
        }
    }

    /** Builds the guard of a check. As in BaseX, it covers only XQuery routes, and checks with shorter paths run first. */
    private Interceptor check(DeclaredFunction.Annotation annotation, Declaration declaration) {
        DeclaredFunction function = declaration.function();
        List<String> values = annotation.strings();
        String prefix = prefixOf(annotation);
        DeclaredFunction.Parameter parameter =
                values.size() < 2 ? null : ParameterBindings.parameter(declaration, annotation, values.get(1));
        ArgumentResolver resolver = new ParameterBindings(declaration)
                .withoutPath(Stream.ofNullable(parameter).toList());
        Serialization serialization = declaration.serialization();
        Set<String> methods = declaration.methods();
        String name = function.name().getLocalPart();
        Predicate<String> covers = Interceptor.covering(List.of(pattern(prefix)), false);
        return Interceptor.of(
                Interceptor.Point.BEFORE_REQUEST, 1 + prefix.length(), List.of(), name, function.origin(), exchange -> {
                    String method = exchange.request().getMethod();
                    boolean applies = methods.isEmpty()
                            || methods.contains(method)
                            || (method.equals("HEAD") && methods.contains("GET"));
                    if (!applies || !covers.test(exchange.path().decoded('/').replace('\\', '/'))) {
                        return;
                    }
                    List<GroundedValue> arguments = resolver.arguments(exchange, Map.of(), Values.EMPTY);
                    if (parameter != null) {
                        arguments.set(function.parameters().indexOf(parameter), description(exchange));
                    }
                    try {
                        InterceptorReader.endUnlessEmpty(function.call(arguments), serialization, exchange);
                    } catch (QueryException refusal) {
                        errorHandlers.handle(refusal, exchange);
                        exchange.reply().end();
                    }
                });
    }

    private static GroundedValue description(Exchange exchange) {
        Allowed allowed = exchange.attached(Allowed.class);
        return Values.map(Map.of(
                "allow", Values.strings(allowed == null ? List.of() : allowed.strings),
                "path", Values.string(exchange.path().decoded()),
                "method", Values.string(exchange.request().getMethod()),
                "headers", byName(Collections.list(exchange.request().getHeaderNames()), exchange::headers),
                "parameters", byName(exchange.parameters().query().keySet(), exchange.parameters()::query),
                "authorization", Values.optional(exchange.request().getHeader(HttpHeaders.AUTHORIZATION))));
    }

    private static GroundedValue byName(Collection<String> names, Function<String, List<String>> values) {
        return Values.map(names.stream()
                .distinct()
                .collect(Collectors.toMap(name -> name, name -> Values.strings(values.apply(name)))));
    }

    /** Reports {@code %perm:allow} if no function has {@code %perm:check}, because it then looks like a guard and protects nothing. */
    void finish() {
        if (!hasCheck) {
            allowances.forEach(annotation -> loading.report(new Problem(
                    annotation.origin(),
                    annotation + " guards nothing, because no function has %perm:check.",
                    "Add a function with %perm:check, or use %xqrest:roles.")));
        }
        loading.codebase().attach(new Checked(hasCheck));
    }

    private record Checked(boolean byAnyFunction) {}
}

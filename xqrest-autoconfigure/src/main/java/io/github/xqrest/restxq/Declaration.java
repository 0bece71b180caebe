package io.github.xqrest.restxq;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Loading;
import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.compile.Emitters;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.syntax.WrittenAnnotation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.format.annotation.DurationFormat;
import org.springframework.format.datetime.standard.DurationFormatterUtils;
import org.springframework.util.Assert;

/** An annotated function at load time. The readers of this package take its annotations from here, and report their faults here. */
final class Declaration {
    private static final Logger log = LoggerFactory.getLogger(Declaration.class);
    private static final Set<String> REST_NAMES = Set.of(
            "path",
            "method",
            "consumes",
            "produces",
            "single",
            "error",
            "error-param",
            "query-param",
            "form-param",
            "header-param",
            "cookie-param");
    private static final Set<String> METHODS =
            Set.of("GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS", "PATCH", "TRACE", "CONNECT");
    static final Set<String> XQREST_NAMES = Set.of(
            "interceptor",
            "order",
            "roles",
            "startup",
            "scheduled",
            "once",
            "timeout",
            "hidden",
            "status",
            "request-schema",
            "request-example",
            "response-schema",
            "response-example");

    private final DeclaredFunction function;
    private final UnaryOperator<String> placeholders;
    private final Loading loading;
    private final List<Problem> faults = new ArrayList<>();

    /** @param placeholders resolves the properties in the value of an annotation */
    Declaration(DeclaredFunction function, Loading loading, UnaryOperator<String> placeholders) {
        this.placeholders = placeholders;
        this.function = function;
        this.loading = loading;
        function.annotations().forEach(this::checkName);
    }

    private void checkName(DeclaredFunction.Annotation annotation) {
        String name = nameOf(annotation);
        String namespace = annotation.name().getURI();
        if (isRest(annotation) && !REST_NAMES.contains(name) && !METHODS.contains(name)) {
            fault(
                    annotation,
                    "There is no annotation " + annotation + ".",
                    "Use a method such as GET, or one of: " + String.join(", ", new TreeSet<>(REST_NAMES)) + ".");
        } else if (namespace.equals(Namespaces.XQREST) && !XQREST_NAMES.contains(name)) {
            fault(
                    annotation,
                    "There is no annotation " + annotation + ".",
                    "Use one of: " + String.join(", ", new TreeSet<>(XQREST_NAMES)) + ".");
        } else if (namespace.equals(Namespaces.PERM) && !name.equals("check") && !name.equals("allow")) {
            fault(annotation, "There is no annotation " + annotation + ".", "Use check or allow.");
        } else if (isMeantForOutput(annotation)) {
            warn(annotation, annotation + " names no HTTP method, and has no effect.", "Write %output:method.");
        }
    }

    /**
     * Reports annotations that have no effect on this kind of function. Those for security and time are faults, and the others are only logged.
     */
    void allowOnly(String kind, Predicate<String> names) {
        for (DeclaredFunction.Annotation annotation : function.annotations()) {
            if (faults.isEmpty()
                    && WrittenAnnotation.controlsRouting(annotation.name().getURI())
                    && !names.test(nameOf(annotation))) {
                if (Set.of("roles", "allow", "check", "timeout").contains(nameOf(annotation))) {
                    fault(
                            annotation,
                            annotation + " has no effect on " + kind + ".",
                            "Remove it, or put it on a function of its own.");
                } else {
                    log.warn("{}: {} has no effect on {}", annotation.origin(), annotation, kind);
                }
            }
        }
    }

    static boolean isRest(DeclaredFunction.Annotation annotation) {
        return annotation.name().getURI().equals(Namespaces.REST)
                || annotation.name().getURI().equals(Namespaces.REST_2012);
    }

    /** Returns whether the function is annotated for RXQ, which shares RESTXQ's namespace and differs only in its prefix. */
    boolean isRxq() {
        return function.annotations().stream()
                .anyMatch(annotation ->
                        isRest(annotation) && annotation.name().getPrefix().equals("rxq"));
    }

    /** Returns the local name without the number that XQRS adds to repeated annotations. */
    static String nameOf(DeclaredFunction.Annotation annotation) {
        String name = annotation.name().getLocalPart();
        int param = name.indexOf("-param-");
        return param > 0 && name.substring(param).matches("-param-\\d+") ? name.substring(0, param) + "-param" : name;
    }

    DeclaredFunction function() {
        return function;
    }

    Engine engine() {
        return loading.engine();
    }

    List<DeclaredFunction.Annotation> rest(String name) {
        return function.annotations().stream()
                .filter(annotation -> isRest(annotation) && nameOf(annotation).equals(name))
                .toList();
    }

    boolean hasRest(String name) {
        return !rest(name).isEmpty();
    }

    /** Returns the method annotations, {@code %rest:method} included. */
    List<DeclaredFunction.Annotation> methodAnnotations() {
        return function.annotations().stream()
                .filter(annotation -> isRest(annotation)
                        && (METHODS.contains(nameOf(annotation))
                                || nameOf(annotation).equals("method"))
                        && !isMeantForOutput(annotation))
                .toList();
    }

    /** Detects {@code %rest:method} written for {@code %output:method}. XQRS has no such annotation, so its applications never notice. */
    private boolean isMeantForOutput(DeclaredFunction.Annotation annotation) {
        return function.module().isInDialect()
                && isRest(annotation)
                && nameOf(annotation).equals("method")
                && String.join(" ", annotation.strings()).matches("xml|x?html|text|json");
    }

    void warn(DeclaredFunction.Annotation annotation, String message, String remedy) {
        loading.warn(new Problem(annotation.origin(), message, remedy));
    }

    Set<String> methods() {
        Set<String> methods = new TreeSet<>();
        for (DeclaredFunction.Annotation annotation : methodAnnotations()) {
            if (!nameOf(annotation).equals("method")) {
                methods.add(nameOf(annotation));
            } else if (hasValues(annotation, 1, 2)) {
                methods.add(annotation.strings().get(0).toUpperCase(Locale.ROOT));
            }
        }
        return methods;
    }

    int order() {
        for (DeclaredFunction.Annotation annotation : function.annotations(Namespaces.XQREST, "order")) {
            String order = String.join(" ", annotation.strings());
            if (order.matches("-?\\d{1,9}")) {
                return Integer.parseInt(order);
            }
            fault(annotation, annotation + " takes one integer.", "Write, for example, %xqrest:order(1).");
        }
        return 0;
    }

    /** Returns the function's own time limit, or null. */
    @Nullable
    Duration timeout() {
        List<DeclaredFunction.Annotation> given = function.annotations(Namespaces.XQREST, "timeout");
        if (given.size() > 1) {
            fault(given.get(1), given.get(1) + " is there twice.", "Remove one.");
        }
        if (given.isEmpty() || !hasValues(given.get(0), 1, 1)) {
            return null;
        }
        return attempt(
                given.get(0).origin(),
                "Write %xqrest:timeout with a duration such as \"90s\" or \"10m\". A ${property} in it has to be set.",
                () -> {
                    String text =
                            placeholders.apply(given.get(0).strings().get(0)).strip();
                    Duration limit = DurationFormatterUtils.detectAndParse(text, DurationFormat.Unit.SECONDS);
                    Assert.isTrue(
                            limit.compareTo(Duration.ZERO) > 0 && limit.compareTo(Deadline.LONGEST) <= 0,
                            "A time limit is more than zero, and at most 20 days.");
                    return limit;
                });
    }

    List<String> roles() {
        return function.annotations(Namespaces.XQREST, "roles").stream()
                .filter(annotation -> hasValues(annotation, 1, Integer.MAX_VALUE))
                .flatMap(annotation -> annotation.strings().stream())
                .toList();
    }

    /** Returns the module's output options, overridden by the function's annotations. */
    Profile profile() {
        return function.module().codebase().engine().xml().profile();
    }

    Serialization serialization() {
        return Serialization.ofRoutes(profile()).overriddenBy(declaredSerialization());
    }

    private Serialization declaredSerialization() {
        CompiledModule module = function.module();
        Serialization settings = Serialization.NONE;
        if (!module.outputOptions().isEmpty()) {
            Origin option =
                    module.source().origin(Math.max(0, module.source().text().indexOf("declare option")));
            settings = requireNonNullElse(
                    attempt(
                            option,
                            "Correct the output option.",
                            () -> Serialization.of(module.outputOptions(), module)),
                    settings);
        }
        for (DeclaredFunction.Annotation annotation : function.annotations()) {
            if (annotation.name().getURI().equals(Namespaces.OUTPUT) && hasValues(annotation, 1, Integer.MAX_VALUE)) {
                String name = annotation.name().getLocalPart();
                String value = String.join(name.equals("json") || name.equals("csv") ? "," : " ", annotation.strings());
                Serialization one = attempt(
                        annotation.origin(),
                        "Correct or remove " + annotation + ".",
                        () -> Serialization.of(Map.of(name, value), module));
                settings = settings.overriddenBy(requireNonNullElse(one, Serialization.NONE));
            }
        }
        // RXQ serializes as XSLT 2.0 does, which knows no HTML5.
        boolean isOldHtml = isRxq()
                && "html".equals(settings.get("method"))
                && settings.get("version") == null
                && settings.get("html-version") == null;
        return isOldHtml ? settings.with(Emitters.NO_OWN_DOCTYPE, "yes") : settings;
    }

    boolean hasValues(DeclaredFunction.Annotation annotation, int least, int most) {
        int count = annotation.values().size();
        if (count < least || count > most) {
            String expected = least == most
                    ? String.valueOf(least)
                    : most == Integer.MAX_VALUE ? "at least " + least : least + " to " + most;
            fault(
                    annotation,
                    annotation + " has " + count + " values, but takes " + expected + ".",
                    "Correct the annotation.");
        }
        return count >= least && count <= most;
    }

    <T> @Nullable T attempt(Origin origin, String remedy, Supplier<T> step) {
        return Loading.attempt(origin, remedy, step, this::report);
    }

    void fault(DeclaredFunction.Annotation annotation, String message, String remedy) {
        fault(annotation.origin(), message, remedy);
    }

    void fault(Origin origin, String message, String remedy) {
        report(new Problem(origin, message, remedy));
    }

    private void report(Problem fault) {
        loading.report(fault);
        faults.add(fault);
    }

    boolean hasFaultyAnnotations() {
        return !faults.isEmpty();
    }

    boolean isFaulty() {
        return hasFaultyAnnotations() || !function.faults().isEmpty();
    }

    /** Returns the faults in the function's annotations, and the faults that its code can reach. */
    List<Problem> faults() {
        return Stream.concat(faults.stream(), function.faults().stream()).toList();
    }
}

package io.github.xqrest.restxq;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.routing.Endpoint;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.value.Cardinality;
import org.jspecify.annotations.Nullable;

/** Works out at load which part of a request goes into each parameter of a function, and reports faulty annotations. */
final class ParameterBindings {
    private static final Pattern TEMPLATE =
            Pattern.compile("\\s*\\{\\s*\\$(?:Q\\{[^}]*}|[^:\\s}]+:)?([^:\\s}]+)\\s*}\\s*");
    private static final Map<String, Endpoint.Source> ANNOTATIONS = Map.of(
            "query-param", Endpoint.Source.QUERY,
            "form-param", Endpoint.Source.FORM,
            "header-param", Endpoint.Source.HEADER,
            "cookie-param", Endpoint.Source.COOKIE);

    private final Declaration declaration;
    private final DeclaredFunction function;
    private final Map<String, Endpoint.Input> inputs = new LinkedHashMap<>();
    private final Map<Format, Options> inputOptions = new EnumMap<>(Format.class);

    /** Binds the parameter annotations and the body. Path variables differ from path to path, and come later. */
    ParameterBindings(Declaration declaration) {
        this.declaration = declaration;
        this.function = declaration.function();
        for (DeclaredFunction.Annotation annotation : function.annotations()) {
            Endpoint.Source source =
                    Declaration.isRest(annotation) ? ANNOTATIONS.get(Declaration.nameOf(annotation)) : null;
            if (source != null && declaration.hasValues(annotation, 2, Integer.MAX_VALUE)) {
                List<String> values = annotation.strings();
                if (isIgnoredByXqrs(values.get(1))) {
                    declaration.warn(
                            annotation,
                            annotation + " binds " + values.get(1) + ", which " + function + " does not have.",
                            "Remove it.");
                } else {
                    bind(annotation, source, values.get(0), values.get(1), values.subList(2, values.size()));
                }
            } else if (annotation.name().getURI().equals(Namespaces.INPUT)) {
                readInputOptions(annotation);
            }
        }
        for (DeclaredFunction.Annotation method : declaration.methodAnnotations()) {
            int position = Declaration.nameOf(method).equals("method") ? 1 : 0;
            boolean takesBody =
                    !Set.of("GET", "HEAD", "OPTIONS", "TRACE", "CONNECT").contains(Declaration.nameOf(method));
            if (declaration.hasValues(method, position, takesBody ? position + 1 : 0)
                    && method.values().size() > position) {
                bind(method, Endpoint.Source.BODY, "body", method.strings().get(position), List.of());
            }
        }
    }

    /**
     * Returns whether an annotation binds nothing, which XQRS ignores. It counts as a misspelling only if some parameter is left
     * unnamed.
     */
    private boolean isIgnoredByXqrs(String template) {
        Matcher variable = TEMPLATE.matcher(template);
        String all = function.annotations().stream()
                .flatMap(annotation -> annotation.strings().stream())
                .collect(joining());
        return function.module().isInDialect()
                && variable.matches()
                && function.parameters().stream()
                        .allMatch(parameter -> !parameter.name().equals(variable.group(1))
                                && all.contains("{$" + parameter.name() + "}"));
    }

    private void readInputOptions(DeclaredFunction.Annotation annotation) {
        String name = annotation.name().getLocalPart();
        if (!Set.of("json", "csv", "html", "text").contains(name)) {
            declaration.fault(annotation, "There is no annotation " + annotation + ".", "Use json, csv, html or text.");
            return;
        }
        Format format = Format.valueOf(name.toUpperCase(Locale.ROOT));
        Options options = declaration.attempt(
                annotation.origin(),
                "Correct " + annotation + ".",
                () -> Options.parse(format, String.join(" , ", annotation.strings())));
        inputOptions.put(format, requireNonNullElse(options, Options.NONE));
    }

    private void bind(
            DeclaredFunction.Annotation annotation,
            Endpoint.Source source,
            String name,
            String template,
            List<String> defaults) {
        DeclaredFunction.Parameter parameter = parameter(declaration, annotation, template);
        if (parameter == null) {
            return;
        }
        Endpoint.Input input = new Endpoint.Input(source, name, parameter.name(), parameter.type(), defaults);
        Endpoint.Input earlier = inputs.putIfAbsent(parameter.name(), input);
        if (name.isBlank()) {
            declaration.fault(
                    annotation, annotation + " has an empty name.", "Name the parameter that the client sends.");
        } else if (earlier != null && !earlier.equals(input)) {
            reportBoundTwice(annotation, parameter.name());
        } else if (!defaults.isEmpty()) {
            try {
                new ParameterConverter(input).fromText(defaults, null);
            } catch (HttpError misfit) {
                declaration.fault(
                        annotation,
                        "The default of $" + parameter.name() + " is not a value of " + parameter.type() + ".",
                        "Change the default or the type.");
            }
        }
    }

    private void reportBoundTwice(DeclaredFunction.Annotation annotation, String name) {
        declaration.fault(annotation, "$" + name + " is bound twice.", "Give each annotation a parameter of its own.");
    }

    /** Returns the parameter that a template such as <code>{$name}</code> names, or null after reporting why there is none. */
    static DeclaredFunction.@Nullable Parameter parameter(
            Declaration declaration, DeclaredFunction.Annotation annotation, String template) {
        Matcher variable = TEMPLATE.matcher(template);
        if (!variable.matches()) {
            declaration.fault(
                    annotation,
                    "\"" + template + "\" in " + annotation + " is not a template.",
                    "Write \"{$name}\" with the name of a function parameter.");
            return null;
        }
        return named(declaration, annotation, variable.group(1));
    }

    private static DeclaredFunction.@Nullable Parameter named(
            Declaration declaration, DeclaredFunction.Annotation annotation, String name) {
        DeclaredFunction.Parameter found = declaration.function().parameters().stream()
                .filter(parameter -> parameter.name().equals(name))
                .findFirst()
                .orElse(null);
        if (found == null) {
            declaration.fault(
                    annotation,
                    annotation + " binds $" + name + ", but " + declaration.function() + " has no such parameter.",
                    "Add the parameter $" + name + ", or correct the template.");
        }
        return found;
    }

    /** Returns the resolver for one of the function's paths, which also binds that path's variables. */
    ArgumentResolver withPath(DeclaredFunction.Annotation annotation, List<String> variables) {
        Map<String, Endpoint.Input> all = new LinkedHashMap<>();
        for (String variable : variables) {
            DeclaredFunction.Parameter parameter = named(declaration, annotation, variable);
            if (parameter != null) {
                all.put(
                        variable,
                        new Endpoint.Input(Endpoint.Source.PATH, variable, variable, parameter.type(), List.of()));
            }
            if (inputs.containsKey(variable) && declaration.rest("path").size() == 1) {
                reportBoundTwice(annotation, variable);
            }
        }
        inputs.forEach(all::putIfAbsent);
        return resolver(all, List.of());
    }

    /** Returns the parameters that no annotation binds. */
    List<DeclaredFunction.Parameter> unbound() {
        return function.parameters().stream()
                .filter(parameter -> !inputs.containsKey(parameter.name()))
                .toList();
    }

    /**
     * Returns the resolver for a function that has no path.
     *
     * @param supplied the parameters whose values the caller gives
     */
    ArgumentResolver withoutPath(List<DeclaredFunction.Parameter> supplied) {
        return resolver(inputs, supplied);
    }

    private ArgumentResolver resolver(Map<String, Endpoint.Input> bound, List<DeclaredFunction.Parameter> supplied) {
        for (DeclaredFunction.Parameter parameter : function.parameters()) {
            if (!bound.containsKey(parameter.name())
                    && !supplied.contains(parameter)
                    && !Cardinality.allowsZero(parameter.type().getCardinality())
                    && !declaration.isFaulty()) {
                declaration.fault(
                        function.origin(),
                        "Nothing binds $" + parameter.name() + " of " + function + ", and its type needs a value.",
                        "Bind it with an annotation, or make its type optional.");
            }
        }
        return new ArgumentResolver(function, bound, inputOptions);
    }
}

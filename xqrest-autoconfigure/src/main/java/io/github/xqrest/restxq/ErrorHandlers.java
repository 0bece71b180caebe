package io.github.xqrest.restxq;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.marklogic.SyntaxFunctions;
import io.github.xqrest.engine.xml.NameBudget;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Caller;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.Results;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.routing.PathTemplate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.QNameValue;
import org.jspecify.annotations.Nullable;

/** The application's {@code %rest:error} functions. The function with the most specific matching code answers. */
final class ErrorHandlers {
    private static final Set<String> DETAILS =
            Set.of("code", "description", "value", "module", "line-number", "column-number", "additional");
    private static final String ANY = "*";

    private final Map<Code, List<Handler>> handlers = new HashMap<>();

    private record Code(String namespace, String name) {}

    private record Handler(
            DeclaredFunction function,
            ArgumentResolver resolver,
            Map<Integer, DeclaredFunction.Annotation> details,
            Serialization serialization,
            List<PathTemplate> paths) {
        boolean covers(RoutePath path) {
            return paths.isEmpty() || paths.stream().anyMatch(template -> template.match(path) != null);
        }

        List<String> place() {
            return paths.stream().map(PathTemplate::toString).toList();
        }
    }

    /** @param paths the paths of the function's own routes; if there are any, it handles only errors of requests to these paths */
    void add(Declaration declaration, List<PathTemplate> paths) {
        DeclaredFunction function = declaration.function();
        Map<Integer, DeclaredFunction.Annotation> details = new HashMap<>();
        for (DeclaredFunction.Annotation annotation : declaration.rest("error-param")) {
            if (!declaration.hasValues(annotation, 2, Integer.MAX_VALUE)) {
                continue;
            }
            List<String> values = annotation.strings();
            DeclaredFunction.Parameter parameter = ParameterBindings.parameter(declaration, annotation, values.get(1));
            if (parameter != null && !DETAILS.contains(values.get(0))) {
                declaration.fault(
                        annotation,
                        "An error has no '" + values.get(0) + "'.",
                        "Use one of: " + String.join(", ", new TreeSet<>(DETAILS)) + ".");
            } else if (parameter != null) {
                details.put(function.parameters().indexOf(parameter), annotation);
            }
        }
        ArgumentResolver resolver = new ParameterBindings(declaration)
                .withoutPath(details.keySet().stream()
                        .map(function.parameters()::get)
                        .toList());
        Handler handler = new Handler(function, resolver, details, declaration.serialization(), paths);
        for (DeclaredFunction.Annotation annotation : declaration.rest("error")) {
            for (String written : declaration.hasValues(annotation, 1, Integer.MAX_VALUE)
                    ? annotation.strings()
                    : List.<String>of()) {
                Code code = declaration.attempt(
                        annotation.origin(),
                        "Declare the prefix, or write Q{namespace}name.",
                        () -> parse(written.strip(), function.module()));
                Handler duplicate = code == null || declaration.isFaulty() ? null : putIfAbsent(code, handler);
                if (duplicate != null && duplicate != handler) {
                    declaration.fault(
                            annotation,
                            function + " handles the same error (" + written + ") as " + duplicate.function + " at "
                                    + duplicate.function.origin() + ".",
                            "Remove one of them.");
                }
            }
        }
    }

    private @Nullable Handler putIfAbsent(Code code, Handler handler) {
        List<Handler> known = handlers.computeIfAbsent(code, key -> new ArrayList<>());
        Handler duplicate = known.stream()
                .filter(other -> other.place().equals(handler.place()))
                .findFirst()
                .orElse(null);
        if (duplicate == null) {
            known.add(handler.paths.isEmpty() ? known.size() : 0, handler);
        }
        return duplicate;
    }

    private static Code parse(String written, CompiledModule module) {
        if (written.startsWith("Q{") && written.contains("}")) {
            return new Code(written.substring(2, written.indexOf('}')), written.substring(written.indexOf('}') + 1));
        }
        String[] parts = written.split(":", 2);
        if (parts.length == 1 || parts[0].equals(ANY)) {
            return new Code(written.startsWith(ANY) ? ANY : "", parts[parts.length - 1]);
        }
        NamespaceUri namespace = module.namespaces().getURIForPrefix(parts[0], false);
        if (namespace == null) {
            throw new IllegalArgumentException("The prefix of the error code " + written + " is not declared.");
        }
        return new Code(namespace.toString(), parts[1]);
    }

    /** Answers the error, or throws it again if no function handles it. */
    void handle(QueryException error, Exchange exchange) {
        String namespace = error.code().getURI();
        String name = error.code().getLocalPart();
        Handler handler = Stream.of(
                        // This is BaseX's code for an error of web:error.
                        new Code(
                                namespace,
                                namespace.equals(Namespaces.REST) && name.equals("error")
                                        ? "status" + HttpError.statusOf(error)
                                        : name),
                        new Code(namespace, name),
                        new Code("", SyntaxFunctions.codeOf(error)),
                        // In MarkLogic every error that the engine itself raises has an XDMP- code.
                        new Code("", namespace.equals(Namespaces.ERR) && !name.equals("FOER0000") ? "XDMP-*" : name),
                        new Code(namespace, ANY),
                        new Code(ANY, name),
                        new Code(ANY, ANY))
                .flatMap(code -> handlers.getOrDefault(code, List.of()).stream())
                .filter(one -> one.covers(exchange.path()))
                .findFirst()
                .orElse(null);
        if (handler == null
                || HttpError.hasOwnStatus(error)
                || NameBudget.isExhaustion(error)
                || Caller.isForSecurityFilters(requireNonNullElse(error.getCause(), error))) {
            throw error;
        }
        // A 2xx would tell the client that the work just undone is stored.
        int status = HttpError.statusOf(error) != 0
                ? HttpError.statusOf(error)
                : exchange.work().hasBegun() ? 500 : 200;
        exchange.resetForError();
        exchange.reply().status(status);
        exchange.reply().overrideSerialization(handler.serialization);
        List<GroundedValue> arguments = handler.resolver.arguments(exchange, Map.of(), Values.EMPTY);
        handler.details.forEach((position, annotation) -> {
            GroundedValue detail = detail(annotation.strings().get(0), error, exchange.xml());
            boolean asText = detail instanceof AtomicValue
                    && handler.function.parameters().get(position).type().getPrimaryType() == BuiltInAtomicType.STRING;
            if (asText) {
                detail = Values.string(Values.joined(detail));
            } else if (detail.head() == null) {
                detail = Values.sequence(
                        annotation.values().subList(2, annotation.values().size()));
            }
            arguments.set(position, detail);
        });
        Results.apply(handler.function.call(arguments), exchange);
    }

    private static GroundedValue detail(String name, QueryException error, Xml xml) {
        Origin origin =
                error.stack().isEmpty() ? new Origin("", 0) : error.stack().get(0);
        return switch (name) {
            case "code" -> new QNameValue(error.code(), BuiltInAtomicType.QNAME);
            case "description" -> Values.string(error.description());
            case "value" -> error.value();
            case "module" -> Values.string(origin.path());
            case "line-number" -> Values.integer(origin.line());
            case "column-number" -> Values.integer(error.column());
            default -> SyntaxFunctions.errorElement(xml, error).getRoot();
        };
    }
}

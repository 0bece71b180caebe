package io.github.xqrest.openapi;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.routing.ApiNotes;
import io.github.xqrest.routing.Endpoint;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** OpenAPI 3.1 for the routes that have a path template, as plain maps and lists that any JSON library can write. */
public final class OpenApiDocument {
    private static final Set<String> METHODS =
            Set.of("get", "put", "post", "delete", "options", "head", "patch", "trace");
    private static final Pattern VARIABLE = Pattern.compile("\\{([^}]+)}");

    private final Map<String, Map<String, Map<String, Object>>> paths = new TreeMap<>();
    private final Map<String, String> pathsByShape = new HashMap<>();
    private final Set<String> operationIds = new HashSet<>();

    public OpenApiDocument(List<Endpoint> endpoints, String basePath) {
        for (Endpoint endpoint : endpoints) {
            Endpoint.Operation operation = endpoint.operation();
            if (operation != null && !operation.notes().hidden()) {
                // OpenAPI treats paths that differ only in the names of their variables as the same path.
                String path = pathsByShape.computeIfAbsent(
                        VARIABLE.matcher(endpoint.path()).replaceAll("{}"), shape -> endpoint.path());
                methods(endpoint, operation)
                        .forEach(method -> paths.computeIfAbsent(basePath + path, key -> new TreeMap<>())
                                .merge(method, describe(endpoint, operation, path, method), OpenApiDocument::merge));
            }
        }
    }

    /** @param serverPath the prefix of the paths in a URL */
    public Map<String, Object> toMap(String title, String serverPath) {
        return new TreeMap<>(Map.of(
                "openapi",
                "3.1.0",
                "info",
                Map.of("title", title, "version", "1"),
                "servers",
                List.of(Map.of("url", serverPath.isEmpty() ? "/" : serverPath)),
                "paths",
                paths));
    }

    Map<String, Map<String, Map<String, Object>>> paths() {
        return paths;
    }

    /** A function for any method is listed under GET and, if it has form fields, POST. */
    private static List<String> methods(Endpoint endpoint, Endpoint.Operation operation) {
        if (endpoint.methods().isEmpty()) {
            return inputs(operation, Endpoint.Source.FORM).isEmpty() ? List.of("get") : List.of("get", "post");
        }
        return endpoint.methods().stream()
                .map(method -> method.toLowerCase(Locale.ROOT))
                .filter(METHODS::contains)
                .toList();
    }

    private Map<String, Object> describe(Endpoint endpoint, Endpoint.Operation operation, String path, String method) {
        XqDoc doc = XqDoc.parse(operation.documentation());
        boolean hasBody = !Set.of("get", "head", "options", "trace", "delete").contains(method);
        List<String> own = variables(endpoint.path());
        List<Object> parameters = new ArrayList<>();
        for (Endpoint.Input input : operation.inputs()) {
            if (input.source() != Endpoint.Source.BODY && !(hasBody && input.source() == Endpoint.Source.FORM)) {
                boolean inPath = input.source() == Endpoint.Source.PATH;
                parameters.add(Schemas.withoutBlanks(Map.of(
                        "name", inPath ? variables(path).get(own.indexOf(input.name())) : input.name(),
                        "in", input.source().name().toLowerCase(Locale.ROOT).replace("form", "query"),
                        "required", inPath || Schemas.isRequired(input),
                        "description", doc.parameter(input.variable()),
                        "schema", Schemas.of(input))));
            }
        }
        return Schemas.withoutBlanks(Map.of(
                "operationId", uniqueId(endpoint),
                "tags", List.of(ModuleUris.baseName(endpoint.origin().path())),
                "summary", doc.summary(),
                "description", doc.description(),
                "deprecated", doc.deprecated() ? true : "",
                "parameters", parameters,
                "requestBody", hasBody ? requestBody(operation, doc) : Map.of(),
                "responses", responses(operation, doc)));
    }

    /** The function's result is the body of the first success that can have one. */
    private static Map<String, Object> responses(Endpoint.Operation operation, XqDoc doc) {
        SortedMap<Integer, ApiNotes.Body> bodies =
                new TreeMap<>(operation.notes().responses());
        if (bodies.headMap(400).isEmpty()) {
            bodies.put(200, ApiNotes.Body.UNKNOWN);
        }
        if (!operation.inputs().isEmpty()) {
            bodies.putIfAbsent(
                    400,
                    new ApiNotes.Body("A parameter or the body is missing or does not fit its type", null, Map.of()));
        }
        if (!operation.roles().isEmpty()) {
            bodies.putIfAbsent(
                    403,
                    new ApiNotes.Body(
                            "Needs one of the roles: " + String.join(", ", operation.roles()), null, Map.of()));
        }
        Map<String, Object> responses = new TreeMap<>();
        bodies.forEach((status, body) -> {
            boolean hasResult = status < 300 && status != 204;

            String description = Stream.of(
                            body.description(),
                            hasResult ? doc.result() : "",
                            HttpError.phraseOf(status),
                            "Status " + status)
                    .filter(text -> !text.isEmpty())
                    .findFirst()
                    .orElseThrow();
            responses.put(
                    String.valueOf(status),
                    Schemas.withoutBlanks(Map.of(
                            "description",
                            description,
                            "content",
                            Schemas.described(
                                    hasResult ? Schemas.content(operation.produces(), operation.result()) : Map.of(),
                                    body))));
        });
        return responses;
    }

    private static Map<String, Object> requestBody(Endpoint.Operation operation, XqDoc doc) {
        List<Endpoint.Input> fields = inputs(operation, Endpoint.Source.FORM);
        Map<String, Object> content = new LinkedHashMap<>();
        if (!fields.isEmpty()) {
            content.putAll(Schemas.form(fields, doc));
        }
        Optional<Endpoint.Input> body =
                inputs(operation, Endpoint.Source.BODY).stream().findFirst();
        body.ifPresent(input -> content.putAll(Schemas.content(operation.consumes(), input.type())));
        boolean required = Stream.concat(body.stream(), fields.stream()).anyMatch(Schemas::isRequired);
        Map<String, Object> described =
                Schemas.described(content, operation.notes().request());
        return described.isEmpty()
                ? Map.of()
                : Schemas.withoutBlanks(Map.of(
                        "required", required,
                        "description",
                                body.map(input -> doc.parameter(input.variable()))
                                        .orElse(""),
                        "content", described));
    }

    private static List<Endpoint.Input> inputs(Endpoint.Operation operation, Endpoint.Source source) {
        return operation.inputs().stream()
                .filter(input -> input.source() == source)
                .toList();
    }

    private static List<String> variables(String path) {
        return VARIABLE.matcher(path)
                .results()
                .map(variable -> variable.group(1))
                .toList();
    }

    private String uniqueId(Endpoint endpoint) {
        String name =
                endpoint.handler().replaceFirst("#.*", "").replaceAll("^:", "").replace(':', '-');
        String id = name;
        for (int number = 2; !operationIds.add(id); number++) {
            id = name + "-" + number;
        }
        return id;
    }

    /** Merges the operations of functions that differ only in their media types. The first operation's texts win. */
    private static Map<String, Object> merge(Map<?, ?> first, Map<?, ?> second) {
        Map<String, Object> merged = new LinkedHashMap<>();
        Stream.of(first, second)
                .forEach(source -> source.forEach((key, value) -> merged.merge(
                        (String) key,
                        value,
                        (a, b) -> a instanceof Map<?, ?> one
                                        && b instanceof Map<?, ?> other
                                        && !key.equals("schema")
                                        && !key.equals("example")
                                ? merge(one, other)
                                : a)));
        return merged;
    }
}

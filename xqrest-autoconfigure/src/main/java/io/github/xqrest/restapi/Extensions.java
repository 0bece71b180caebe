package io.github.xqrest.restapi;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Loading;
import io.github.xqrest.application.Skipped;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Multipart;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.exchange.RequestBody;
import io.github.xqrest.routing.ApiNotes;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.Route;
import io.github.xqrest.routing.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.SequenceType;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.MimeTypeUtils;

/** Resource service extensions, at {@code /v1/resources/{name}}. */
final class Extensions {
    private static final String NAMESPACE = "http://marklogic.com/rest-api/resource/";

    private static final List<String> METHODS = List.of("get", "put", "post", "delete");

    private final Map<String, List<DeclaredFunction>> byName = new TreeMap<>();

    private final RestRoutes routes;

    private Extensions(RestRoutes routes) {
        this.routes = routes;
    }

    /** Returns whether there are any. */
    static boolean load(RestFiles files, RestRoutes routes, Loading loading) {
        Extensions extensions = new Extensions(routes);
        List<ModuleSource> sources =
                loading.scan().sources(files.paths(RestFiles.Kind.EXTENSION, loading.codebase())::contains);
        Predicate<DeclaredFunction> isMethod =
                function -> METHODS.contains(function.name().getLocalPart()) && !function.isPrivate();
        loading.scan().compileAll(sources, isMethod).forEach(module -> extensions.add(module, loading));
        if (!sources.isEmpty()) {
            routes.add("GET", "/v1/config/resources", List.of(), new ExtensionListing(extensions.byName)::list);
            routes.add("", "/v1/resources/{$name}", List.of(), extensions::miss);
        }
        return !sources.isEmpty();
    }

    private void miss(Exchange exchange) {
        List<DeclaredFunction> functions = byName.get(RestRoute.lastSegment(exchange));
        if (functions == null || !exchange.request().getMethod().equals("OPTIONS")) {
            throw RestRoute.error(
                    400,
                    "RESTAPI-INVALIDREQ",
                    "There is no such extension, or it has no function for "
                            + exchange.request().getMethod() + ".");
        }
        Set<String> methods = functions.stream()
                .map(function -> function.name().getLocalPart().toUpperCase(Locale.ROOT))
                .collect(Collectors.toSet());
        Selection.WrongMethod options = new Selection.WrongMethod(Set.of("OPTIONS"), "").orAnyOf(methods);
        exchange.reply().setHeader(HttpHeaders.ALLOW, String.join(", ", options.allowed()));
    }

    private void add(CompiledModule module, Loading loading) {
        String namespace = requireNonNullElse(module.source().prolog().namespace(), "");
        String name = namespace.startsWith(NAMESPACE)
                ? namespace.substring(NAMESPACE.length())
                : RestFiles.nameOf(module.source().path());
        for (DeclaredFunction function : module.functions()) {
            String method = function.name().getLocalPart();
            int arity = method.startsWith("p") ? 3 : 2;
            if (!METHODS.contains(method) || function.isPrivate()) {
                continue;
            }
            if (function.parameters().size() == arity && !function.faults().isEmpty()) {
                loading.skip(
                        Skipped.route(route("/v1/resources/" + name, function).endpoint(), function.faults()));
            } else if (function.parameters().size() == arity) {
                byName.computeIfAbsent(name, key -> new ArrayList<>()).add(function);
                loading.add(route("/v1/resources/" + name, function));
            } else if (module.function(method, arity) == null) {
                loading.report(new Problem(
                        function.origin(),
                        "An extension's " + method + " function takes " + arity + " parameters.",
                        "Declare $context, $params" + (arity == 3 ? " and $input." : ".")));
            }
        }
    }

    private Route route(String path, DeclaredFunction function) {
        List<Endpoint.Input> inputs = new ArrayList<>();
        ExtensionListing.declaredParameters(function)
                .forEach((name, type) -> inputs.add(new Endpoint.Input(
                        Endpoint.Source.QUERY, "rs:" + name, name, typeOf(type, function), List.of())));
        if (function.parameters().size() == 3) {
            inputs.add(new Endpoint.Input(Endpoint.Source.BODY, "body", "input", SequenceType.ANY_SEQUENCE, List.of()));
        }
        List<String> roles = RestRoute.rolesOf(function);
        Endpoint endpoint = new Endpoint(
                path,
                Set.of(function.name().getLocalPart().toUpperCase(Locale.ROOT)),
                function.toString(),
                function.origin(),
                new Endpoint.Operation(
                        function.documentation(),
                        inputs,
                        List.of(),
                        List.of(),
                        function.resultType(),
                        requireNonNullElse(roles, List.of()),
                        ApiNotes.NONE));

        return routes.route(
                path,
                new Destination(path, function.origin().path(), function.name().getLocalPart(), "xml"),
                endpoint,
                roles,
                exchange -> call(function, exchange));
    }

    /** Parses a type in {@code %roxy:params}. That annotation only documents, so an unknown type is no error. */
    private static SequenceType typeOf(String type, DeclaredFunction function) {
        try {
            return function.module().codebase().engine().types().parse(type);
        } catch (QueryException unknown) {
            return SequenceType.ANY_SEQUENCE;
        }
    }

    private static void call(DeclaredFunction function, Exchange exchange) {
        RestRoute.allowOnly(exchange, "rs:.*");
        boolean updates = function.annotations(RestRoute.RAPI, "transaction-mode").stream()
                .anyMatch(mode -> mode.strings().contains("update"));
        if (function.name().getLocalPart().equals("get") && !updates) {
            exchange.work().setReadOnly(true);
        }
        MutableMap context = new MutableMap(Map.of("accept-types", DocumentNodes.acceptTypes(exchange)));
        List<GroundedValue> arguments = new ArrayList<>(
                List.of(context, RestRoute.prefixed(exchange.parameters().fields(), "rs:")));
        if (function.parameters().size() == 3) {
            arguments.add(input(exchange, context));
        }
        reply(Values.items(function.call(arguments)), context, exchange);
    }

    private static GroundedValue input(Exchange exchange, MutableMap context) {
        RequestBody body = exchange.requestBody();
        MediaType type = body.type();
        if (body.bytes().length == 0) {
            return Values.EMPTY;
        }
        if (type == null || Format.of(type) != Format.MULTIPART) {
            context.put("input-types", Values.optional(type == null ? null : type.getType() + "/" + type.getSubtype()));
            return DocumentNodes.read(body.bytes(), type, exchange);
        }
        context.put("input-boundary", Values.optional(type.getParameter("boundary")));
        return Values.sequence(HttpError.orBadRequest(() -> Multipart.split(body.bytes(), type).stream()
                .map(part -> {
                    MediaType partType = requireNonNullElse(part.type(), MediaType.TEXT_PLAIN);
                    context.append("input-types", Values.string(partType.getType() + "/" + partType.getSubtype()));
                    return DocumentNodes.read(part.bytes(), partType, exchange);
                })
                .toList()));
    }

    private static void reply(List<Item> documents, MutableMap context, Exchange exchange) {
        Reply reply = exchange.reply();
        List<String> status = Values.texts(context.get("output-status"));
        if (!status.isEmpty()) {
            reply.status(Integer.parseInt(status.get(0)), status.size() > 1 ? status.get(1) : null);
        } else if (documents.isEmpty()
                && !reply.hasStatus()
                && !Set.of("GET", "HEAD").contains(exchange.request().getMethod())) {
            reply.status(204);
        }
        addHeaders(context.get("output-headers"), reply);
        List<String> types = Values.texts(context.get("output-types"));
        reply.body(Values.sequence(documents));
        exchange.deferRendering(() -> {
            List<Item> results = Values.items(reply.body());
            List<Rendered> parts = IntStream.range(0, results.size())
                    .mapToObj(i -> DocumentNodes.write(
                            results.get(i),
                            types.isEmpty()
                                    ? reply.header(HttpHeaders.CONTENT_TYPE)
                                    : types.get(Math.min(i, types.size() - 1)),
                            exchange))
                    .toList();
            if (parts.size() == 1 && !RestRoute.wantsMultipart(exchange)) {
                reply.rendered(parts.get(0));
            } else if (!parts.isEmpty()) {
                String boundary = requireNonNullElse(
                        context.text("output-boundary"), MimeTypeUtils.generateMultipartBoundaryString());
                reply.rendered(Multipart.join(parts, boundary));
            }
        });
    }

    /** @param headers a map, or alternating names and values */
    private static void addHeaders(GroundedValue headers, Reply reply) {
        if (!(headers.head() instanceof AtomicValue)) {
            Values.entries(headers.head())
                    .forEach((name, values) -> Values.texts(values).forEach(value -> reply.addHeader(name, value)));
            return;
        }
        List<String> texts = Values.texts(headers);
        if (texts.size() % 2 != 0) {
            throw QueryException.of("web:invalid", "output-headers has a name without a value.");
        }
        for (int i = 0; i < texts.size(); i += 2) {
            reply.addHeader(texts.get(i), texts.get(i + 1));
        }
    }
}

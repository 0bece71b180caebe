package io.github.xqrest.restxq;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.routing.ApiNotes;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.PathTemplate;
import io.github.xqrest.routing.Route;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/** Turns a function with RESTXQ annotations into routes, one for each of its paths. */
final class ResourceFunctionReader {
    private ResourceFunctionReader() {}

    static List<Route> routes(Declaration declaration, ErrorHandlers errorHandlers, SingleCalls singleCalls) {
        DeclaredFunction function = declaration.function();
        ParameterBindings bindings = new ParameterBindings(declaration);
        Set<String> methods = declaration.methods();
        List<MediaRange> consumes = mediaRanges(declaration, "consumes");
        List<MediaRange> produces = mediaRanges(declaration, "produces");
        Map<@Nullable PathTemplate, ArgumentResolver> paths = new LinkedHashMap<>();
        for (DeclaredFunction.Annotation annotation : declaration.rest("path")) {
            PathTemplate path = !declaration.hasValues(annotation, 1, 1)
                    ? null
                    : declaration.attempt(
                            annotation.origin(),
                            "Correct the path " + annotation.strings().get(0) + ".",
                            () -> PathTemplate.parse(annotation.strings().get(0).strip()));
            if (path != null) {
                paths.put(path, bindings.withPath(annotation, path.variables()));
            }
        }
        if (!declaration.hasRest("path")) {
            paths.put(null, bindings.withoutPath(List.of()));
        }
        ApiNotes notes = ApiNotesReader.read(declaration);
        List<Route> routes = new ArrayList<>();
        paths.forEach((path, resolver) -> {
            FunctionTarget target = new FunctionTarget(
                    declaration,
                    (exchange, variables) -> resolver.arguments(exchange, variables, Values.EMPTY),
                    errorHandlers,
                    singleCalls);
            String template = path == null ? "/**" : path.toString();
            Endpoint.Operation operation = new Endpoint.Operation(
                    function.documentation(),
                    resolver.inputs(),
                    essences(consumes),
                    producedTypes(produces, target.serialization(), declaration.profile()),
                    function.resultType(),
                    declaration.roles(),
                    notes);
            Endpoint endpoint = new Endpoint(
                    template, methods, function.toString(), function.origin(), path == null ? null : operation);
            routes.add(new Route(
                    path,
                    methods,
                    consumes,
                    produces,
                    destination(template, function, target.serialization(), produces),
                    target,
                    endpoint));
        });
        return routes;
    }

    static List<MediaRange> mediaRanges(Declaration declaration, String name) {
        List<MediaRange> ranges = new ArrayList<>();
        for (DeclaredFunction.Annotation annotation : declaration.rest(name)) {
            declaration.hasValues(annotation, 1, Integer.MAX_VALUE);
            for (String text : MediaRange.splitAll(annotation.strings()).toList()) {
                MediaRange range = MediaRange.parse(text);
                if (range == null) {
                    declaration.fault(
                            annotation,
                            "\"" + text + "\" is not a media type.",
                            "Write it as type/subtype, such as application/xml.");
                } else if (!range.isConcrete()
                        || declaration.attempt(
                                        annotation.origin(),
                                        "Correct the media type.",
                                        () -> MediaType.parseMediaType(range.text()))
                                != null) {
                    ranges.add(range);
                }
            }
        }
        return List.copyOf(ranges);
    }

    private static List<String> essences(List<MediaRange> ranges) {
        return ranges.stream().map(MediaRange::essence).toList();
    }

    private static List<String> producedTypes(List<MediaRange> produces, Serialization serialization, Profile profile) {
        MediaType declared = serialization.declaredType(profile);
        return declared == null || (!produces.isEmpty() && !profile.has(Profile.Switch.METHOD_DECIDES_TYPE))
                ? essences(produces)
                : List.of(declared.toString());
    }

    static Destination destination(
            String template, DeclaredFunction function, Serialization serialization, List<MediaRange> produces) {
        MediaType declared = serialization.declaredType(
                function.module().codebase().engine().xml().profile());
        String method = serialization.get("method");
        String format = method != null && !method.equals("basex")
                ? method.replaceAll("^xhtml$|^html5$", "html")
                : declared != null ? Format.of(declared).label() : produces.isEmpty() ? "xml" : "";
        return new Destination(
                template, function.origin().path(), function.name().getLocalPart(), format);
    }
}

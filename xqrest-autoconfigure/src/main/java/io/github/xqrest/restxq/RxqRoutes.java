package io.github.xqrest.restxq;

import io.github.xqrest.application.Loading;
import io.github.xqrest.application.Skipped;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.XPathRegex;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.Match;
import io.github.xqrest.routing.RouteTable;
import io.github.xqrest.routing.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/** RXQ's routes: regular expressions, tried in descending order of their text, whose groups are the arguments. */
final class RxqRoutes implements Rule {
    private final List<Entry> entries = new ArrayList<>();

    private record Entry(
            String path,
            XPathRegex regex,
            DeclaredFunction function,
            FunctionTarget target,
            @Nullable MediaType produces,
            Destination destination,
            Endpoint endpoint) {}

    void add(Loading loading, Declaration declaration, ErrorHandlers errorHandlers, SingleCalls singleCalls) {
        DeclaredFunction function = declaration.function();
        Set<String> methods = declaration.methods().isEmpty() ? Set.of("GET") : declaration.methods();
        List<MediaRange> produces = ResourceFunctionReader.mediaRanges(declaration, "produces");
        MediaType type = produces.stream()
                .filter(MediaRange::isConcrete)
                .map(range -> MediaType.parseMediaType(range.text()))
                .findFirst()
                .orElse(null);
        FunctionTarget target = new FunctionTarget(
                declaration, (exchange, groups) -> arguments(function, groups, exchange), errorHandlers, singleCalls);
        for (DeclaredFunction.Annotation annotation : declaration.rest("path")) {
            String path = declaration.hasValues(annotation, 1, 1)
                    ? annotation.strings().get(0)
                    : "";
            XPathRegex regex = declaration.attempt(
                    annotation.origin(),
                    "Correct the regular expression.",
                    () -> XPathRegex.compile(
                            "^(?:" + path + ")$",
                            "s",
                            declaration.engine().xml().configuration()));
            Endpoint endpoint = new Endpoint(path, methods, function.toString(), function.origin());
            entries.stream()
                    .filter(other ->
                            other.path.equals(path) && !Collections.disjoint(methods, other.endpoint.methods()))
                    .findFirst()
                    .ifPresent(duplicate -> {
                        Problem problem = RouteTable.duplicate(endpoint, duplicate.endpoint);
                        declaration.fault(problem.origin(), problem.message(), problem.remedy());
                        entries.remove(duplicate);
                        loading.skip(Skipped.route(duplicate.endpoint, List.of(problem)));
                    });
            if (regex != null && !declaration.isFaulty()) {
                Destination destination =
                        ResourceFunctionReader.destination(path, function, target.serialization(), produces);
                entries.add(new Entry(path, regex, function, target, type, destination, endpoint));
            }
        }
        entries.sort(Comparator.comparing(Entry::path).reversed());
    }

    private static List<GroundedValue> arguments(
            DeclaredFunction function, Map<String, String> groups, Exchange exchange) {
        List<GroundedValue> arguments = new ArrayList<>();
        for (DeclaredFunction.Parameter parameter : function.parameters()) {
            // RXQ passes the string "null" where a function has more parameters than the path has groups.
            String group = groups.getOrDefault(String.valueOf(arguments.size() + 1), "null");
            SequenceType type =
                    parameter.type().getPrimaryType().isPlainType() ? parameter.type() : SequenceType.SINGLE_STRING;
            arguments.add(new ParameterConverter(new Endpoint.Input(
                            Endpoint.Source.PATH, parameter.name(), parameter.name(), type, List.of()))
                    .fromRequest(List.of(group), exchange));
        }
        return arguments;
    }

    @Override
    public @Nullable Match match(Exchange exchange) {
        String method = exchange.routingMethod();
        String path = exchange.path().decoded();
        for (Entry entry : entries) {
            Set<String> methods = entry.endpoint.methods();
            List<String> groups = methods.contains(method) || (method.equals("HEAD") && methods.contains("GET"))
                    ? entry.regex.groups(path)
                    : null;
            if (groups != null) {
                Map<String, String> variables = new LinkedHashMap<>();
                IntStream.range(1, groups.size())
                        .forEach(group -> variables.put(String.valueOf(group), groups.get(group)));
                return new Match(entry.destination, entry.target, variables, entry.produces, false);
            }
        }
        return null;
    }

    @Override
    public List<Endpoint> endpoints() {
        return entries.stream().map(Entry::endpoint).toList();
    }

    /** Returns each function with its path, by ascending path. */
    List<Map.Entry<String, DeclaredFunction>> functions() {
        return entries.stream()
                .sorted(Comparator.comparing(Entry::path))
                .map(entry -> Map.entry(entry.path, entry.function))
                .toList();
    }
}

package io.github.xqrest.rewrite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.UrlParameters;
import io.github.xqrest.routing.Endpoint;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriUtils;

/** A {@code <routes>} element, compiled, with the {@code <paths>} that turn its results into URLs. */
final class RouteList {
    private static final Map<String, String> DEFAULT_PATHS = Map.of(
            "resourceDirectory", "resource",
            "xqyExtension", "xqy",
            "staticDirectory", "static",
            "redirect", "redirect",
            "resourceFormat", "/:dir/:resource.:ext?action=:action",
            "redirectFormat", "/:dir/:redirect.:ext?url=:url",
            "staticFormat", "/:static/:remainder");

    private final List<Compiled> routes = new ArrayList<>();
    private final Map<String, String> paths = new HashMap<>(DEFAULT_PATHS);
    private final ModuleRoots roots;
    private final boolean redirectsByError;

    private record Compiled(Expander.Expanded route, RoutePattern pattern, List<Constraints.Constraint> constraints) {}

    /**
     * @param url the target, without the client's query
     * @param redirect the URL that the route redirects to, or null
     */
    record Outcome(
            String template,
            String url,
            boolean isStatic,
            @Nullable String redirect) {}

    /** Runs one step of compiling. Returns null if the step failed and the failure has been reported. */
    interface Attempt {
        Constraints.@Nullable Constraint compile(NodeInfo at, Supplier<Constraints.Constraint> step);
    }

    RouteList(NodeInfo element, @Nullable NodeInfo pathSettings, Codebase codebase, Attempt attempt) {
        this.roots = codebase.engine().resources().roots();
        this.redirectsByError = "Yes".equals(Nodes.attribute(element, "useErrorHandler"));
        Nodes.elements(pathSettings)
                .forEach(setting -> paths.put(
                        setting.getLocalPart(), setting.getStringValue().strip()));
        for (Expander.Expanded route : Expander.expand(element)) {
            RoutePattern pattern = RoutePattern.of(route.path());
            List<Constraints.Constraint> constraints = route.guards().stream()
                    .map(guard -> attempt.compile(guard, () -> Constraints.compile(guard, pattern, codebase)))
                    .filter(Objects::nonNull)
                    .toList();
            if (constraints.size() == route.guards().size()) {
                routes.add(new Compiled(route, pattern, constraints));
            }
        }
    }

    static String pathOf(Exchange exchange) {
        return exchange.path().segments().isEmpty()
                ? "/"
                : HttpError.orBadRequest(() -> Encodings.legal(exchange.path().decoded()));
    }

    boolean redirectsByError() {
        return redirectsByError;
    }

    /** Selects a route. An existing static file comes before every route, and a static file is also the outcome if no route matches. */
    Outcome select(String path, String method, Exchange exchange) {
        String file = format("staticFormat", Map.of("remainder", path.replaceFirst("^/", "")));
        boolean exists = roots.find(file) != null || roots.find(file.replaceFirst("/?$", "/index.html")) != null;
        for (Compiled candidate : exists ? List.<Compiled>of() : routes) {
            Map<String, List<String>> values =
                    candidate.route.method().equals(method) ? candidate.pattern.match(path) : null;
            if (values != null
                    && candidate.constraints.stream().allMatch(constraint -> constraint.test(values, exchange))) {
                return outcome(candidate.route, values);
            }
        }
        return new Outcome("/**", UriUtils.encodePath(file, UTF_8), true, null);
    }

    private Outcome outcome(Expander.Expanded route, Map<String, List<String>> values) {
        String url;
        if (route.redirect() != null) {
            url = format("redirectFormat", Map.of("url", encode(route.redirect())));
        } else {
            boolean named = route.resource() != null;
            String resource = named
                    ? requireNonNull(route.resource())
                    : encode(first(values, "resource")).replace("/", "%2f");
            String action = encode(named ? route.action() : first(values, "action"));
            url = format("resourceFormat", Map.of("resource", resource, "action", action));
        }
        String variables = values.entrySet().stream()
                .filter(entry -> !Set.of("resource", "action").contains(entry.getKey()))
                .flatMap(entry -> entry.getValue().stream().map(value -> entry.getKey() + "=" + encode(value)))
                .collect(joining("&"));
        return new Outcome(route.path(), UrlParameters.append(url, variables), false, route.redirect());
    }

    private static String first(Map<String, List<String>> values, String name) {
        return requireNonNull(values.get(name)).get(0);
    }

    private static String encode(String value) {
        return UrlParameters.encodeAsMarkLogic(value);
    }

    private String format(String name, Map<String, String> given) {
        Map<String, String> values = new HashMap<>(given);
        Map.of("dir", "resourceDirectory", "ext", "xqyExtension", "static", "staticDirectory", "redirect", "redirect")
                .forEach((placeholder, setting) -> values.put(placeholder, requireNonNull(paths.get(setting))));
        return Pattern.compile(":(dir|ext|static|redirect|resource|action|url|remainder)")
                .matcher(requireNonNull(paths.get(name)))
                .replaceAll(placeholder ->
                        Matcher.quoteReplacement(values.getOrDefault(placeholder.group(1), placeholder.group())));
    }

    List<Endpoint> endpoints(String file) {
        return routes.stream()
                .map(Compiled::route)
                .map(route -> new Endpoint(
                        route.path(),
                        Set.of(route.method()),
                        route.redirect() != null
                                ? "redirect to " + route.redirect()
                                : requireNonNullElse(route.resource(), ":resource") + "#" + route.action(),
                        new Origin(file, route.element().getLineNumber())))
                .toList();
    }
}

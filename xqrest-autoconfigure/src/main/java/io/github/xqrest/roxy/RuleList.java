package io.github.xqrest.roxy;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Dispatcher;
import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.XPathRegex;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.exchange.UrlParameters;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.Match;
import io.github.xqrest.routing.Rule;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Roxy's {@code request} rules. The first whose pattern and method fit decides. */
final class RuleList implements Rule {
    private static final String FORMAT = "(?:\\.(\\w+))?$";
    private static final String ID = "/([\\w_\\-%]+)";

    private final List<Request> requests = new ArrayList<>();
    private final Dispatcher dispatcher;

    private record Parameter(String name, String value, String fallback) {}

    private record Request(
            String uri,
            XPathRegex regex,
            Set<String> methods,
            @Nullable String endpoint,
            @Nullable String redirect,
            List<Parameter> parameters,
            Origin origin) {}

    RuleList(@Nullable NodeInfo routes, ModuleSource config, Origin fallback, Loading loading) {
        this.dispatcher = loading.dispatcher();
        for (NodeInfo rule : Nodes.elements(routes, "request")) {
            String resource = Nodes.attribute(rule, "resource");
            // The rules are computed, so their place has to be found by their text.
            int offset =
                    config.text().indexOf(resource != null ? "\"" + resource + "\"" : Nodes.attribute(rule, "uri", ""));
            Origin origin = offset > 0 ? config.origin(offset) : fallback;
            requests.addAll(requireNonNullElse(
                    loading.attempt(
                            origin,
                            "Correct the rule.",
                            () -> resource != null
                                    ? resource(resource, origin, loading.engine())
                                    : List.of(request(rule, origin, loading.engine()))),
                    List.of()));
        }
    }

    private static Request request(NodeInfo rule, Origin origin, Engine engine) {
        String uri = Nodes.attribute(rule, "uri");
        if (uri == null) {
            throw new IllegalArgumentException("The rule has neither uri nor resource.");
        }
        Set<String> methods = Nodes.elements(rule, "http").stream()
                .map(http -> Nodes.attribute(http, "method", ""))
                .collect(Collectors.toSet());
        List<Parameter> parameters = Nodes.elements(rule, "uri-param").stream()
                .map(parameter -> new Parameter(
                        Nodes.attribute(parameter, "name", ""),
                        parameter.getStringValue().strip(),
                        Nodes.attribute(parameter, "default", "")))
                .toList();
        return new Request(
                uri,
                XPathRegex.compile(uri, "", engine.xml().configuration()),
                methods,
                Nodes.attribute(rule, "endpoint"),
                Nodes.attribute(rule, "redirect"),
                parameters,
                origin);
    }

    private static List<Request> resource(String name, Origin origin, Engine engine) {
        return Stream.of(
                        "GET index ",
                        "GET new /new",
                        "POST create ",
                        "GET show " + ID,
                        "GET edit " + ID + "/edit",
                        "PUT update " + ID,
                        "DELETE destroy " + ID)
                .map(row -> row.split(" ", -1))
                .map(row -> {
                    boolean hasId = row[2].startsWith(ID);
                    List<Parameter> parameters = new ArrayList<>(List.of(
                            new Parameter("controller", name, ""),
                            new Parameter("func", row[1], ""),
                            new Parameter("format", hasId ? "$2" : "$1", "")));
                    if (hasId) {
                        parameters.add(new Parameter("id", "$1", ""));
                    }
                    String uri = "^/" + name + row[2] + FORMAT;
                    return new Request(
                            uri,
                            XPathRegex.compile(uri, "", engine.xml().configuration()),
                            Set.of(row[0]),
                            row[0].equals("GET") ? "/roxy/query-router.xqy" : "/roxy/update-router.xqy",
                            null,
                            parameters,
                            origin);
                })
                .toList();
    }

    @Override
    public @Nullable Match match(Exchange exchange) {
        String path = exchange.path().raw().isEmpty() ? "/" : exchange.path().raw();
        for (Request request : requests) {
            if ((request.methods.isEmpty() || request.methods.contains(exchange.routingMethod()))
                    && request.regex.isFoundIn(path)) {
                return follow(request, path, exchange);
            }
        }
        return dispatcher.dispatch(exchange, "/**", path, Map.of(), false);
    }

    private @Nullable Match follow(Request request, String path, Exchange exchange) {
        Map<String, List<String>> parameters = new LinkedHashMap<>();
        for (Parameter parameter : request.parameters) {
            String value = RoutePath.decode(request.regex.replace(path, parameter.value));
            if (!value.isEmpty() || !parameter.fallback.isEmpty()) {
                parameters
                        .computeIfAbsent(parameter.name, name -> new ArrayList<>())
                        .add(value.isEmpty() ? parameter.fallback : value);
            }
        }
        if (request.redirect != null) {
            String target = UrlParameters.append(
                    UrlParameters.append(request.redirect, UrlParameters.format(parameters)),
                    exchange.request().getQueryString());
            return new Match(
                    new Destination(request.uri, "", "", ""),
                    (current, variables) -> current.reply().redirect(302, target));
        }
        if (request.endpoint == null) {
            return dispatcher.dispatch(exchange, request.uri, path, Map.of(), false);
        }
        String target = request.regex.replace(path, request.endpoint);
        // A rule such as /public/$1 is for files. It must not run a module that the client names.
        String written = request.endpoint.split("\\?")[0];
        boolean mayRun =
                target.split("\\?")[0].equals(written) || ModuleUris.isModule(written) || written.endsWith("/");
        return dispatcher.dispatch(exchange, request.uri, target, parameters, mayRun);
    }

    @Override
    public List<Endpoint> endpoints() {
        return requests.stream()
                .map(request -> new Endpoint(
                        request.uri,
                        request.methods,
                        request.redirect != null
                                ? "redirect to " + request.redirect
                                : requireNonNullElse(request.endpoint, "(file)"),
                        request.origin))
                .toList();
    }
}

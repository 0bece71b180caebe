package io.github.xqrest.roxy;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.XPathRegex;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.exchange.RoutePath;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** A {@code request} element of Roxy's routes, or one of the seven rules that a resource expands to. */
record RequestRule(
        String uri,
        XPathRegex regex,
        Set<String> methods,
        @Nullable String endpoint,
        @Nullable String redirect,
        List<Parameter> parameters) {

    private static final String FORMAT = "(?:\\.(\\w+))?$";
    private static final String ID = "/([\\w_\\-%]+)";

    record Parameter(String name, String value, String fallback) {}

    static List<RequestRule> of(NodeInfo rule, Engine engine) {
        String resource = Nodes.attribute(rule, "resource");
        return resource != null ? resource(resource, engine) : List.of(request(rule, engine));
    }

    private static RequestRule request(NodeInfo rule, Engine engine) {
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
        return new RequestRule(
                uri,
                XPathRegex.compile(uri, "", engine.xml().configuration()),
                methods,
                Nodes.attribute(rule, "endpoint"),
                Nodes.attribute(rule, "redirect"),
                parameters);
    }

    private static List<RequestRule> resource(String name, Engine engine) {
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
                    return new RequestRule(
                            uri,
                            XPathRegex.compile(uri, "", engine.xml().configuration()),
                            Set.of(row[0]),
                            row[0].equals("GET") ? "/roxy/query-router.xqy" : "/roxy/update-router.xqy",
                            null,
                            parameters);
                })
                .toList();
    }

    boolean fits(String method, String path) {
        return (methods.isEmpty() || methods.contains(method)) && regex.isFoundIn(path);
    }

    Map<String, List<String>> parametersOf(String path) {
        Map<String, List<String>> values = new LinkedHashMap<>();
        for (Parameter parameter : parameters) {
            String value = RoutePath.decode(regex.replace(path, parameter.value));
            if (!value.isEmpty() || !parameter.fallback.isEmpty()) {
                values.computeIfAbsent(parameter.name, name -> new ArrayList<>())
                        .add(value.isEmpty() ? parameter.fallback : value);
            }
        }
        return values;
    }
}

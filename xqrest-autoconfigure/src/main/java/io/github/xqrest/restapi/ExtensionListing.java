package io.github.xqrest.restapi;

import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.exchange.Exchange;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Describes the extensions, at {@code /v1/config/resources}. */
record ExtensionListing(Map<String, List<DeclaredFunction>> byName) {
    private static final String RAPI = RestRoute.RAPI;

    void list(Exchange exchange) {
        if (RestRoute.wantsJson(exchange, false)) {
            List<Map<String, Object>> all =
                    byName.entrySet().stream().map(ExtensionListing::describe).toList();
            exchange.reply().body(JavaValues.fromJava(Map.of("resources", Map.of("resource", all)), exchange.xml()));
            return;
        }
        TreeBuilder tree = exchange.xml().tree().start(RAPI, "rapi:resources");
        byName.forEach((name, functions) -> {
            tree.start(RAPI, "rapi:resource")
                    .leaf(RAPI, "rapi:name", name)
                    .leaf(RAPI, "rapi:source-format", "xquery")
                    .start(RAPI, "rapi:methods");
            for (DeclaredFunction function : functions) {
                tree.start(RAPI, "rapi:method")
                        .leaf(RAPI, "rapi:method-name", function.name().getLocalPart());
                declaredParameters(function)
                        .forEach((parameter, type) -> tree.start(RAPI, "rapi:parameter")
                                .leaf(RAPI, "rapi:parameter-name", parameter)
                                .leaf(RAPI, "rapi:parameter-type", type)
                                .end());
                tree.end();
            }
            tree.end()
                    .leaf(RAPI, "rapi:resource-source", "/v1/resources/" + name)
                    .end();
        });
        exchange.reply().body(tree.end().element());
    }

    /** Returns the types of the parameters that {@code %roxy:params} declares, by name. */
    static Map<String, String> declaredParameters(DeclaredFunction function) {
        Map<String, String> parameters = new LinkedHashMap<>();
        function.annotations().stream()
                .filter(annotation -> annotation.name().getDisplayName().equals("roxy:params")
                        || annotation.is("http://marklogic.com/roxy", "params"))
                .flatMap(annotation -> annotation.strings().stream())
                .filter(text -> !text.isBlank())
                .map(text -> text.split("=", 2))
                .forEach(pair -> parameters.put(pair[0].strip(), pair.length > 1 ? pair[1].strip() : "xs:string?"));
        return parameters;
    }

    private static Map<String, Object> describe(Map.Entry<String, List<DeclaredFunction>> extension) {
        List<Map<String, Object>> methods = extension.getValue().stream()
                .map(function -> Map.<String, Object>of(
                        "method-name", function.name().getLocalPart(),
                        "parameter",
                                declaredParameters(function).entrySet().stream()
                                        .map(parameter -> Map.of(
                                                "parameter-name",
                                                parameter.getKey(),
                                                "parameter-type",
                                                parameter.getValue()))
                                        .toList()))
                .toList();
        return Map.of(
                "name",
                extension.getKey(),
                "source-format",
                "xquery",
                "methods",
                Map.of("method", methods),
                "resource-source",
                "/v1/resources/" + extension.getKey());
    }
}

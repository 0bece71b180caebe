package io.github.xqrest.restxq;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.exchange.Exchange;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.value.AnyURIValue;
import org.springframework.web.servlet.support.ServletUriComponentsBuilder;
import org.springframework.web.util.UriUtils;

/** The functions of the RESTXQ namespace. */
final class RestFunctions {
    private static final String REST = Namespaces.REST;

    /** The functions being served. */
    record Registry(List<DeclaredFunction> restxq, RxqRoutes rxq) {}

    private RestFunctions() {}

    static Library library(Runnable reload) {
        return new Library(REST)
                .pure("resource-functions() as node()", RestFunctions::resourceFunctions)
                .pure(
                        "base-uri() as xs:anyURI",
                        call -> new AnyURIValue(
                                asPaths(call) ? Exchange.of(call).prefix() : baseUri(call)))
                .pure(
                        "uri() as xs:anyURI",
                        call -> new AnyURIValue(
                                asPaths(call)
                                        ? Exchange.of(call).request().getRequestURI()
                                        : Exchange.of(call)
                                                .request()
                                                .getRequestURL()
                                                .toString()))
                .pure(
                        "build-absolute-uri($segments as xs:anyAtomicType+) as xs:anyURI",
                        call -> new AnyURIValue(baseUri(call)
                                + call.strings(0).stream()
                                        .flatMap(segment -> Arrays.stream(segment.split("/")))
                                        .filter(segment -> !segment.isEmpty())
                                        .map(segment -> UriUtils.encodePathSegment(segment, UTF_8))
                                        .collect(joining("/"))))
                .effect(
                        "raw-params() as map:map",
                        call -> MutableMap.ofStrings(
                                Exchange.of(call).parameters().fields()))
                .procedure("init([$update as xs:boolean?])", Library.Kind.IRREVERSIBLE, call -> reload.run());
    }

    private static boolean asPaths(Call call) {
        return Exchange.of(call).xml().has(Profile.Switch.URIS_AS_PATHS);
    }

    private static String baseUri(Call call) {
        Exchange exchange = Exchange.of(call);
        return ServletUriComponentsBuilder.fromContextPath(exchange.request())
                .replacePath(exchange.prefix() + "/")
                .build()
                .toUriString();
    }

    /** Returns a document for RESTXQ, and an element for RXQ's function of the same name. */
    private static GroundedValue resourceFunctions(Call call) {
        Registry registry = requireNonNull(Codebase.of(call).attached(Registry.class));
        ModuleSource caller = Codebase.of(call).source(URI.create(call.baseUri()));
        boolean asRxq = caller != null && caller.withoutComments().contains("rxq:resource-functions");
        String prefix = asRxq ? "rxq:" : "rest:";
        TreeBuilder tree = Codebase.of(call).engine().xml().tree().start(REST, prefix + "resource-functions");
        for (DeclaredFunction function : registry.restxq) {
            identity(tree, prefix, function, function.name().getLocalPart()).end();
            annotations(function, tree.start(REST, prefix + "annotations"))
                    .end()
                    .end();
        }
        for (Map.Entry<String, DeclaredFunction> route : registry.rxq.functions()) {
            identity(tree, prefix, route.getValue(), route.getValue().name().getDisplayName())
                    .attribute("uri", route.getKey())
                    .end()
                    .end();
        }
        return asRxq ? tree.end().element() : tree.end().document();
    }

    private static TreeBuilder identity(TreeBuilder tree, String prefix, DeclaredFunction function, String name) {
        return tree.start(REST, prefix + "resource-function")
                .attribute("xquery-uri", function.origin().path())
                .start(REST, prefix + "identity")
                .attribute("namespace", function.name().getURI())
                .attribute("local-name", name)
                .attribute("arity", function.parameters().size());
    }

    private static TreeBuilder annotations(DeclaredFunction function, TreeBuilder tree) {
        for (DeclaredFunction.Annotation annotation : function.annotations()) {
            String name = Declaration.nameOf(annotation);
            List<String> values = annotation.strings();
            if (annotation.name().getURI().equals(Namespaces.OUTPUT)) {
                tree.leaf(Namespaces.OUTPUT, "output:" + name, String.join(" ", values));
            } else if (Declaration.isRest(annotation)) {
                tree.start(REST, "rest:" + name);
                if (name.equals("path")) {
                    Arrays.stream(values.get(0).split("/"))
                            .filter(segment -> !segment.isEmpty())
                            .forEach(segment -> tree.leaf(REST, "rest:segment", segment));
                } else if (name.equals("consumes") || name.equals("produces")) {
                    values.forEach(type -> tree.leaf(REST, "rest:internet-media-type", type));
                } else if (name.endsWith("-param")) {
                    tree.attribute("name", values.get(0))
                            .attribute("argument", values.get(1).replaceAll("[{}$\\s]", ""));
                } else {
                    tree.text(String.join(" ", values));
                }
                tree.end();
            }
        }
        return tree;
    }
}

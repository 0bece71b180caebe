package io.github.xqrest.restapi;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Loading;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.compile.Stylesheets;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.exchange.Exchange;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** The content transforms, in XQuery or XSLT, by the base name of their file. */
final class Transforms {
    private final Map<String, Transform> byName = new HashMap<>();
    private final Map<String, List<String>> roles = new HashMap<>();
    private final @Nullable String defaultForReading;

    private interface Transform {
        GroundedValue apply(MutableMap context, MutableMap parameters, NodeInfo content);
    }

    Transforms(RestFiles files, Loading loading) {
        Set<String> paths = files.paths(RestFiles.Kind.TRANSFORM, loading.codebase());
        for (CompiledModule module : loading.scan()
                .compileAll(
                        loading.scan().sources(paths::contains),
                        function -> function.name().getLocalPart().equals("transform")
                                && function.parameters().size() == 3)) {
            DeclaredFunction function = module.function("transform", 3);
            if (function == null) {
                loading.report(new Problem(
                        new Origin(module.source().path(), 0),
                        "The module has no function transform#3.",
                        "Declare transform($context, $params, $content), or move the module out of this folder."));
            } else {
                String name = RestFiles.nameOf(module.source().path());
                byName.put(
                        name, (context, parameters, content) -> function.call(List.of(context, parameters, content)));
                Optional.ofNullable(RestRoute.rolesOf(function)).ifPresent(needed -> roles.put(name, needed));
            }
        }
        loading.codebase().files().stream()
                .filter(file -> paths.contains(file.path()) && file.path().matches(".*\\.xslt?"))
                .forEach(file -> addStylesheet(file, loading));
        ModuleRoots.Entry properties = files.properties().stream()
                .map(loading::file)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        NodeInfo settings = properties == null ? null : RestFiles.read(properties, loading);
        String named = Nodes.text(settings, "document-transform-out");
        // An unreadable file may have named a transform that hides data, so reading documents must then fail.
        this.defaultForReading = settings == null && properties != null
                ? "(named in the unreadable properties)"
                : StringUtils.hasText(named) ? named : null;
        if (properties != null && StringUtils.hasText(named) && !byName.containsKey(named)) {
            loading.report(new Problem(
                    new Origin(properties.path(), 0),
                    "The default transform " + named + " does not exist.",
                    "Add it, or remove document-transform-out."));
        }
    }

    private void addStylesheet(ModuleRoots.Entry file, Loading loading) {
        NodeInfo root = loading.xml(file.path());
        try {
            if (root != null) {
                Stylesheets.Stylesheet stylesheet = loading.codebase()
                        .stylesheets()
                        .get(root.getRoot(), file.uri().toString());
                byName.put(
                        RestFiles.nameOf(file.path()),
                        (context, parameters, content) ->
                                stylesheet.transform(content, Map.of("context", context, "params", parameters)));
            }
        } catch (CompileException faulty) {
            faulty.problems().forEach(loading::report);
        }
    }

    /** Returns the names of the transforms to run on a document that is read. The default transform always runs, and runs first. */
    List<String> forReading(Exchange exchange) {
        return Stream.concat(Stream.ofNullable(defaultForReading), requested(exchange).stream())
                .distinct()
                .toList();
    }

    List<String> requested(Exchange exchange) {
        return Stream.ofNullable(RestRoute.parameter(exchange, "transform")).toList();
    }

    /** Applies transforms read-only, because any caller who may read can name a transform. */
    Rendered applyReading(List<String> names, Rendered original, @Nullable String uri, Exchange exchange) {
        boolean before = exchange.work().isReadOnly();
        exchange.work().setReadOnly(true);
        try {
            return apply(names, original, uri, exchange);
        } finally {
            exchange.work().setReadOnly(before);
        }
    }

    Rendered apply(List<String> names, Rendered original, @Nullable String uri, Exchange exchange) {
        Rendered content = original;
        for (String name : names) {
            Transform transform = byName.get(name);
            if (transform == null) {
                throw RestRoute.error(400, "RESTAPI-INVALIDREQ", "There is no transform " + name + ".");
            }
            Optional.ofNullable(roles.get(name)).ifPresent(exchange.caller()::requireAnyRole);
            String type = content.type().getType() + "/" + content.type().getSubtype();
            MutableMap context = new MutableMap(Map.of(
                    "input-type", Values.string(type),
                    "uri", Values.optional(uri),
                    "accept-types", DocumentNodes.acceptTypes(exchange)));
            GroundedValue result = transform.apply(
                    context,
                    RestRoute.prefixed(exchange.parameters().query(), "trans:"),
                    DocumentNodes.read(content.bytes(), content.type(), exchange));
            if (result.getLength() != 1) {
                throw QueryException.of(
                        "err:XPTY0004",
                        "The transform " + name + " returned " + result.getLength() + " items, not one document.");
            }
            content = DocumentNodes.write(
                    result.head(),
                    requireNonNullElse(context.text("output-type"), type),
                    Format.of(content.type()) == Format.HTML,
                    exchange);
        }
        return content;
    }

    Set<String> names() {
        return new TreeSet<>(byName.keySet());
    }

    @Nullable
    String defaultForReading() {
        return defaultForReading;
    }
}

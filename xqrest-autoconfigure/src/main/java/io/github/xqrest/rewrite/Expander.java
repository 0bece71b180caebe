package io.github.xqrest.rewrite;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Nodes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Expands the elements of {@code <routes>} to a flat list, in matching order. */
final class Expander {
    private static final Set<String> VERBS = Set.of("get", "put", "post", "delete", "head");

    private final List<Expanded> routes = new ArrayList<>();

    /**
     * @param resource null where the request supplies it, or for a redirect
     * @param guards the route's own and inherited constraints, privileges and lambdas
     */
    record Expanded(
            String method,
            String path,
            @Nullable String resource,
            String action,
            @Nullable String redirect,
            List<NodeInfo> guards,
            NodeInfo element) {}

    private Expander() {}

    static List<Expanded> expand(NodeInfo routes) {
        Expander expander = new Expander();
        expander.children(routes, List.of());
        return expander.routes;
    }

    private void children(NodeInfo parent, List<NodeInfo> inherited) {
        for (NodeInfo element : Nodes.elements(parent)) {
            List<NodeInfo> guards = guards(element, inherited);
            switch (element.getLocalPart()) {
                case "root" ->
                    to(
                            "GET",
                            "/",
                            Nodes.children(element).stream()
                                    .filter(Nodes::isText)
                                    .map(NodeInfo::getStringValue)
                                    .collect(joining()),
                            guards,
                            element);
                case "scope" -> children(element, guards);
                case "resources", "resource" -> resource(element, "", guards);
                default -> {
                    if (VERBS.contains(element.getLocalPart())) {
                        verb(element, guards);
                    }
                }
            }
        }
    }

    private static List<NodeInfo> guards(NodeInfo element, List<NodeInfo> inherited) {
        return Stream.concat(inherited.stream(), Constraints.declaredOn(element).stream())
                .toList();
    }

    private void verb(NodeInfo element, List<NodeInfo> guards) {
        String method = element.getLocalPart().toUpperCase(Locale.ROOT);
        String path = "/" + Nodes.attribute(element, "path", "").replaceFirst("^/", "");
        String target = Nodes.text(element, "to");
        String redirect = Nodes.text(element, "redirect-to");
        if (target != null) {
            to(method, path, target, guards, element);
        } else if (redirect != null) {
            routes.add(new Expanded(method, path, null, "", redirect, guards, element));
        } else if (RoutePattern.of(path).variables().containsAll(List.of("resource", "action"))) {
            routes.add(new Expanded("GET", path, null, "", null, guards, element));
        }
    }

    private void to(String method, String path, String target, List<NodeInfo> guards, NodeInfo element) {
        String[] parts = target.strip().split("#", 2);
        String action = parts.length > 1 ? derivedAction(parts[1].strip()) : "";
        routes.add(new Expanded(method, path, parts[0].strip(), action, null, guards, element));
    }

    private void resource(NodeInfo element, String parent, List<NodeInfo> guards) {
        String name = Nodes.attribute(element, "name", "");
        boolean plural = element.getLocalPart().equals("resources");
        boolean forms = Nodes.attribute(element, "webservice") == null;
        String whole = parent + "/" + name;
        String one = plural ? whole + "/:id" : whole;
        Adder add = (method, path, action) ->
                routes.add(new Expanded(method, path, name.replaceAll("[:*]", ""), action, null, guards, element));
        if (forms) {
            add.route("GET", one + "/edit", "edit");
        }
        if (forms && plural) {
            add.route("GET", whole + "/new", "new");
        }
        extras(element, "member", one, guards);
        if (plural) {
            extras(element, "set", whole, guards);
        }
        List.of("get", "put", "delete").forEach(action -> add.route(action.toUpperCase(Locale.ROOT), one, action));
        if (forms) {
            add.route("POST", whole, "post");
        }
        if (plural) {
            add.route("GET", whole, "index");
        }
        Stream.of("resources", "resource")
                .flatMap(kind -> Nodes.elements(element, kind).stream())
                .forEach(nested -> resource(nested, one, guards(nested, guards)));
    }

    private void extras(NodeInfo resource, String kind, String base, List<NodeInfo> guards) {
        String name = Nodes.attribute(resource, "name", "").replaceAll("[:*]", "");
        for (NodeInfo extra : Nodes.elements(resource, kind)) {
            String action = Nodes.attribute(extra, "action", "");
            String path = base + "/" + action;
            for (String written : Nodes.attribute(extra, "for", "GET").split(",")) {
                String method = written.strip().toUpperCase(Locale.ROOT);
                routes.add(new Expanded(method, path, name, derivedAction(action), null, guards(extra, guards), extra));
            }
        }
    }

    /** {@code stats/daily} gives {@code stats-daily}, and {@code page/:n} gives {@code page}. */
    private static String derivedAction(String pattern) {
        String[] segments = pattern.split("/");
        return Stream.concat(
                        Arrays.stream(segments).limit(1).map(first -> first.replaceAll("[:*]", "")),
                        Arrays.stream(segments).skip(1).filter(segment -> !segment.matches(".*[:*].*")))
                .collect(joining("-"));
    }

    private interface Adder {
        void route(String method, String path, String action);
    }
}

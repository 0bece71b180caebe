package io.github.xqrest.xquerrail;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Loading;
import io.github.xqrest.application.RuleTargets;
import io.github.xqrest.application.Skipped;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.XPathRegex;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.Match;
import io.github.xqrest.routing.Rule;
import io.github.xqrest.views.Page;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** XQuerrail's {@code routes.xml}. Routes that name the method come first, then the others, each in written order. */
final class RouteFile implements Rule {
    private final List<Entry> entries = new ArrayList<>();
    private final Set<Endpoint> unserved = new HashSet<>();
    private final Config config;
    private final Controllers controllers;
    private final RuleTargets ruleTargets;

    /** Marks a resource route, which bypasses XQuerrail's interceptors. */
    record ResourceRoute() {}

    private record Entry(
            NodeInfo element,
            String pattern,
            XPathRegex regex,
            String method,
            @Nullable XPathRegex replaced,
            Endpoint endpoint) {}

    RouteFile(String path, Config config, Controllers controllers, Loading loading) {
        this.config = config;
        this.controllers = controllers;
        this.ruleTargets = loading.ruleTargets();
        for (NodeInfo route : Nodes.elements(loading.xml(path), "route")) {
            Origin origin = new Origin(path, route.getLineNumber());
            Entry entry = loading.attempt(origin, "Correct the route.", () -> read(route, origin, loading.engine()));
            if (entry != null) {
                entries.add(entry);
                skipIfBuiltIn(entry, loading);
            }
        }
        entries.sort(Comparator.comparing(entry -> entry.method.isEmpty()));
    }

    /** Skips a route to XQuerrail's built-in controller, whose sign-in and domain-generated actions are not supported. */
    private void skipIfBuiltIn(Entry entry, Loading loading) {
        String[] names = entry.endpoint.handler().split(":");
        if (names.length > 2 && names[1].equals("base") && !controllers.has(names[0], "base")) {
            Unsupported feature = names[2].matches("log(in|out)") ? Unsupported.USERS : Unsupported.DOMAINS;
            Problem reason = feature.at(entry.endpoint.origin(), "base:" + names[2]);
            loading.warn(reason);
            loading.skip(Skipped.route(entry.endpoint, List.of(reason)));
            unserved.add(entry.endpoint);
        }
    }

    static String pathIn(Config config) {
        return config.resolve(Nodes.attribute(Nodes.first(config.root(), "routes-config"), "resource", "routes.xml"));
    }

    private static Entry read(NodeInfo route, Origin origin, Engine engine) {
        String pattern = Nodes.attribute(route, "pattern");
        String notation = isResource(route) ? "(resource)" : notation(route);
        NodeInfo replace = Nodes.first(route, "replace");
        String replaced =
                Nodes.attribute(replace, "match", Nodes.attribute(replace, "path", Nodes.attribute(route, "path", "")));
        if (pattern == null || notation == null || (replace != null && replaced.isEmpty())) {
            String missing = pattern == null
                    ? "a pattern."
                    : notation == null ? "<default key=\"_controller\">." : "the attribute match of its replace.";
            throw new IllegalArgumentException("The route lacks " + missing);
        }
        String method = Nodes.attribute(route, "method", "").strip().toUpperCase(Locale.ROOT);
        return new Entry(
                route,
                pattern,
                XPathRegex.compile(pattern, "six", engine.xml().configuration()),
                method,
                replace == null
                        ? null
                        : XPathRegex.compile(replaced, "", engine.xml().configuration()),
                new Endpoint(pattern, method.isEmpty() ? Set.of() : Set.of(method), notation, origin));
    }

    private static boolean isResource(NodeInfo route) {
        return "true".equals(Nodes.attribute(route, "is-resource"));
    }

    private static @Nullable String notation(NodeInfo route) {
        return Nodes.elements(route, "default").stream()
                .filter(child -> "_controller".equals(Nodes.attribute(child, "key")))
                .map(child -> child.getStringValue().strip())
                .findFirst()
                .orElse(null);
    }

    @Override
    public @Nullable Match match(Exchange exchange) {
        String path = exchange.path().raw().isEmpty() ? "/" : exchange.path().raw();
        for (Entry entry : entries) {
            List<String> groups = entry.method.isEmpty() || entry.method.equals(exchange.routingMethod())
                    ? entry.regex.groups(path)
                    : null;
            if (groups != null) {
                return isResource(entry.element)
                        ? resource(entry, path, exchange)
                        : controller(entry, groups, exchange);
            }
        }
        return null;
    }

    /** Matches a resource route. Only a literal target may run a module, because the client influences any other target. */
    private @Nullable Match resource(Entry entry, String path, Exchange exchange) {
        String literal = Nodes.text(entry.element, "to");
        String target = literal != null
                ? literal
                : entry.replaced != null
                        ? entry.replaced.replace(path, requireNonNull(Nodes.text(entry.element, "replace")))
                        : requireNonNullElse(Nodes.text(entry.element, "prepend"), "") + path;
        Match match = ruleTargets.dispatch(exchange, entry.pattern, target, Map.of(), literal != null);
        if (match != null) {
            exchange.attachment(ResourceRoute.class, ResourceRoute::new);
        }
        return match;
    }

    private @Nullable Match controller(Entry entry, List<String> groups, Exchange exchange) {
        String[] parts = entry.endpoint.handler().split(":", -1);
        List<String> defaults = List.of(
                config.defaultApplication(),
                config.setting("default-controller", "default"),
                config.setting("default-action", "index"),
                formatOfBody(exchange));
        List<String> names = new ArrayList<>();
        for (int i = 0; i < defaults.size(); i++) {
            String part = i < parts.length ? parts[i] : "";
            String name = part.matches("\\$\\d.*") ? StringUtils.uncapitalize(XPathRegex.expand(part, groups)) : part;
            names.add(name.isEmpty() ? defaults.get(i) : name);
        }
        // Patterns ignore letter case and scopes do not, so .XML must not slip past a scope for xml.
        Context context = new Context(
                names.get(0),
                names.get(1),
                names.get(2),
                names.get(3).toLowerCase(Locale.ROOT),
                Nodes.attribute(entry.element, "id", ""));
        Match match = controllers.match(context, entry.pattern);
        if (match != null) {
            Map<String, List<String>> parameters = new LinkedHashMap<>();
            List<String> decoded = groups.stream().map(RoutePath::decode).toList();
            Nodes.elements(entry.element, "param")
                    .forEach(param -> parameters
                            .computeIfAbsent(Nodes.attribute(param, "key", ""), key -> new ArrayList<>())
                            .add(XPathRegex.expand(param.getStringValue().strip(), decoded)));
            exchange.rewrite(exchange.url(), parameters);
            exchange.attachment(Context.class, () -> context);
            Controllers.describe(context, Page.of(exchange));
        }
        return match;
    }

    private String formatOfBody(Exchange exchange) {
        MediaRange type = MediaRange.parse(requireNonNullElse(exchange.request().getContentType(), ""));
        String byType = type == null
                ? null
                : Map.of("text/html", "html", "application/json", "json", "text/xml", "xml", "application/xml", "xml")
                        .get(type.essence());
        return requireNonNullElse(byType, config.setting("default-format", "html"));
    }

    @Override
    public List<Endpoint> endpoints() {
        return entries.stream()
                .map(Entry::endpoint)
                .filter(endpoint -> !unserved.contains(endpoint))
                .toList();
    }
}

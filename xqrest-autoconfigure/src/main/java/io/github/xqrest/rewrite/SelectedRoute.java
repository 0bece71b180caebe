package io.github.xqrest.rewrite;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.exchange.UrlParameters;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** {@code r:selectedRoute}, for rewriters that build their routes in XQuery. */
final class SelectedRoute {
    private static final String NAMESPACE = "routes.xqy";

    private static final int CACHED = 100;

    /** Caches compiled route lists by their text. Outcomes are not cached, because they depend on the caller. */
    record Lists(Cache<String, RouteList> byText) {
        Lists() {
            this(Caffeine.newBuilder().maximumSize(CACHED).build());
        }
    }

    /** Holds the latest outcome in this exchange, to tell a URL that the routes produced from a URL that the client chose. */
    static final class Latest {
        RouteList.@Nullable Outcome outcome;
    }

    private SelectedRoute() {}

    static Library library(Xml xml) {
        return new Library(NAMESPACE)
                .effect(
                        "selectedRoute($routes as node()[, $url-or-paths as item()?, $method as xs:string, $paths as node()?]) as xs:string",
                        call -> select(call, xml));
    }

    private static GroundedValue select(Call call, Xml xml) {
        Exchange exchange = Exchange.of(call);
        boolean explicit = call.arity() > 2;
        NodeInfo routes = requireNonNull(Nodes.element(call.item(0)));
        NodeInfo paths = Nodes.element(call.optionalItem(explicit ? 3 : 1));
        String key = xml.serialize(routes) + (paths == null ? "" : xml.serialize(paths));
        RouteList list = requireNonNull(requireNonNull(Codebase.of(call).attached(Lists.class))
                .byText
                .get(key, text -> new RouteList(routes, paths, Codebase.of(call), (at, step) -> step.get())));
        String[] url = (explicit ? call.string(1) : exchange.url()).split("\\?", 2);
        String path = explicit ? RoutePath.decode(url[0]) : RouteList.pathOf(exchange);
        RouteList.Outcome outcome = list.select(path, explicit ? call.string(2) : exchange.routingMethod(), exchange);
        if (outcome.redirect() != null && list.redirectsByError()) {
            throw Targets.redirectError(outcome.redirect());
        }
        exchange.attachment(Latest.class, Latest::new).outcome = outcome;
        return Values.string(
                outcome.isStatic()
                        ? outcome.url()
                        : UrlParameters.append(outcome.url(), url.length > 1 ? url[1] : null));
    }
}

package io.github.xqrest.roxy;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Loading;
import io.github.xqrest.application.RuleTargets;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.UrlParameters;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.Match;
import io.github.xqrest.routing.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Roxy's {@code request} rules. The first rule whose pattern and method fit decides. */
final class RuleList implements Rule {
    private final List<RequestRule> requests = new ArrayList<>();
    private final List<Endpoint> endpoints = new ArrayList<>();
    private final RuleTargets ruleTargets;

    RuleList(@Nullable NodeInfo routes, ModuleSource config, Origin fallback, Loading loading) {
        this.ruleTargets = loading.ruleTargets();
        for (NodeInfo rule : Nodes.elements(routes, "request")) {
            String resource = Nodes.attribute(rule, "resource");
            // The rules are computed, so their position has to be found by searching for their text.
            int offset =
                    config.text().indexOf(resource != null ? "\"" + resource + "\"" : Nodes.attribute(rule, "uri", ""));
            Origin origin = offset > 0 ? config.origin(offset) : fallback;
            for (RequestRule request : requireNonNullElse(
                    loading.attempt(origin, "Correct the rule.", () -> RequestRule.of(rule, loading.engine())),
                    List.<RequestRule>of())) {
                requests.add(request);
                endpoints.add(new Endpoint(
                        request.uri(),
                        request.methods(),
                        request.redirect() != null
                                ? "redirect to " + request.redirect()
                                : requireNonNullElse(request.endpoint(), "(file)"),
                        origin));
            }
        }
    }

    @Override
    public @Nullable Match match(Exchange exchange) {
        String path = exchange.path().raw().isEmpty() ? "/" : exchange.path().raw();
        for (RequestRule request : requests) {
            if (request.fits(exchange.routingMethod(), path)) {
                return follow(request, path, exchange);
            }
        }
        return ruleTargets.dispatch(exchange, "/**", path, Map.of(), false);
    }

    private @Nullable Match follow(RequestRule request, String path, Exchange exchange) {
        Map<String, List<String>> parameters = request.parametersOf(path);
        String redirect = request.redirect();
        String endpoint = request.endpoint();
        if (redirect != null) {
            String target = UrlParameters.append(
                    UrlParameters.append(redirect, UrlParameters.format(parameters)),
                    exchange.request().getQueryString());
            return new Match(
                    request.uri(), (current, variables) -> current.reply().redirect(302, target));
        }
        if (endpoint == null) {
            return ruleTargets.dispatch(exchange, request.uri(), path, Map.of(), false);
        }
        String target = request.regex().replace(path, endpoint);
        // A rule such as /public/$1 is for files. It must not run a module that the client names.
        String written = endpoint.split("\\?")[0];
        boolean mayRun =
                target.split("\\?")[0].equals(written) || ModuleUris.isModule(written) || written.endsWith("/");
        return ruleTargets.dispatch(exchange, request.uri(), target, parameters, mayRun);
    }

    @Override
    public List<Endpoint> endpoints() {
        return Collections.unmodifiableList(endpoints);
    }
}

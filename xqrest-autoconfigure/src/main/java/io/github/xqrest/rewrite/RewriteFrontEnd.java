package io.github.xqrest.rewrite;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.exchange.UrlParameters;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.Match;
import io.github.xqrest.routing.Rule;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ClassPathResource;

/** Routes by {@code rewrite.xqy} if that file exists, and otherwise by {@code routes.xml}. */
public record RewriteFrontEnd(String routesPath, String rewriterPath, String errorHandlerPath) implements FrontEnd {
    private static final Set<String> LIBRARY_PARTS = Set.of("common.xqy", "cache.xqy");

    @Override
    public void install(Engine engine) {
        engine.functions().register(SelectedRoute.library(engine.xml()));
        engine.functions().bundle(new ClassPathResource("helper.xqy", RewriteFrontEnd.class));
    }

    @Override
    public void claim(Loading loading) {
        loading.codebase().attach(new SelectedRoute.Lists());
        if (loading.file(routesPath) != null || loading.file(rewriterPath) != null) {
            Set<String> own = new HashSet<>(List.of(routesPath, rewriterPath, errorHandlerPath, pathsFile()));
            loading.scan().sources(path -> path.startsWith("/lib/")).stream()
                    .filter(source -> LIBRARY_PARTS.contains(
                            String.valueOf(source.prolog().namespace())))
                    .forEach(source -> own.add(source.path()));
            loading.scan().claim(own::contains);
        }
    }

    private String pathsFile() {
        return ModuleUris.folderOf(routesPath) + "paths.xml";
    }

    @Override
    public void load(Loading loading) {
        if (loading.file(rewriterPath) != null) {
            CompiledModule rewriter = mainModule(rewriterPath, loading);
            if (rewriter != null) {
                loading.add(new RewriterRule(rewriter, targets(loading)));
            }
        } else if (loading.file(routesPath) != null) {
            NodeInfo routes = loading.xml(routesPath);
            if (routes != null && !routes.getLocalPart().equals("routes")) {
                loading.report(new Problem(
                        new Origin(routesPath, routes.getLineNumber()),
                        "The root of a route file is <routes>, not <" + routes.getDisplayName() + ">.",
                        "Correct it, or name another file in xqrest.rewrite.routes."));
            } else if (routes != null) {
                NodeInfo paths = loading.file(pathsFile()) == null ? null : loading.xml(pathsFile());
                RouteList.Attempt attempt = (at, step) -> loading.attempt(
                        new Origin(routesPath, at.getLineNumber()), "Correct the " + at.getLocalPart() + ".", step);
                RouteList list = new RouteList(routes, paths, loading.codebase(), attempt);
                loading.add(new RouteFileRule(list, targets(loading), list.endpoints(routesPath)));
            }
        }
    }

    private Targets targets(Loading loading) {
        return new Targets(loading.ruleTargets(), mainModule(errorHandlerPath, loading));
    }

    private static @Nullable CompiledModule mainModule(String path, Loading loading) {
        return loading.scan().sources(path::equals).stream()
                .filter(source -> !source.isLibrary())
                .findFirst()
                .map(loading.scan()::compile)
                .orElse(null);
    }

    private record RouteFileRule(RouteList list, Targets targets, List<Endpoint> endpoints) implements Rule {
        @Override
        public @Nullable Match match(Exchange exchange) {
            RouteList.Outcome outcome = list.select(RouteList.pathOf(exchange), exchange.routingMethod(), exchange);
            if (outcome.redirect() != null && list.redirectsByError()) {
                return targets.failure(outcome.template(), Targets.redirectError(outcome.redirect()));
            }
            return targets.of(
                    outcome,
                    UrlParameters.append(outcome.url(), exchange.request().getQueryString()),
                    exchange);
        }
    }

    /** A main module that returns the URL to dispatch to, as in MarkLogic. */
    private record RewriterRule(CompiledModule rewriter, Targets targets) implements Rule {
        @Override
        public @Nullable Match match(Exchange exchange) {
            String url;
            try {
                url = Values.joined(rewriter.run(Map.of())).strip();
            } catch (QueryException error) {
                return targets.failure("/**", error);
            }
            if (exchange.reply().isRedirect()) {
                return new Match("/**", (current, variables) -> current.reply().body(Values.EMPTY));
            }
            String path = url.split("\\?", -1)[0];
            RouteList.Outcome selected =
                    exchange.attachment(SelectedRoute.Latest.class, SelectedRoute.Latest::new).outcome;
            if (selected != null && path.equals(selected.url().split("\\?")[0])) {
                return targets.of(selected, url, exchange);
            }
            // A path that is returned unchanged is the client's choice, so it may name a file but no module to run.
            boolean unchanged = RoutePath.decode(path)
                    .equals(RoutePath.decode(exchange.path().raw()));
            return url.isEmpty() ? null : targets.of(new RouteList.Outcome("", url, unchanged, null), url, exchange);
        }

        @Override
        public List<Endpoint> endpoints() {
            return List.of(new Endpoint(
                    "/**", Set.of(), "(rewriter)", new Origin(rewriter.source().path(), 0)));
        }
    }
}

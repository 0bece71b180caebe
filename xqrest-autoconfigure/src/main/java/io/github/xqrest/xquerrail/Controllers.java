package io.github.xqrest.xquerrail;

import io.github.xqrest.application.Loading;
import io.github.xqrest.application.RuleTargets;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.marklogic.SyntaxFunctions;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.Results;
import io.github.xqrest.routing.Match;
import io.github.xqrest.views.Page;
import io.github.xqrest.views.Views;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds a route's action and runs it. Rendering waits until the before-response interceptors have run. */
final class Controllers {
    private static final Logger log = LoggerFactory.getLogger(Controllers.class);

    private final Renderer renderer;
    private final Map<List<String>, CompiledModule> modules = new HashMap<>();
    private final @Nullable CompiledModule errorHandler;

    Controllers(Config config, Views views, Loading loading) {

        this.renderer = new Renderer(config, views);
        for (Config.App application : config.applications()) {
            for (CompiledModule module : loading.scan().compileAll(path -> isController(application, path))) {
                String name = ModuleUris.baseName(module.source().path()).replaceFirst("-controller$", "");
                modules.put(List.of(application.name(), name), module);
                loading.skipFaultyActions(module, action -> String.join(":", application.name(), name, action));
            }
        }
        String handler = Nodes.attribute(Nodes.first(config.root(), "error-handler"), "resource", "");
        // A handler under _framework is the framework's own page, which Spring's error page replaces.
        this.errorHandler =
                loading.scan().sources(path -> path.equals(handler) && !path.contains("/_framework/")).stream()
                        .findFirst()
                        .map(loading.scan()::compile)
                        .orElse(null);
    }

    static boolean isController(Config.App application, String path) {
        return path.matches(Pattern.quote(application.site().root()) + "/controllers?/[^/]+-controller\\.xq\\w*");
    }

    boolean has(String application, String controller) {
        return modules.containsKey(List.of(application, controller));
    }

    /** Returns null if there is no such action. */
    @Nullable
    Match match(Context context, String pattern) {
        CompiledModule module = modules.get(List.of(context.application(), context.controller()));
        DeclaredFunction action = module == null ? null : module.function(context.action(), 0);
        if (action == null || !action.faults().isEmpty()) {
            return null;
        }
        return new Match(
                new Destination(pattern, action.origin().path(), context.action(), context.format()),
                (exchange, variables) -> handlingErrors(exchange, () -> {
                    boolean plain = call(action, context, exchange);
                    exchange.deferRendering(
                            () -> handlingErrors(exchange, () -> renderer.render(context, plain, exchange)));
                }));
    }

    /** Returns whether the action gave a plain value, and not the response map. */
    private static boolean call(DeclaredFunction action, Context context, Exchange exchange) {
        DeclaredFunction initialize = action.module().function("initialize", 1);
        if (initialize != null) {
            initialize.call(List.of(RequestMap.of(exchange).map()));
        }
        GroundedValue result = action.call(List.of());
        Page page = Page.of(exchange);
        boolean plain = result.head() != null && Values.items(result).stream().noneMatch(item -> item == page.map());
        if (plain) {
            page.use(new MutableMap());
            Results.apply(result, exchange);
        }
        describe(context, page);
        return plain;
    }

    /** Copies application, controller, action and format from the context into the response, unless they are set. */
    static void describe(Context context, Page page) {
        Map.of(
                        "application", context.application(),
                        "controller", context.controller(),
                        "action", context.action(),
                        "format", context.format())
                .forEach((setting, value) -> {
                    if (page.text(setting) == null) {
                        page.set(setting, Values.string(value));
                    }
                });
    }

    private void handlingErrors(Exchange exchange, Runnable step) {
        try {
            step.run();
        } catch (QueryException error) {
            int status = exchange.reply().status();
            if (errorHandler == null || HttpError.statusOf(error) != 0 || HttpError.hasOwnStatus(error)) {
                throw status >= 400 && error.getCause() == null && HttpError.statusOf(error) == 0
                        ? new HttpError(status, null, error)
                        : error;
            }
            log.error("The action failed: {}", error.report());
            exchange.resetForError();
            exchange.reply().status(status >= 400 ? status : 500);
            MutableMap details = new MutableMap(Map.of(
                    "error", SyntaxFunctions.errorElement(exchange.xml(), error),
                    "request", RequestMap.of(exchange).map(),
                    "response", Page.of(exchange).map()));
            RuleTargets.run(errorHandler, Map.of("_ERROR", details), exchange);
        }
    }
}

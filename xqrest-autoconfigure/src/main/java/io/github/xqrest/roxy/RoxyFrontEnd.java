package io.github.xqrest.roxy;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.application.Loading;
import io.github.xqrest.application.RuleTargets;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.views.ViewFiles;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.sf.saxon.om.Item;
import org.springframework.core.io.ClassPathResource;

/** Evaluates {@code $ROXY-ROUTES} and {@code $ROXY-OPTIONS} in Roxy's configuration module, once, at load. */
public final class RoxyFrontEnd implements FrontEnd {
    private static final String DEFAULTS =
            "import module namespace def = 'http://marklogic.com/roxy/defaults'; $def:ROXY-ROUTES";

    private final String configPath;

    /** The folder that holds {@code config/}, {@code controllers/} and {@code views/}. */
    private final String app;

    public RoxyFrontEnd(String configPath) {
        this.configPath = configPath;
        this.app = configPath.replaceFirst("(/config)?/[^/]*$", "");
    }

    @Override
    public void install(Engine engine) {
        Stream.of("defaults", "controller-helper", "view-helper", "roxy-request")
                .forEach(name -> engine.functions().bundle(new ClassPathResource(name + ".xqy", RoxyFrontEnd.class)));
        Stream.of(
                        Helpers.controller(),
                        Helpers.view(),
                        Helpers.routing(),
                        Helpers.internal(),
                        Rewriting.library(engine),
                        new RequestHelper(engine.xml(), engine.types()).library())
                .forEach(engine.functions()::register);
    }

    @Override
    public void claim(Loading loading) {
        if (loading.file(configPath) != null) {
            loading.scan()
                    .claim(path -> path.startsWith("/roxy/")
                            || path.equals(configPath)
                            || Stream.of("/config/", "/controllers/", "/views/")
                                    .anyMatch(folder -> path.startsWith(app + folder)));
            loading.ruleTargets().keepPrivate(path -> !app.isEmpty() && path.startsWith(app + "/"));
        }
    }

    @Override
    public void load(Loading loading) {
        CompiledModule config = loading.scan().sources(configPath::equals).stream()
                .findFirst()
                .map(loading.scan()::compile)
                .orElse(null);
        if (config == null) {
            return;
        }
        loading.codebase().files().stream()
                .filter(file -> file.path().startsWith(app + "/controllers/")
                        && file.path().endsWith(".sjs"))
                .forEach(file -> loading.report(Unsupported.JAVASCRIPT.at(new Origin(file.path(), 0), "a controller")));
        List<CompiledModule> compiled = loading.scan().compileAll(path -> path.startsWith(app + "/controllers/"));
        compiled.forEach(controller -> loading.skipFaultyActions(
                controller,
                action -> "/" + ModuleUris.baseName(controller.source().path()) + "/" + action));
        ViewFiles controllers = new ViewFiles(compiled);
        List<ModuleSource> written = loading.scan().sources(path -> path.startsWith(app + "/views/"));
        ViewFiles views = new ViewFiles(loading.scan().compileAll(written), written);
        Origin origin =
                config.source().origin(Math.max(0, config.source().text().indexOf("ROXY-ROUTES")));
        RuleList rules = loading.attempt(origin, "Correct the configuration.", () -> {
            Router router = new Router(
                    app, Nodes.element(config.variable("ROXY-OPTIONS").head()), controllers, views);
            loading.codebase().attach(router);
            RuleTargets ruleTargets = loading.ruleTargets();
            ruleTargets.register(
                    "/roxy/query-router.xqy",
                    (exchange, template, parameters) -> router.match(exchange, template, parameters, true));
            ruleTargets.register(
                    "/roxy/update-router.xqy",
                    (exchange, template, parameters) -> router.match(exchange, template, parameters, false));
            Item declared = config.variable("ROXY-ROUTES").head();
            Item routes = declared != null
                    ? declared
                    : loading.codebase()
                            .query(DEFAULTS, config.source().uri())
                            .run(Map.of())
                            .head();
            return new RuleList(Nodes.element(routes), config.source(), origin, loading);
        });
        if (rules != null) {
            loading.add(rules);
        }
    }
}

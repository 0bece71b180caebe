package io.github.xqrest.xquerrail;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.views.Views;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.springframework.core.io.ClassPathResource;

/** Reads {@code _config/config.xml} and what it names. It also loads the views, which RESTXQ functions may use without it. */
public record XquerrailFrontEnd(String configPath) implements FrontEnd {

    @Override
    public void install(Engine engine) {
        Stream.of(
                        Views.library(),
                        RequestLibrary.library(engine.types()),
                        ResponseLibrary.library(engine.xml()),
                        ConfigLibrary.config(),
                        ConfigLibrary.interceptor())
                .forEach(engine.functions()::register);
        Stream.of("request.xqy", "response.xqy", "config.xqy")
                .forEach(name -> engine.functions().bundle(new ClassPathResource(name, XquerrailFrontEnd.class)));
    }

    @Override
    public void claim(Loading loading) {
        boolean present = loading.file(configPath) != null;
        Config config = Config.of(present ? loading.xml(configPath) : null, configPath);
        loading.codebase().attach(config);
        Set<String> views = loading.codebase().sources().stream()
                .filter(source -> config.sites().stream()
                        .anyMatch(
                                site -> source.isLibrary() ? site.hasTag(source.path()) : site.hasView(source.path())))
                .map(ModuleSource::path)
                .collect(Collectors.toSet());
        loading.scan().claim(views::contains);
        if (present) {
            String folder = ModuleUris.folderOf(configPath);
            Set<String> settings = settingsFiles(config);
            loading.scan()
                    .claim(path -> (folder.length() > 1 && path.startsWith(folder))
                            || settings.contains(path)
                            || path.contains("/_framework/")
                            || path.startsWith("/_extensions/")
                            || config.applications().stream()
                                    .anyMatch(application -> Controllers.isController(application, path)
                                            || path.startsWith(
                                                    application.site().root() + "/domains/")));
        }
    }

    private Set<String> settingsFiles(Config config) {
        Set<String> files = new HashSet<>(List.of(
                configPath,
                RouteFile.pathIn(config),
                Nodes.attribute(Nodes.first(config.root(), "error-handler"), "resource", "")));
        Nodes.elements(Nodes.first(config.root(), "interceptors"))
                .forEach(interceptor -> files.add(config.resolve(Nodes.attribute(interceptor, "resource", ""))));
        return files;
    }

    @Override
    public void load(Loading loading) {
        Config config = requireNonNull(loading.codebase().attached(Config.class));
        List<CompiledModule> tags =
                loading.scan().compileAll(path -> config.sites().stream().anyMatch(site -> site.hasTag(path)));
        Views views = new Views(loading.codebase(), config.sites(), tags, loading::report);
        loading.codebase().attach(views);
        if (config.root() == null) {
            if (loading.file(configPath) != null) {
                // The unreadable file may have declared guards.
                loading.closePaths(List.of(), new Origin(configPath, 0));
            }
            return;
        }
        for (NodeInfo application : Nodes.elements(config.root(), "application")) {
            Nodes.elements(application, "domain")
                    .forEach(domain -> loading.warn(Unsupported.DOMAINS.at(
                            new Origin(configPath, domain.getLineNumber()),
                            "the models, the generated actions and the built-in views of "
                                    + Nodes.attribute(application, "name", ""))));
        }
        InterceptorLoader.load(config, loading);
        String routes = RouteFile.pathIn(config);
        if (loading.file(routes) != null || Nodes.first(config.root(), "routes-config") != null) {
            loading.add(new RouteFile(routes, config, new Controllers(config, views, loading), loading));
        }
    }
}

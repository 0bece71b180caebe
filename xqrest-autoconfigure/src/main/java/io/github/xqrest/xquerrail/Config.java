package io.github.xqrest.xquerrail;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.views.Site;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * XQuerrail's {@code config.xml}.
 *
 * @param root null if the application has no such file
 * @param path the file's path, whose folder also holds the other settings files
 */
record Config(@Nullable NodeInfo root, String path, List<App> applications) {
    record App(String name, String namespace, Site site, String defaultTemplate) {}

    static Config of(@Nullable NodeInfo root, String path) {
        Config bare = new Config(root, path, List.of());
        return new Config(
                root,
                path,
                Nodes.elements(root, "application").stream()
                        .map(bare::application)
                        .toList());
    }

    private App application(NodeInfo element) {
        String uri = ("/" + Nodes.attribute(element, "uri", ""))
                .replaceAll("/+", "/")
                .replaceFirst("/$", "");
        String resources = resourceDirectory();
        Map<String, String> links = new HashMap<>();
        Map.of("js", "script-directory", "css", "stylesheet-directory").forEach((kind, setting) -> {
            String own = Nodes.attribute(Nodes.first(element, setting), "resource");
            links.put(kind, resources + "/" + requireNonNullElse(property(kind + "-path"), kind));
            links.put("controller-" + kind, own == null ? resources : own.startsWith("/") ? own : uri + "/" + own);
        });
        String template =
                Nodes.attribute(Nodes.first(element, "default-template"), "value", setting("default-template", "main"));
        return new App(
                Nodes.attribute(element, "name", ""),
                Nodes.attribute(element, "namespace", ""),
                new Site(uri, Map.copyOf(links), !"false".equals(property("ignore-missing-resource"))),
                template);
    }

    String setting(String name, String fallback) {
        return Nodes.attribute(Nodes.first(root, name), "value", fallback);
    }

    String resourceDirectory() {
        return Nodes.attribute(Nodes.first(root, "resource-directory"), "resource", "/resources/");
    }

    String defaultApplication() {
        return applications.size() == 1 ? applications.get(0).name : setting("default-application", "application");
    }

    @Nullable
    App application(String name) {
        return applications.stream()
                .filter(application -> application.name.equals(name))
                .findFirst()
                .orElse(null);
    }

    @Nullable
    String property(String name) {
        return Nodes.elements(Nodes.first(root, "properties"), "property").stream()
                .filter(property -> name.equals(Nodes.attribute(property, "name")))
                .map(property -> Nodes.attribute(property, "value", Nodes.attribute(property, "resource", "")))
                .findFirst()
                .orElse(null);
    }

    /** Returns the path of a file that the configuration names. */
    String resolve(String resource) {
        return resource.startsWith("/") ? resource : ModuleUris.folderOf(path) + resource;
    }

    /** Returns the sites: the default application first, and last the module root, where RESTXQ functions keep their views. */
    List<Site> sites() {
        return Stream.concat(
                        applications.stream()
                                .sorted(Comparator.comparing(
                                        application -> !application.name.equals(defaultApplication())))
                                .map(App::site),
                        Stream.of(Site.DEFAULT))
                .toList();
    }
}

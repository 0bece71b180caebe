package io.github.xqrest.restapi;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.resources.DocumentSource;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.search.JsonOptions;
import io.github.xqrest.search.SearchOptions;
import io.github.xqrest.store.DocumentStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves a Roxy project's {@code rest-api/} folder under {@code /v1}, and with it the store if that is switched on. */
public record RestApiFrontEnd(Settings settings, DocumentStore store) implements FrontEnd {
    private static final Logger log = LoggerFactory.getLogger(RestApiFrontEnd.class);

    /**
     * @param folder the path of {@code rest-api} in the module roots, without a trailing slash
     * @param readRole the role needed to read and search, or null for none
     * @param writeRole the role needed to write and delete, or null to use the read role
     */
    public record Settings(
            String folder,
            boolean documents,
            @Nullable String readRole,
            @Nullable String writeRole) {}

    @Override
    public void claim(Loading loading) {
        loading.scan().claim(path -> path.startsWith(settings.folder + "/"));
    }

    @Override
    public void load(Loading loading) {
        loading.codebase().files().stream()
                .filter(file -> file.path().startsWith(settings.folder + "/")
                        && file.path().endsWith(".sjs"))
                .forEach(file -> loading.report(Unsupported.JAVASCRIPT.at(new Origin(file.path(), 0), "a .sjs file")));
        Extensions.load(settings.folder + "/ext/", loading);
        Transforms transforms = new Transforms(settings.folder, loading);
        Map<String, Optional<SearchOptions>> options = options(loading);
        if (!settings.documents) {
            return;
        }
        if (!store.isAvailable()) {
            loading.report(new Problem(
                    new Origin("xqrest.rest-api.documents.enabled", 0),
                    "/v1/documents needs the store, but there is no DataSource.",
                    DocumentSource.HOW_TO_HAVE_ONE));
            return;
        }
        store.requestIndexes(
                List.of(),
                options.values().stream()
                        .flatMap(Optional::stream)
                        .flatMap(SearchOptions::fields)
                        .toList(),
                true);
        DocumentsEndpoint documents = new DocumentsEndpoint(store, transforms);
        // A caller who may not read must not write either, unless writers have a role of their own.
        String writeRole = settings.writeRole != null ? settings.writeRole : settings.readRole;
        loading.add(RestRoute.of("GET", "/v1/documents", settings.readRole, documents::read));
        loading.add(RestRoute.of("PUT", "/v1/documents", writeRole, documents::put));
        loading.add(RestRoute.of("POST", "/v1/documents", writeRole, documents::post));
        loading.add(RestRoute.of("DELETE", "/v1/documents", writeRole, documents::delete));
        loading.add(RestRoute.of(
                "GET",
                "/v1/search",
                settings.readRole,
                new SearchEndpoint(store, loading.codebase(), transforms, options)::search));
    }

    /** Returns the search options by name. A file that did not load has an empty value, so that no search runs without its restrictions. */
    private Map<String, Optional<SearchOptions>> options(Loading loading) {
        Map<String, Optional<SearchOptions>> options = new HashMap<>();
        for (ModuleRoots.Entry file : loading.codebase().files()) {
            String path = file.path();
            if (path.matches(Pattern.quote(settings.folder) + "/config/options/[^/]+\\.(xml|json)")) {
                Consumer<String> warn =
                        option -> log.warn("{}: the search option {} is not supported and has no effect", path, option);
                Origin origin = new Origin(path, 0);
                Xml xml = loading.engine().xml();
                NodeInfo root = path.endsWith(".xml")
                        ? loading.xml(path)
                        : loading.attempt(origin, "Correct the JSON.", () -> JsonOptions.toXml(file.bytes(), xml));
                SearchOptions read = root == null
                        ? null
                        : loading.attempt(
                                origin, "Correct or remove that option.", () -> new SearchOptions(root, warn));
                options.put(ModuleUris.baseName(path), Optional.ofNullable(read));
            }
        }
        return options;
    }
}

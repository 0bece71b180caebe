package io.github.xqrest.restapi;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.resources.DocumentSource;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.store.DocumentStore;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Serves the extensions of a Roxy or ml-gradle project under {@code /v1}, and with it the store if that is switched on. */
public record RestApiFrontEnd(Settings settings, DocumentStore store) implements FrontEnd {

    /**
     * @param folder the path of {@code rest-api} in the module roots, without a trailing slash
     * @param readRole the role needed to read and search, or null for none
     * @param writeRole the role needed to write and delete, or null to use the read role
     * @param database the name that clients may give the store
     */
    public record Settings(
            String folder,
            boolean documents,
            @Nullable String readRole,
            @Nullable String writeRole,
            String database) {}

    @Override
    public void claim(Loading loading) {
        loading.scan().claim(new RestFiles(settings.folder)::has);
    }

    @Override
    public void load(Loading loading) {
        RestFiles files = new RestFiles(settings.folder);
        for (ModuleRoots.Entry file : loading.codebase().files()) {
            if (files.has(file.path()) && file.path().matches(".*\\.[sm]js")) {
                Problem script = Unsupported.JAVASCRIPT.at(new Origin(file.path(), 0), "a .sjs file");
                // Applications with the other layouts have started before those were read.
                if (files.isInRoxyFolder(file.path()) && file.path().endsWith(".sjs")) {
                    loading.report(script);
                } else {
                    loading.warn(script);
                }
            }
        }
        RestRoutes routes = new RestRoutes(loading, settings.database);
        boolean hasExtensions = Extensions.load(files, routes, loading);
        Transforms transforms = new Transforms(files, loading);
        NamedOptions options = NamedOptions.load(files, loading);
        if (settings.documents && !store.isAvailable()) {
            loading.report(new Problem(
                    new Origin("xqrest.rest-api.documents.enabled", 0),
                    "/v1/documents needs the store, but there is no DataSource.",
                    DocumentSource.HOW_TO_HAVE_ONE));
        } else if (settings.documents) {
            store.requestIndexes(List.of(), options.fields(), true);
            addStore(routes, transforms, options, loading.codebase());
        }
        if (hasExtensions || settings.documents) {
            routes.addUnlessTaken(
                    "GET", "/v1/ping", List.of(), exchange -> exchange.reply().status(204));
            Refusals.addTo(routes);
        }
    }

    private void addStore(RestRoutes routes, Transforms transforms, NamedOptions options, Codebase codebase) {
        List<String> readers = RestRoutes.orOpen(settings.readRole);
        // A caller who may not read must not write either, unless writers have a role of their own.
        List<String> writers = settings.writeRole == null ? readers : List.of(settings.writeRole);
        DocumentsEndpoint documents = new DocumentsEndpoint(store, transforms, codebase);
        routes.add("GET", "/v1/documents", readers, documents::read);
        routes.add("PUT", "/v1/documents", writers, documents::put);
        routes.add("POST", "/v1/documents", writers, documents::post);
        routes.addUnlessTaken("PATCH", "/v1/documents", writers, documents::patch);
        routes.add("DELETE", "/v1/documents", writers, documents::delete);
        SearchEndpoint search = new SearchEndpoint(store, codebase, transforms, options);
        ValuesEndpoint values = new ValuesEndpoint(codebase, options);
        for (String method : List.of("GET", "POST")) {
            routes.addUnlessTaken(method, "/v1/qbe", readers, search::search);
            routes.addUnlessTaken(method, "/v1/suggest", readers, search::suggest);
            routes.addUnlessTaken(method, "/v1/values/{$name}", readers, values::read);
        }
        routes.add("GET", "/v1/search", readers, search::search);
        routes.addUnlessTaken("POST", "/v1/search", readers, search::search);
        routes.addUnlessTaken("DELETE", "/v1/search", writers, search::delete);
        routes.addUnlessTaken("GET", "/v1/values", readers, values::list);
        ConfigEndpoint config = new ConfigEndpoint(options, transforms, settings.database);
        routes.addUnlessTaken("GET", "/v1/config/query", readers, config::listOptions);
        routes.addUnlessTaken("GET", "/v1/config/query/{$name}", readers, config::readOptions);
        routes.addUnlessTaken("GET", "/v1/config/transforms", readers, config::listTransforms);
        routes.addUnlessTaken("GET", "/v1/config/properties", readers, config::readProperties);
        routes.addUnlessTaken("GET", "/v1/internal/forestinfo", writers, config::describeForests);
    }
}

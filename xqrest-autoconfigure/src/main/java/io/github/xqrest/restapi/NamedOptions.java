package io.github.xqrest.restapi;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.search.SearchOptions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The files of search options, by name. A file that did not load has an empty value, so that no search runs without its restrictions. */
record NamedOptions(Map<String, Optional<SearchOptions>> byName) {
    private static final Logger log = LoggerFactory.getLogger(NamedOptions.class);

    static NamedOptions load(RestFiles files, Loading loading) {
        Set<String> paths = files.paths(RestFiles.Kind.OPTIONS, loading.codebase());
        Map<String, Optional<SearchOptions>> options = new TreeMap<>();
        for (ModuleRoots.Entry file : loading.codebase().files()) {
            String path = file.path();
            if (paths.contains(path) && path.matches(".*\\.(xml|json)")) {
                Consumer<String> warn =
                        option -> log.warn("{}: the search option {} is not supported and has no effect", path, option);
                Origin origin = new Origin(path, 0);
                NodeInfo root = RestFiles.read(file, loading);
                SearchOptions read = root == null
                        ? null
                        : loading.attempt(
                                origin, "Correct or remove that option.", () -> new SearchOptions(root, warn));
                options.put(ModuleUris.baseName(path), Optional.ofNullable(read));
            }
        }
        return new NamedOptions(options);
    }

    /** Returns the fields that have to be indexed. */
    List<String> fields() {
        return byName.values().stream()
                .flatMap(Optional::stream)
                .flatMap(SearchOptions::fields)
                .toList();
    }

    /** @param name null for the default */
    SearchOptions get(@Nullable String name) {
        Optional<SearchOptions> named = byName.get(requireNonNullElse(name, "default"));
        if (named == null && name != null) {
            throw RestRoute.error(400, "REST-INVALIDPARAM", "There are no search options named " + name + ".");
        }
        // The Java client would repeat a request that gets 503 for minutes.
        return named == null
                ? new SearchOptions(null, option -> {})
                : named.orElseThrow(
                        () -> RestRoute.error(500, "RESTAPI-INVALIDREQ", "These search options did not load."));
    }
}

package io.github.xqrest.actuate;

import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.index.IndexUsage;
import io.github.xqrest.store.DocumentStore;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The store's indexes, and the paths that use them. */
final class IndexReport {
    private IndexReport() {}

    /** Describes an indexed path. The numbers count evaluations since the last load. */
    record PathDescription(String file, int line, String condition, long indexed, long scanned) {
        PathDescription plus(PathDescription other) {
            return new PathDescription(file, line, condition, indexed + other.indexed, scanned + other.scanned);
        }
    }

    static Map<String, Object> of(Codebase codebase, DocumentStore store) {
        Map<List<Object>, PathDescription> paths = new HashMap<>();
        codebase.paths().stream().filter(IndexUsage::isOfInterest).forEach(path -> {
            Origin at = path.origin();
            PathDescription described =
                    new PathDescription(at.path(), at.line(), path.condition(), path.indexed(), path.scanned());
            paths.merge(List.of(at, path.condition()), described, PathDescription::plus);
        });
        return Map.of(
                "indexes", store.indexes(),
                "paths",
                        paths.values().stream()
                                .sorted(Comparator.comparing(PathDescription::file)
                                        .thenComparingInt(PathDescription::line)
                                        .thenComparing(PathDescription::condition))
                                .toList());
    }
}

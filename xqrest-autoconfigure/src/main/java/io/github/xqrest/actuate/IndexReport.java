package io.github.xqrest.actuate;

import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.index.IndexedPath;
import io.github.xqrest.store.Database;
import io.github.xqrest.store.index.Index;
import io.github.xqrest.store.index.IndexCatalog;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The store's indexes, and the paths that use them. */
final class IndexReport {
    private IndexReport() {}

    /** @param percent of the ids that it had to catch up on */
    record IndexDescription(String on, boolean ready, int percent) {}

    /** The numbers are of evaluations since the last load. */
    record PathDescription(String file, int line, String condition, long indexed, long scanned) {
        PathDescription plus(PathDescription other) {
            return new PathDescription(file, line, condition, indexed + other.indexed, scanned + other.scanned);
        }
    }

    static Map<String, Object> of(Codebase codebase, @Nullable Database database) {
        Map<List<Object>, PathDescription> paths = new HashMap<>();
        codebase.paths().stream()
                .filter(IndexedPath::isOfInterest)
                .forEach(path -> paths.merge(
                        List.of(path.origin(), path.condition()),
                        new PathDescription(
                                path.origin().path(),
                                path.origin().line(),
                                path.condition(),
                                path.indexed(),
                                path.scanned()),
                        PathDescription::plus));
        return Map.of(
                "indexes",
                        (database == null ? IndexCatalog.EMPTY : database.currentIndexes())
                                .indexes().entrySet().stream()
                                        .map(index -> describe(index.getKey(), index.getValue()))
                                        .toList(),
                "paths",
                        paths.values().stream()
                                .sorted(Comparator.comparing(PathDescription::file)
                                        .thenComparingInt(PathDescription::line)
                                        .thenComparing(PathDescription::condition))
                                .toList());
    }

    private static IndexDescription describe(Index index, IndexCatalog.State state) {
        return new IndexDescription(
                index.toString(),
                state.isReady(),
                state.isReady() ? 100 : (int) (100 * (state.next() - 1) / state.last()));
    }
}

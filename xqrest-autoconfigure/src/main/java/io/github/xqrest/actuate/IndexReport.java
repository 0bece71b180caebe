package io.github.xqrest.actuate;

import io.github.xqrest.application.Application;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.index.IndexUsage;
import io.github.xqrest.engine.index.ScanCause;
import io.github.xqrest.store.DocumentStore;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The store's indexes, the paths that use them, and the paths that scan. The numbers count evaluations since the last load. */
final class IndexReport {
    private IndexReport() {}

    record PathDescription(String file, int line, String condition, long indexed, long scanned) {
        PathDescription plus(PathDescription other) {
            return new PathDescription(file, line, condition, indexed + other.indexed, scanned + other.scanned);
        }
    }

    record ScanDescription(String file, int line, String source, long scanned, String reason, String remedy) {
        ScanDescription plus(ScanDescription other) {
            return new ScanDescription(file, line, source, scanned + other.scanned, reason, remedy);
        }
    }

    static Map<String, Object> of(Application application, DocumentStore store) {
        Map<List<Object>, PathDescription> paths = new LinkedHashMap<>();
        Map<List<Object>, ScanDescription> scans = new LinkedHashMap<>();
        List<IndexUsage> usages = application.codebase().paths().stream()
                .filter(IndexUsage::isOfInterest)
                .sorted(Comparator.comparing(IndexUsage::origin)
                        .thenComparing(path -> String.valueOf(path.condition())))
                .toList();
        for (IndexUsage path : usages) {
            Origin at = path.origin();
            String condition = path.condition();
            if (condition != null) {
                paths.merge(
                        List.of(at, condition),
                        new PathDescription(at.path(), at.line(), condition, path.indexed(), path.scanned()),
                        PathDescription::plus);
            }
            ScanCause cause = path.cause();
            if (cause != ScanCause.AT_RUN_TIME || path.scanned() > 0) {
                scans.merge(
                        List.of(at, cause),
                        new ScanDescription(
                                at.path(),
                                at.line(),
                                application.sourceLine(at),
                                path.scanned(),
                                cause.reason(),
                                cause.remedy()),
                        ScanDescription::plus);
            }
        }
        return Map.of(
                "indexes", store.indexes(),
                "paths", List.copyOf(paths.values()),
                "scans",
                        scans.values().stream()
                                .sorted(Comparator.comparingLong(ScanDescription::scanned)
                                        .reversed())
                                .toList());
    }
}

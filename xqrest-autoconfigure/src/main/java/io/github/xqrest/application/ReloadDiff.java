package io.github.xqrest.application;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.syntax.ModuleSource;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Compares two loads. It tells an edit that breaks a working file from an edit that fixes or adds a file and only uncovers older faults.
 */
record ReloadDiff(Application before, Application after) {
    boolean breaksWorkingFile() {
        Set<String> faulty = faultyFiles(before);
        Set<String> known =
                before.codebase().files().stream().map(ModuleRoots.Entry::path).collect(Collectors.toSet());
        Set<String> changed = changedModules();
        List<String> newlyFaulty = faultyFiles(after).stream()
                .filter(path -> known.contains(path) && !faulty.contains(path))
                .toList();
        boolean mends = changed.stream().anyMatch(path -> faulty.contains(path) || !known.contains(path));
        boolean editsWorking = changed.stream().anyMatch(path -> known.contains(path) && !faulty.contains(path));
        // Changes are known only for modules, so any other file counts as changed.
        return newlyFaulty.stream()
                .anyMatch(path -> changed.contains(path)
                        || !ModuleUris.isModule(path)
                        || !mends
                        || (editsWorking && losesRoute()));
    }

    private static Set<String> faultyFiles(Application application) {
        return application.problems().stream()
                .map(problem -> problem.origin().path())
                .collect(Collectors.toSet());
    }

    /** Returns the paths of the modules that were edited, added or removed. */
    private Set<String> changedModules() {
        Set<ModuleSource> old = Set.copyOf(before.codebase().sources());
        Set<ModuleSource> now = Set.copyOf(after.codebase().sources());
        return Stream.concat(old.stream(), now.stream())
                .filter(source -> !old.contains(source) || !now.contains(source))
                .map(ModuleSource::path)
                .collect(Collectors.toSet());
    }

    private boolean losesRoute() {
        return after.skipped(Skipped.Kind.ROUTE).stream()
                .anyMatch(lost -> before.routes().endpoints().stream()
                        .anyMatch(served -> served.path().equals(lost.path())
                                && served.origin().path().equals(lost.origin().path())));
    }
}

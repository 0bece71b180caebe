package io.github.xqrest.application;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.syntax.ModuleSource;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells an edit that breaks something from one that mends a file, or adds one, and so only uncovers what was wrong behind it. */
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
        // Of other files than modules, we do not know whether they have changed.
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

    /** With those that were added or removed. */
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

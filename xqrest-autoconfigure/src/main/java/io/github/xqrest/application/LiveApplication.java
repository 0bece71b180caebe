package io.github.xqrest.application;

import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.resources.ModuleRoots;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds the application that is being served, and replaces it in one step on a reload. */
public final class LiveApplication {
    private static final Logger log = LoggerFactory.getLogger(LiveApplication.class);

    private final Engine engine;
    private final List<FrontEnd> frontEnds;
    private final boolean skipProblems;
    private final @Nullable ChangeDetector changes;
    private final ReentrantLock reloading = new ReentrantLock();
    private volatile Application current;
    private volatile @Nullable Application rejected;

    /**
     * Loads the application, and throws {@link LoadException} if it has problems that may not be skipped.
     *
     * @param watchFiles whether a request first reloads what has changed
     */
    public LiveApplication(Engine engine, List<FrontEnd> frontEnds, boolean skipProblems, boolean watchFiles) {
        this.engine = engine;
        this.frontEnds = List.copyOf(frontEnds);
        this.skipProblems = skipProblems;
        frontEnds.forEach(frontEnd -> frontEnd.install(engine));
        this.changes =
                watchFiles ? new ChangeDetector(engine.resources().roots().folders()) : null;
        this.current = load();
        if (!skipProblems && !current.problems().isEmpty()) {
            throw new LoadException(current);
        }
        announce(current);
    }

    public Application current() {
        return current;
    }

    /** The application for a new request. When files are watched, it reflects their latest state. */
    public Application forRequest() {
        if (changes != null) {
            reloading.lock();
            try {
                if (changes.hasChanged()) {
                    reload();
                }
            } catch (UncheckedIOException midSave) {
                log.warn("The files could not be read, so the reload is put off: {}", midSave.getMessage());
                changes.forget();
            } finally {
                reloading.unlock();
            }
        }
        return current;
    }

    public boolean watchesFiles() {
        return changes != null;
    }

    /** The result of the latest reload, if that was faulty and so is not being served. */
    public @Nullable Application rejected() {
        return rejected;
    }

    /** Returns whether the new application is now being served. */
    public boolean reload() {
        reloading.lock();
        try {
            Application loaded = load();
            boolean usable = skipProblems
                    ? !breaksWorkingFile(loaded)
                    : loaded.problems().isEmpty();
            rejected = usable ? null : loaded;
            if (usable) {
                current = loaded;
                announce(loaded);
            } else {
                log.error("The reload failed, and the last good application goes on serving. {}", loaded.report());
            }
            return usable;
        } finally {
            reloading.unlock();
        }
    }

    private boolean breaksWorkingFile(Application loaded) {
        Set<String> working = current.codebase().files().stream()
                .map(ModuleRoots.Entry::path)
                .collect(Collectors.toCollection(HashSet::new));
        current.problems().forEach(problem -> working.remove(problem.origin().path()));
        return loaded.problems().stream()
                .anyMatch(problem -> working.contains(problem.origin().path()));
    }

    private Application load() {
        // An execution of its own, because rest:init() reloads from within a request.
        return engine.withoutWork(() -> Loading.load(engine, frontEnds));
    }

    private static void announce(Application application) {
        int served = application.routes().endpoints().size();
        if (application.problems().isEmpty()) {
            log.info(
                    "Serving {} XQuery routes, loaded in {} ms",
                    served,
                    application.loadTime().toMillis());
        } else {
            log.warn("{} routes served, {} skipped. {}", served, application.skippedRoutes(), application.report());
        }
    }
}

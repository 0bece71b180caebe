package io.github.xqrest.application;

import io.github.xqrest.exchange.Services;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds the application that is being served, and replaces it in one step on a reload. */
public final class LiveApplication {
    private static final Logger log = LoggerFactory.getLogger(LiveApplication.class);

    private static final Duration PAUSE_AFTER_FAILED_RENEWAL = Duration.ofSeconds(10);

    private final Supplier<Generation> generations;
    private final boolean skipProblems;
    private final @Nullable ChangeDetector changes;
    private final ReentrantLock reloading = new ReentrantLock();
    private final List<Consumer<Application>> reloadListeners = new CopyOnWriteArrayList<>();
    private Generation generation;
    private long nextRenewal = System.nanoTime();
    private volatile Application current;
    private volatile @Nullable Application rejected;

    /** A new engine with its functions registered, and the front ends in their order. */
    public record Generation(Services services, List<FrontEnd> frontEnds) {}

    /**
     * Loads the application, and throws {@link LoadException} if it has problems that may not be skipped.
     *
     * @param watchFiles whether a request first reloads what has changed
     */
    public LiveApplication(Supplier<Generation> generations, boolean skipProblems, boolean watchFiles) {
        this.generations = generations;
        this.skipProblems = skipProblems;
        this.generation = newGeneration();
        this.changes = watchFiles
                ? new ChangeDetector(
                        generation.services.engine().resources().roots().folders())
                : null;
        this.current = load(generation);
        if (!skipProblems && !current.problems().isEmpty()) {
            throw new LoadException(current);
        }
        logLoaded(current);
    }

    public Application current() {
        return current;
    }

    /** Returns the application for a new request. If files are watched, changed files are reloaded first. */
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
        if (isLowOnNames()) {
            renew();
        }
        return current;
    }

    private boolean isLowOnNames() {
        return current.services().engine().xml().names().isLow();
    }

    /** Replaces the engine. Running requests keep the old engine, which is collected when they have ended. */
    private void renew() {
        reloading.lock();
        try {
            if (isLowOnNames() && System.nanoTime() - nextRenewal >= 0) {
                log.info("Data has filled the pool of element and attribute names, so the engine is renewed.");
                nextRenewal = System.nanoTime() + PAUSE_AFTER_FAILED_RENEWAL.toNanos();
                if (serve(newGeneration()) && !isLowOnNames()) {
                    nextRenewal = System.nanoTime();
                }
            }
        } finally {
            reloading.unlock();
        }
    }

    private Generation newGeneration() {
        Generation fresh = generations.get();
        fresh.frontEnds.forEach(frontEnd -> frontEnd.install(fresh.services.engine()));
        return fresh;
    }

    /** Registers a listener for each application that a reload puts into service. */
    public void afterReload(Consumer<Application> listener) {
        reloadListeners.add(listener);
    }

    public boolean watchesFiles() {
        return changes != null;
    }

    /** Returns the result of the latest reload if it was faulty and is not being served, or else null. */
    public @Nullable Application rejected() {
        return rejected;
    }

    /** Returns whether the new application is now being served. */
    public boolean reload() {
        reloading.lock();
        try {
            return serve(generation);
        } finally {
            reloading.unlock();
        }
    }

    private boolean serve(Generation with) {
        Application loaded = load(with);
        boolean usable = skipProblems
                ? !new ReloadDiff(current, loaded).breaksWorkingFile()
                : loaded.problems().isEmpty();
        rejected = usable ? null : loaded;
        if (usable) {
            generation = with;
            current = loaded;
            logLoaded(loaded);
            reloadListeners.forEach(listener -> listener.accept(loaded));
        } else {
            log.error("The reload failed, and the last good application goes on serving. {}", loaded.report());
        }
        return usable;
    }

    private static Application load(Generation with) {
        // Load outside the current unit of work, because rest:init() reloads from within a request.
        return with.services.engine().withoutUnitOfWork(() -> {
            Loading loading = new Loading(with.services);
            with.frontEnds.forEach(frontEnd -> frontEnd.claim(loading));
            loading.ruleTargets().offer(loading.scan().modules());
            with.frontEnds.forEach(frontEnd -> frontEnd.load(loading));
            loading.scan().reportAnnotationsOfUncompiled();
            with.frontEnds.forEach(frontEnd -> frontEnd.finish(loading));
            return loading.toApplication();
        });
    }

    private static void logLoaded(Application application) {
        if (application.problems().isEmpty()) {
            log.info(
                    "Serving {} XQuery routes, loaded in {} ms",
                    application.routes().endpoints().size(),
                    application.loadTime().toMillis());
            application.warnings().forEach(warning -> log.warn("{}", warning));
        } else {
            log.warn("{}", application.report());
        }
    }
}

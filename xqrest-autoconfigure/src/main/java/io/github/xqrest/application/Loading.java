package io.github.xqrest.application;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoppedException;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.Services;
import io.github.xqrest.routing.Route;
import io.github.xqrest.routing.RouteTable;
import io.github.xqrest.routing.Rule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.Int64Value;
import org.jspecify.annotations.Nullable;

/** One load in progress: the files, and what the front ends have made of them so far. */
public final class Loading {
    private static final Pattern PATH_ANNOTATION = Pattern.compile("%\\s*[\\w.-]+:path\\s*\\(");

    private final Codebase codebase;
    private final Dispatcher dispatcher;
    private final List<Predicate<String>> claims = new ArrayList<>();
    private final List<Route> routes = new ArrayList<>();
    private final List<Rule> rules = new ArrayList<>();
    private final List<Interceptor> interceptors = new ArrayList<>();
    private final Set<Problem> problems = new LinkedHashSet<>();
    private final Set<ModuleSource> broken = new LinkedHashSet<>();
    private int skippedRoutes;
    private @Nullable List<CompiledModule> unclaimed;

    private Loading(Codebase codebase) {
        this.codebase = codebase;
        this.dispatcher = new Dispatcher(codebase);
    }

    static Application load(Services services, List<FrontEnd> frontEnds) {
        long start = System.nanoTime();
        Loading loading = new Loading(services.engine().load());
        frontEnds.forEach(frontEnd -> frontEnd.claim(loading));
        loading.dispatcher.offer(loading.modules());
        frontEnds.forEach(frontEnd -> frontEnd.load(loading));
        RouteTable table = new RouteTable(loading.routes, loading.rules, loading::report);
        loading.interceptors.sort(Comparator.comparing(Interceptor::point).thenComparingInt(Interceptor::order));
        int declared = loading.routes.size()
                + loading.rules.stream()
                        .mapToInt(rule -> rule.endpoints().size())
                        .sum();
        int inBroken = loading.broken.stream()
                .mapToInt(source ->
                        (int) PATH_ANNOTATION.matcher(source.text()).results().count())
                .sum();
        return new Application(
                services,
                loading.codebase,
                table,
                List.copyOf(loading.interceptors),
                List.copyOf(loading.problems),
                loading.skippedRoutes + inBroken + declared - table.endpoints().size(),
                Duration.ofNanos(System.nanoTime() - start));
    }

    public Codebase codebase() {
        return codebase;
    }

    public Engine engine() {
        return codebase.engine();
    }

    public Dispatcher dispatcher() {
        return dispatcher;
    }

    public ModuleRoots.@Nullable Entry file(String path) {
        return engine().resources().roots().find(path);
    }

    /** The modules whose path matches. */
    public List<ModuleSource> sources(Predicate<String> paths) {
        return codebase.sources().stream()
                .filter(source -> paths.test(source.path()))
                .toList();
    }

    /** Keeps files out of the scan for annotations, and from being served or run by their path. */
    public void claim(Predicate<String> paths) {
        claims.add(paths);
        dispatcher.keepPrivate(paths);
    }

    /** The modules that no front end claimed and that compile. Copies of our built-in libraries are left out. */
    public List<CompiledModule> modules() {
        if (unclaimed == null) {
            unclaimed = compileAll(sources(path -> claims.stream().noneMatch(claim -> claim.test(path))).stream()
                    .filter(source -> !isCopyOfBuiltIn(source))
                    .toList());
        }
        return unclaimed;
    }

    private boolean isCopyOfBuiltIn(ModuleSource source) {
        String namespace = source.prolog().namespace();
        // A module that declares routes or guards is the application's own, whatever its namespace.
        return namespace != null
                && engine().functions().provides(namespace)
                && !source.text().matches("(?s).*(?m)^\\s*(declare\\s+)?%\\w+:(path|interceptor).*");
    }

    /** The modules that did not compile. */
    public Set<ModuleSource> brokenModules() {
        return Collections.unmodifiableSet(broken);
    }

    public List<CompiledModule> compileAll(List<ModuleSource> sources) {
        codebase.compileTogether(sources);
        return sources.stream().map(this::compile).filter(Objects::nonNull).toList();
    }

    /** Returns null after reporting why the module does not compile. */
    public @Nullable CompiledModule compile(ModuleSource source) {
        try {
            return codebase.compile(source);
        } catch (CompileException error) {
            problems.addAll(error.problems());
            broken.add(source);
            return null;
        }
    }

    /** The root element of an XML file, with line numbers. Returns null after reporting why there is none. */
    public @Nullable NodeInfo xml(String path) {
        ModuleRoots.Entry file = file(path);
        if (file == null) {
            report(new Problem(new Origin(path, 0), "The file does not exist.", "Add it to the module roots."));
            return null;
        }
        try {
            return Nodes.element(engine().resources().document(file));
        } catch (QueryException malformed) {
            int line = malformed.value() instanceof Int64Value number ? (int) number.longValue() : 0;
            report(new Problem(new Origin(path, line), malformed.description(), "Make the file well-formed."));
            return null;
        }
    }

    /** Does one step of loading. If that fails, this reports it at the origin and returns null. */
    public <T> @Nullable T attempt(Origin origin, String remedy, Supplier<T> step) {
        try {
            return step.get();
        } catch (CompileException error) {
            error.problems().forEach(problem -> report(new Problem(origin, problem.message(), remedy)));
        } catch (QueryException | IllegalArgumentException | StoppedException error) {
            report(new Problem(origin, String.valueOf(error.getMessage()), remedy));
        }
        return null;
    }

    public void report(Problem problem) {
        problems.add(problem);
    }

    public void countSkipped(int count) {
        skippedRoutes += count;
    }

    public void add(Route route) {
        routes.add(route);
    }

    public void add(Rule rule) {
        rules.add(rule);
    }

    public void add(Interceptor interceptor) {
        interceptors.add(interceptor);
    }

    /** Stands in for a guard that did not load, and refuses whatever that guard might have covered. */
    public void closePaths(List<String> paths, Origin guard) {
        add(Interceptor.of(Interceptor.Point.BEFORE_REQUEST, Integer.MIN_VALUE, paths, "(closed)", guard, exchange -> {
            throw new HttpError(503, "This resource is closed because its guard did not load.");
        }));
    }
}

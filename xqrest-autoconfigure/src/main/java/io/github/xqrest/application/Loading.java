package io.github.xqrest.application;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.limits.StoppedException;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.xml.XmlParser;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.Services;
import io.github.xqrest.routing.Route;
import io.github.xqrest.routing.RouteTable;
import io.github.xqrest.routing.Rule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** One load in progress: the files, and what the front ends have made of them so far. */
public final class Loading {
    private final long start = System.nanoTime();
    private final Services services;
    private final Codebase codebase;
    private final RuleTargets ruleTargets;
    private final ModuleScan scan;
    private final List<Route> routes = new ArrayList<>();
    private final List<Rule> rules = new ArrayList<>();
    private final List<Interceptor> interceptors = new ArrayList<>();
    private final List<Job> jobs = new ArrayList<>();
    private final Set<Problem> problems = new LinkedHashSet<>();

    private final Set<Problem> warnings = new LinkedHashSet<>();
    private final Set<Skipped> skipped = new LinkedHashSet<>();
    private final List<Route> unserved = new ArrayList<>();

    Loading(Services services) {
        this.services = services;
        this.codebase = new Codebase(services.engine());
        this.ruleTargets = new RuleTargets(codebase);
        this.scan = new ModuleScan(codebase, ruleTargets, problems, warnings);
        problems.addAll(codebase.problems());
    }

    /** Builds the application, once every front end has finished. */
    Application toApplication() {
        scan.forgetUnusedParts();
        RouteTable table = new RouteTable(routes, unserved, rules, (endpoint, problem) -> {
            report(problem);
            skip(Skipped.route(endpoint, List.of(problem)));
        });
        interceptors.sort(Comparator.comparing(Interceptor::point).thenComparingInt(Interceptor::order));
        return new Application(
                services,
                codebase,
                table,
                List.copyOf(interceptors),
                List.copyOf(jobs),
                List.copyOf(problems),
                Set.copyOf(scan.faultsInCode()),
                List.copyOf(warnings),
                List.copyOf(skipped),
                Duration.ofNanos(System.nanoTime() - start));
    }

    public Codebase codebase() {
        return codebase;
    }

    public Engine engine() {
        return codebase.engine();
    }

    public RuleTargets ruleTargets() {
        return ruleTargets;
    }

    public ModuleRoots.@Nullable Entry file(String path) {
        return engine().resources().roots().find(path);
    }

    public ModuleScan scan() {
        return scan;
    }

    /** Returns the root element of an XML file, with line numbers, or null after reporting why there is none. */
    public @Nullable NodeInfo xml(String path) {
        ModuleRoots.Entry file = file(path);
        if (file == null) {
            report(new Problem(new Origin(path, 0), "The file does not exist.", "Add it to the module roots."));
            return null;
        }
        try {
            return Nodes.element(engine().resources().document(file));
        } catch (QueryException malformed) {
            int line = XmlParser.lineOf(malformed);
            report(new Problem(new Origin(path, line), malformed.description(), "Make the file well-formed."));
            return null;
        }
    }

    /** Runs one step of loading. If the step fails, reports the failure at the origin and returns null. */
    public <T> @Nullable T attempt(Origin origin, String remedy, Supplier<T> step) {
        return attempt(origin, remedy, step, this::report);
    }

    public static <T> @Nullable T attempt(Origin origin, String remedy, Supplier<T> step, Consumer<Problem> problems) {
        try {
            return step.get();
        } catch (CompileException error) {
            error.problems().forEach(problem -> problems.accept(new Problem(origin, problem.message(), remedy)));
        } catch (QueryException | IllegalArgumentException | StoppedException error) {
            problems.accept(new Problem(origin, String.valueOf(error.getMessage()), remedy));
        }
        return null;
    }

    public void report(Problem problem) {
        problems.add(problem);
    }

    /** Records a problem that does not keep the application from starting, such as a feature that is not served. */
    public void warn(Problem warning) {
        warnings.add(warning);
    }

    /** Lists as skipped each action of a controller (a public function without parameters) that can reach a fault. */
    public void skipFaultyActions(CompiledModule controller, UnaryOperator<String> nameOfAction) {
        controller.functions().stream()
                .filter(function -> !function.isPrivate()
                        && function.parameters().isEmpty()
                        && !function.faults().isEmpty())
                .forEach(action -> skip(new Skipped(
                        Skipped.Kind.ROUTE,
                        nameOfAction.apply(action.name().getLocalPart()),
                        Set.of(),
                        action.toString(),
                        action.origin(),
                        action.faults())));
    }

    public void skip(Skipped declared) {
        skipped.add(declared);
    }

    /** Lists a route whose code did not load as skipped. Its requests get 404, so that no less specific route takes them. */
    public void skip(Route route, List<Problem> reasons) {
        skip(Skipped.route(route.endpoint(), reasons));
        unserved.add(route);
    }

    /** Returns the routes that the front ends have added so far. */
    public List<Route> routes() {
        return List.copyOf(routes);
    }

    public void add(Route route) {
        routes.add(route);
    }

    public void add(Job job) {
        jobs.add(job);
    }

    public void add(Rule rule) {
        rules.add(rule);
    }

    public void add(Interceptor interceptor) {
        interceptors.add(interceptor);
    }

    /** Replaces a guard that did not load with a guard that answers 503 on every path that the original might have covered. */
    public void closePaths(List<String> paths, Origin guard) {
        closePaths(
                paths,
                guard,
                problems.stream()
                        .filter(problem -> problem.origin().equals(guard)
                                || (guard.line() == 0 && problem.origin().path().equals(guard.path())))
                        .toList());
    }

    public void closePaths(List<String> paths, Origin guard, List<Problem> reasons) {
        add(Interceptor.of(Interceptor.Point.BEFORE_REQUEST, Integer.MIN_VALUE, paths, "(closed)", guard, exchange -> {
            throw HttpError.codeNotLoaded(503, "This resource is closed because its guard did not load.");
        }));
        (paths.isEmpty() ? List.of("") : paths)
                .forEach(path -> skip(new Skipped(Skipped.Kind.GUARD, path, Set.of(), "", guard, reasons)));
    }
}

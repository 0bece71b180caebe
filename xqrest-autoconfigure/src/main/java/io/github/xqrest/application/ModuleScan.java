package io.github.xqrest.application;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.WrittenAnnotation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tracks which modules of a load a front end has claimed, compiles modules, and reports those that cannot be used. */
public final class ModuleScan {
    private final Codebase codebase;
    private final RuleTargets ruleTargets;
    private final Set<Problem> problems;
    private final Set<Problem> warnings;
    private final List<Predicate<String>> claims = new ArrayList<>();
    private final Map<ModuleSource, Set<Problem>> broken = new LinkedHashMap<>();
    private final Set<CompiledModule> usable = new LinkedHashSet<>();
    private final Set<Problem> reachedFaults = new HashSet<>();
    private final Set<ModuleSource> examined = new HashSet<>();
    private final Set<Problem> faultsInCode = new HashSet<>();
    private @Nullable List<CompiledModule> unclaimed;

    /** Creates a scan that adds to the load's own sets of problems and warnings. */
    ModuleScan(Codebase codebase, RuleTargets ruleTargets, Set<Problem> problems, Set<Problem> warnings) {
        this.codebase = codebase;
        this.ruleTargets = ruleTargets;
        this.problems = problems;
        this.warnings = warnings;
    }

    Set<Problem> faultsInCode() {
        return faultsInCode;
    }

    /** Returns the modules whose path matches. */
    public List<ModuleSource> sources(Predicate<String> paths) {
        return codebase.sources().stream()
                .filter(source -> paths.test(source.path()))
                .toList();
    }

    /** Keeps files out of the scan for annotations, and from being served or run by their path. */
    public void claim(Predicate<String> paths) {
        claims.add(paths);
        ruleTargets.keepPrivate(paths);
    }

    /** Returns the modules that no front end has claimed and that compile. Copies of built-in libraries are left out. */
    public List<CompiledModule> modules() {
        if (unclaimed == null) {
            unclaimed = compileAll(sources(path -> !isClaimed(path)).stream()
                    .filter(source -> !isCopyOfBuiltIn(source))
                    .toList());
        }
        return unclaimed;
    }

    private boolean isClaimed(String path) {
        return claims.stream().anyMatch(claim -> claim.test(path));
    }

    /** Detects a copy of a built-in library. A module with guards or routes is the application's own, whatever its namespace. */
    private boolean isCopyOfBuiltIn(ModuleSource source) {
        String namespace = source.prolog().namespace();
        return namespace != null
                && codebase.engine().functions().provides(namespace)
                && requestAnnotations(source).findAny().isEmpty();
    }

    private static Stream<WrittenAnnotation> requestAnnotations(ModuleSource source) {
        return WrittenAnnotation.in(source).stream()
                .filter(annotation -> WrittenAnnotation.controlsRouting(annotation.namespace()));
    }

    /** Keeps a framework's own modules from being compiled. Their routes belong to the framework, and are not reported as missing. */
    public void excludeFramework(Predicate<ModuleSource> ofFramework) {
        Set<String> paths = codebase.sources().stream()
                .filter(ofFramework)
                .map(ModuleSource::path)
                .collect(Collectors.toSet());
        claim(paths::contains);
        codebase.sources().stream()
                .filter(source -> paths.contains(source.path())
                        && requestAnnotations(source)
                                .allMatch(annotation ->
                                        Provenance.isRestxqNamespace(requireNonNull(annotation.namespace()))))
                .forEach(examined::add);
    }

    /** Drops warnings and unreached faults in claimed modules that were compiled only as imports, such as a framework's libraries. */
    void forgetUnusedParts() {
        Set<String> libraries = sources(this::isClaimed).stream()
                .filter(source -> !examined.contains(source))
                .map(ModuleSource::path)
                .collect(Collectors.toSet());
        problems.removeIf(problem -> libraries.contains(problem.origin().path())
                && faultsInCode.contains(problem)
                && !reachedFaults.contains(problem));
        warnings.removeIf(warning -> libraries.contains(warning.origin().path()));
    }

    void reportAnnotationsOfUncompiled() {
        for (ModuleSource source : codebase.ignoredImports()) {
            requestAnnotations(source)
                    .filter(annotation -> Set.of("interceptor", "check").contains(annotation.name()))
                    .forEach(guard -> markBroken(
                            source,
                            new Problem(
                                    guard.origin(),
                                    "The annotation %" + guard.name()
                                            + " would have no effect here: this file is in an ignored folder.",
                                    "Move the guard out of that folder.")));
        }
        for (ModuleSource source : sources(this::isClaimed)) {
            if (!examined.contains(source)) {
                requestAnnotations(source)
                        .forEach(annotation -> refuse("%" + annotation.name(), annotation.origin(), source));
            }
        }
    }

    private void refuse(String annotation, Origin origin, ModuleSource source) {
        markBroken(
                source,
                new Problem(
                        origin,
                        "The annotation " + annotation
                                + " would have no effect here: this file belongs to another notation.",
                        "Move the function to a module of its own, or guard the path with %xqrest:interceptor there."));
    }

    private void markBroken(ModuleSource source, Problem problem) {
        problems.add(problem);
        broken.computeIfAbsent(source, key -> new LinkedHashSet<>()).add(problem);
    }

    /** Returns the annotations in modules that did not load and in declarations that could not be read, each with the reasons. */
    public Map<WrittenAnnotation, List<Problem>> unreadAnnotations() {
        Map<WrittenAnnotation, List<Problem>> unread = new LinkedHashMap<>();
        usable.forEach(module ->
                module.hiddenAnnotations().forEach((annotation, reason) -> unread.put(annotation, List.of(reason))));
        broken.forEach((source, reasons) ->
                WrittenAnnotation.in(source).forEach(annotation -> unread.put(annotation, List.copyOf(reasons))));
        return unread;
    }

    /** Compiles the modules whose path matches, and returns those that can be used. */
    public List<CompiledModule> compileAll(Predicate<String> paths) {
        return compileAll(sources(paths));
    }

    public List<CompiledModule> compileAll(List<ModuleSource> sources) {
        return compileAll(sources, function -> false);
    }

    /** @param takesRoles selects the functions of claimed modules whose {@code %xqrest:roles} the caller enforces */
    public List<CompiledModule> compileAll(List<ModuleSource> sources, Predicate<DeclaredFunction> takesRoles) {
        codebase.compileTogether(sources);
        return sources.stream()
                .map(source -> compile(source, takesRoles))
                .filter(Objects::nonNull)
                .toList();
    }

    /** Compiles a module that is usable only if all its functions are. Returns null after reporting the faults. */
    public @Nullable CompiledModule compile(ModuleSource source) {
        CompiledModule module = compile(source, function -> false);
        if (module != null) {
            module.functions().forEach(function -> function.faults().forEach(fault -> markBroken(source, fault)));
        }
        return broken.containsKey(source) ? null : module;
    }

    /** Returns null after reporting that the whole module is unusable, or that it has a guard that no front end would read. */
    private @Nullable CompiledModule compile(ModuleSource source, Predicate<DeclaredFunction> takesRoles) {
        examined.add(source);
        try {
            CompiledModule module = codebase.compile(source);
            problems.addAll(module.problems());
            faultsInCode.addAll(module.problems());
            warnings.addAll(module.warnings());
            reachedFaults.addAll(module.faults());
            module.functions().forEach(function -> reachedFaults.addAll(function.faults()));
            if (isClaimed(source.path())) {
                module.faults().forEach(fault -> markBroken(source, fault));
                // These notations find functions by name, so a function that is missing may change the meaning.
                if (module.hidesDeclarations()) {
                    module.ownFaults().forEach(fault -> markBroken(source, fault));
                }
                for (DeclaredFunction function : module.functions()) {
                    function.annotations().stream()
                            .filter(annotation -> WrittenAnnotation.controlsRouting(
                                    annotation.name().getURI()))
                            .filter(annotation ->
                                    !(annotation.is(Namespaces.XQREST, "roles") && takesRoles.test(function)))
                            .forEach(annotation -> refuse(annotation.toString(), annotation.origin(), source));
                }
            }
            if (broken.containsKey(source)) {
                return null;
            }
            usable.add(module);
            return module;
        } catch (CompileException error) {
            faultsInCode.addAll(error.problems());
            reachedFaults.addAll(error.problems());
            error.problems().forEach(problem -> markBroken(source, problem));
            return null;
        }
    }
}

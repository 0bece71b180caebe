package io.github.xqrest.engine.compile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.index.IndexUsage;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.RecoveryPlan;
import io.github.xqrest.engine.syntax.WrittenInstructions;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A snapshot of the application's XQuery and XSLT, which compiles each module on first use. A reload makes a new snapshot. */
public final class Codebase {

    private static final int CACHED_QUERIES = 2000;

    private final Engine engine;
    private final List<ModuleRoots.Entry> files;
    private final Map<URI, ModuleSource> sources = new LinkedHashMap<>();
    private final Map<URI, CompileException> failures = new ConcurrentHashMap<>();
    private final Map<ModuleSource, RecoveryPlan> recoveryPlans = new ConcurrentHashMap<>();
    private final Map<URI, CompiledModule> compiled = new ConcurrentHashMap<>();
    private final Cache<List<Object>, CompiledModule> queries =
            Caffeine.newBuilder().maximumSize(CACHED_QUERIES).build();
    private final Map<Class<?>, Object> attachments = new ConcurrentHashMap<>();
    private final Map<URI, ModuleSource> ignored = new ConcurrentHashMap<>();
    private final Queue<IndexUsage> paths = new ConcurrentLinkedQueue<>();
    private final Queue<Problem> lateWarnings = new ConcurrentLinkedQueue<>();
    private final List<Problem> problems;
    private final Imports imports;
    private final Stylesheets stylesheets;

    /** Reads the module roots as they are now. */
    public Codebase(Engine engine) {
        this.problems = engine.reloadCatalogs();
        this.engine = engine;
        this.files = engine.resources().roots().list();
        for (ModuleRoots.Entry file : files) {
            if (ModuleUris.isModule(file.path())) {
                sources.put(file.uri(), read(file));
            }
        }
        engine.resources().deployed().deploy(files);
        this.imports = new Imports(engine.functions(), sources.values(), this::source);
        this.stylesheets = new Stylesheets(this);
    }

    private ModuleSource read(ModuleRoots.Entry file) {
        try {
            return ModuleSource.read(file.uri(), file.bytes());
        } catch (CompileException unreadable) {
            ModuleSource guessed = ModuleSource.of(file.uri(), new String(file.bytes(), ISO_8859_1));
            recoveryPlans.put(guessed, RecoveryPlan.unusable(unreadable.problems()));
            return guessed;
        }
    }

    /** Returns the codebase that a function is called from. */
    public static Codebase of(Call call) {
        return requireNonNull(call.find(Codebase.class));
    }

    public static @Nullable Codebase currentIfAny() {
        return (Codebase) Evaluator.running();
    }

    /** Evaluates code of this codebase under the current deadline, or under a new deadline if the thread has none. */
    <T> T evaluate(Evaluator.Evaluation<T> evaluation) {
        return Deadline.current() == null
                ? engine.withoutUnitOfWork(() -> Evaluator.evaluate(this, evaluation))
                : Evaluator.evaluate(this, evaluation);
    }

    public Engine engine() {
        return engine;
    }

    /** Returns the problems that concern no module, such as a faulty catalog. */
    public List<Problem> problems() {
        return problems;
    }

    public List<ModuleRoots.Entry> files() {
        return files;
    }

    public Collection<ModuleSource> sources() {
        return sources.values();
    }

    /** Returns the modules in ignored folders that other modules have imported so far. */
    public Collection<ModuleSource> ignoredImports() {
        return List.copyOf(ignored.values());
    }

    void notePaths(List<IndexUsage> compiled) {
        paths.addAll(compiled);
    }

    /** Returns the paths that could use an index. A module that is part of several programs has its paths listed once for each. */
    public List<IndexUsage> paths() {
        return List.copyOf(paths);
    }

    public Stylesheets stylesheets() {
        return stylesheets;
    }

    /** Keeps what a front end worked out at load, for its functions to find later. */
    public void attach(Object state) {
        attachments.put(state.getClass(), state);
    }

    public <T> @Nullable T attached(Class<T> type) {
        return type.cast(attachments.get(type));
    }

    Imports imports() {
        return imports;
    }

    /** Returns the module at a URI, even in an ignored folder, or null. */
    public @Nullable ModuleSource source(URI uri) {
        ModuleSource known = sources.get(uri);
        ModuleRoots.Entry file = known == null ? engine.resources().roots().find(uri) : null;
        if (file == null) {
            return known;
        }
        if (sources.containsKey(file.uri())) {
            return sources.get(file.uri());
        }
        return ignored.computeIfAbsent(file.uri(), key -> read(file));
    }

    /** Whether the source is one of the application's files, and not text that was handed to the compiler. */
    boolean isFile(ModuleSource source) {
        return source.equals(sources.get(source.uri())) || source.equals(ignored.get(source.uri()));
    }

    Map<ModuleSource, RecoveryPlan> recoveryPlans() {
        return recoveryPlans;
    }

    /**
     * Compiles libraries together as far as their namespaces allow, so that what they share is compiled once. Faults
     * show later, when {@link #compile} is asked for the module.
     */
    public void compileTogether(Collection<ModuleSource> modules) {
        Map<Map<String, Set<URI>>, List<ModuleSource>> batches = new IdentityHashMap<>();
        for (ModuleSource library : modules) {
            if (library.isLibrary()) {
                Map<String, Set<URI>> closure = imports.closure(library);
                Map<String, Set<URI>> batch = batches.keySet().stream()
                        .filter(other -> agree(closure, other))
                        .findFirst()
                        .orElseGet(HashMap::new);
                batch.putAll(closure);
                batches.computeIfAbsent(batch, key -> new ArrayList<>()).add(library);
            }
        }
        for (List<ModuleSource> batch : batches.values()) {
            try {
                Map<URI, CompiledModule> program = Compilation.compile(this, importing(batch));
                batch.forEach(library -> compiled.computeIfAbsent(library.uri(), program::get));
            } catch (CompileException oneIsFaulty) {
                continue;
            }
        }
    }

    private static boolean agree(Map<String, Set<URI>> closure, Map<String, Set<URI>> batch) {
        return closure.entrySet().stream()
                .allMatch(entry ->
                        batch.getOrDefault(entry.getKey(), entry.getValue()).equals(entry.getValue()));
    }

    /** Compiles a library whose functions another program will call, perhaps with function items that have effects. */
    public CompiledModule compileForOthers(ModuleSource library) {
        CompiledModule usual = compile(library);
        return library.isLibrary()
                ? requireNonNull(queries.get(
                        List.of(library.uri()),
                        key -> requireNonNull(Compilation.compile(
                                        this, importing(List.of(library)).opened())
                                .get(library.uri()))))
                : usual;
    }

    private Program importing(List<ModuleSource> libraries) {
        Map<String, String> locations = libraries.stream()
                .collect(Collectors.groupingBy(
                        library -> requireNonNull(library.prolog().namespace()),
                        LinkedHashMap::new,
                        Collectors.mapping(
                                library -> ModuleSource.literal(library.uri().toString()), joining(", "))));
        String main = locations.entrySet().stream()
                .map(entry ->
                        "import module " + ModuleSource.literal(entry.getKey()) + " at " + entry.getValue() + ";\n")
                .collect(joining("", "", "()"));
        return Program.of(ModuleSource.of(ModuleUris.GENERATED, main));
    }

    /** Compiles a module, and caches the result or the failure. Throws only if no part of the module can be used. */
    public CompiledModule compile(ModuleSource source) {
        CompileException failure = failures.get(source.uri());
        if (failure != null) {
            throw failure;
        }
        try {
            return compiled.computeIfAbsent(source.uri(), uri -> {
                Program program = source.isLibrary() ? importing(List.of(source)) : Program.of(source);
                CompiledModule module = Compilation.compile(this, program).get(uri);
                if (module == null) {
                    throw new CompileException(
                            requireNonNull(recoveryPlans.get(source)).fatal());
                }
                return module;
            });
        } catch (CompileException error) {
            CompileException placed = new CompileException(error.problems().stream()
                    .map(problem -> problem.origin().path().equals(ModuleUris.GENERATED.toString())
                            ? new Problem(
                                    new Origin(source.path(), 0), problem.message(), problem.remedy(), problem.code())
                            : problem)
                    .toList());
            failures.put(source.uri(), placed);
            throw placed;
        }
    }

    /** Compiles a main module, and marks its literal processing instructions. Throws if the module has or reaches a fault. */
    public CompiledModule compileMarked(ModuleSource source, WrittenInstructions.Marker marker) {
        return compileOrThrow(new Program(source, marker, null, false, false), source);
    }

    /** Compiles the install script of an eXist package. Throws if the script reaches a fault. */
    public CompiledModule compileInstallScript(ModuleSource script) {
        CompiledModule module = requireNonNull(Compilation.compile(this, new Program(script, null, null, false, true))
                .get(script.uri()));
        if (!module.faults().isEmpty()) {
            throw new CompileException(module.faults());
        }
        return module;
    }

    /** Adds a warning to the report of this load, for something that has shown only after it. */
    public void warn(Problem warning) {
        lateWarnings.add(warning);
    }

    public List<Problem> lateWarnings() {
        return List.copyOf(lateWarnings);
    }

    private CompiledModule compileOrThrow(Program program, ModuleSource source) {
        CompiledModule module =
                requireNonNull(Compilation.compile(this, program).get(source.uri()));
        List<Problem> faults = Stream.of(module.ownFaults(), module.faults())
                .flatMap(List::stream)
                .distinct()
                .toList();
        if (!faults.isEmpty()) {
            throw new CompileException(faults);
        }
        return module;
    }

    /** Compiles a main module that is not a file of its own, such as an expression in a view. The result is cached. */
    public CompiledModule query(String text, URI base) {
        return requireNonNull(queries.get(List.of(text, base), key -> {
            // The query gets a URI of its own, so that it can import the library in whose name it runs.
            String plain = base.toString().replaceFirst("[?#].*", "");
            ModuleSource there = sources.get(URI.create(plain));
            ModuleSource source = ModuleSource.of(
                    there != null && there.isLibrary() ? URI.create(plain + ModuleSource.QUERY_OF_LIBRARY) : base,
                    text);
            return compileOrThrow(Program.of(source).opened(), source);
        }));
    }

    /** Throws if a library that is not a file of the application does not compile. */
    public void check(ModuleSource library) {
        String main = "import module "
                + ModuleSource.literal(requireNonNull(library.prolog().namespace())) + "; ()";
        compileOrThrow(new Program(ModuleSource.of(ModuleUris.GENERATED, main), null, library, false, false), library);
    }
}

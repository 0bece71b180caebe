package io.github.xqrest.engine.compile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.Prolog;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriUtils;

/** Finds the modules that an import names: by relative path, by path from the root, or by namespace alone. */
final class Imports {
    /** Bundled modules that are samples, which an application is meant to edit; its own copy wins. */
    private static final Set<String> REPLACEABLE = Set.of("helper.xqy");

    private static final Pattern IN_EXIST = Pattern.compile("(?:xmldb:(?:exist:)?|xqrest:).*?(/db/.*)");

    private final Codebase codebase;
    private final Map<String, List<ModuleSource>> byNamespace;

    Imports(Codebase codebase, Collection<ModuleSource> sources) {
        this.codebase = codebase;
        this.byNamespace = sources.stream()
                .filter(ModuleSource::isLibrary)
                .collect(Collectors.groupingBy(
                        source -> requireNonNull(source.prolog().namespace())));
    }

    /** Returns nothing for a namespace whose functions are built in. */
    List<ModuleSource> resolve(ModuleSource importer, String namespace, List<String> locations) {
        FunctionRegistry provided = codebase.engine().functions();
        ModuleSource bundled = provided.bundledModule(namespace);
        boolean builtIn = provided.provides(namespace);
        boolean replaceable = REPLACEABLE.contains(namespace) || isOfVendor(namespace);
        List<ModuleSource> found = new ArrayList<>();
        for (String location : locations) {
            ModuleSource source = at(Resources.resolve(location, importer.uri().toString()), namespace);
            // Applications carry copies of the frameworks that we stand in for; those are passed over.
            if (source != null && (!builtIn || replaceable || importer.uri().equals(ModuleUris.GENERATED))) {
                if (!namespace.equals(source.prolog().namespace())) {
                    throw failure(
                            importer,
                            namespace,
                            source.path() + " is not a library module with the namespace " + namespace + ".",
                            "Make the import and the module agree.");
                }
                found.add(source);
            } else if (!builtIn) {
                throw failure(
                        importer,
                        namespace,
                        "The imported module " + ModuleUris.pathOf(location) + " is not in the module roots.",
                        "Add the file, or correct the location.");
            }
        }
        if (found.isEmpty() && (!builtIn || replaceable)) {
            found.addAll(byNamespace.getOrDefault(namespace, List.of()));
        }
        if (found.isEmpty() && !builtIn) {
            throw failure(
                    importer,
                    namespace,
                    "No module has the namespace " + namespace + ".",
                    "Add the module to the module roots.");
        }
        return found.isEmpty() && bundled != null ? List.of(bundled) : found;
    }

    /** An application may have brought its own version of such a module from before xqrest had one. */
    private static boolean isOfVendor(String namespace) {
        return Namespaces.PREDECLARED.containsValue(namespace) && !Namespaces.OWN.containsValue(namespace);
    }

    /**
     * eXist code names a module by its place in the database, such as {@code xmldb:exist:///db/apps/shop/lib/a.xqm}. The
     * roots hold some part of that tree, so it means the file of that namespace whose path ends most like it.
     */
    private @Nullable ModuleSource at(URI location, String namespace) {
        ModuleSource exact = codebase.source(location);
        Matcher inDatabase = IN_EXIST.matcher(UriUtils.decode(location.toString(), UTF_8));
        if (exact != null || !inDatabase.matches()) {
            return exact;
        }
        for (String tail = inDatabase.group(1); !tail.isEmpty(); tail = tail.replaceFirst("^/[^/]*", "")) {
            for (ModuleSource candidate : byNamespace.getOrDefault(namespace, List.of())) {
                if (candidate.path().endsWith(tail)) {
                    return candidate;
                }
            }
        }
        return null;
    }

    private static CompileException failure(ModuleSource importer, String namespace, String message, String remedy) {
        Origin origin = importer.origin(importer.prolog().imports().stream()
                .filter(declared -> declared.namespace().equals(namespace))
                .mapToInt(Prolog.Import::offset)
                .findFirst()
                .orElse(0));
        Unsupported feature = Unsupported.behind(namespace);
        return new CompileException(List.of(
                feature != null ? feature.at(origin, namespace) : new Problem(origin, message, remedy, "XQST0059")));
    }

    /** The files of each namespace that a library brings into a program, itself included. */
    Map<String, Set<URI>> closure(ModuleSource library) {
        Map<String, Set<URI>> closure = new HashMap<>();
        Deque<ModuleSource> pending = new ArrayDeque<>(List.of(library));
        while (!pending.isEmpty()) {
            ModuleSource source = pending.pop();
            if (closure.computeIfAbsent(requireNonNull(source.prolog().namespace()), namespace -> new HashSet<>())
                    .add(source.uri())) {
                source.prolog()
                        .imports()
                        .forEach(imported ->
                                pending.addAll(resolve(source, imported.namespace(), imported.locations())));
            }
        }
        return closure;
    }
}

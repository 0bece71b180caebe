package io.github.xqrest.engine.compile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.Prolog;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import net.sf.saxon.om.StructuredQName;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriUtils;

/** Finds the modules that an import names: by relative path, by path from the root, or by namespace alone. */
final class Imports {
    static final String FUNCTX = "http://www.functx.com";
    static final String ADD_FUNCTX =
            "xqrest does not ship it: put its file anywhere in the module roots, whatever location the import names.";

    /** Bundled modules that are samples, which an application is meant to edit; its own copy wins. */
    private static final Set<String> REPLACEABLE = Set.of("helper.xqy");

    private static final Pattern IN_EXIST = Pattern.compile("(?:xmldb:(?:exist:)?|xqrest:).*?(/db/.*)");

    private final FunctionRegistry provided;
    private final Function<URI, @Nullable ModuleSource> sourceAt;
    private final Map<String, List<ModuleSource>> byNamespace;

    Imports(
            FunctionRegistry provided,
            Collection<ModuleSource> sources,
            Function<URI, @Nullable ModuleSource> sourceAt) {
        this.provided = provided;
        this.sourceAt = sourceAt;
        this.byNamespace = sources.stream()
                .filter(ModuleSource::isLibrary)
                .collect(Collectors.groupingBy(
                        source -> requireNonNull(source.prolog().namespace())));
    }

    /** The result of an import. An import of a namespace whose functions are built in yields no module, and does not fail. */
    record Resolution(
            List<ModuleSource> modules,
            @Nullable Problem failure,
            @Nullable Problem warning) {}

    Resolution resolve(ModuleSource importer, Prolog.Import declared) {
        String namespace = declared.namespace();
        if (byNamespace.getOrDefault(namespace, List.of()).stream()
                        .allMatch(copy -> copy.path().contains("/_framework/"))
                && Unsupported.featureOf(namespace, "") == Unsupported.DOMAINS) {
            // The framework's copy would compile into thousands of faults that say the same.
            return failed(importer, declared, "", "");
        }
        boolean builtIn = provided.provides(namespace);
        boolean replaceable = REPLACEABLE.contains(namespace) || isOfVendor(namespace);
        List<ModuleSource> candidates = candidates(namespace, importer);
        List<ModuleSource> found = new ArrayList<>();
        Problem warning = null;
        for (String location : declared.locations()) {
            ModuleSource source = at(location, importer, namespace);
            // Applications carry copies of the frameworks that xqrest replaces. Such a copy is ignored.
            if (source != null && (!builtIn || replaceable || importer.uri().equals(ModuleUris.GENERATED))) {
                if (!namespace.equals(source.prolog().namespace())) {
                    return failed(
                            importer,
                            declared,
                            source.path() + " is not a library module with the namespace " + namespace + ".",
                            "Make the import and the module agree.");
                }
                found.add(source);
            } else if (!builtIn) {
                String missing = "The imported module " + shown(location, importer) + " is not in the module roots.";
                if (candidates.size() != 1) {
                    return failed(importer, declared, missing, "Add the file, or correct the location.");
                }
                found.addAll(candidates);
                warning = namespace.equals(FUNCTX)
                        ? null
                        : new Problem(
                                importer.origin(declared.offset()),
                                missing + " " + candidates.get(0).path()
                                        + " is the only one with its namespace, and takes its place.",
                                "Correct the location.");
            }
        }
        if (found.isEmpty() && (!builtIn || replaceable)) {
            found.addAll(candidates);
        }
        if (found.isEmpty() && !builtIn) {
            return failed(
                    importer,
                    declared,
                    "No module has the namespace " + namespace + ".",
                    "Add the module to the module roots.");
        }
        ModuleSource bundled = provided.bundledModule(namespace);
        return new Resolution(
                found.isEmpty() && bundled != null
                        ? List.of(bundled)
                        : found.stream().distinct().toList(),
                null,
                warning);
    }

    private static String shown(String location, ModuleSource importer) {
        try {
            return ModuleUris.pathOf(
                    Resources.resolve(location, importer.uri().toString()).toString());
        } catch (QueryException noUri) {
            return location;
        }
    }

    /** Returns the modules of a namespace. Of the copies of one file, or the editions of FunctX, only the nearest to the importer counts. */
    private List<ModuleSource> candidates(String namespace, ModuleSource importer) {
        Map<String, ModuleSource> different = new LinkedHashMap<>();
        Comparator<ModuleSource> nearness = Comparator.comparingInt(
                module -> Arrays.mismatch(module.path().toCharArray(), (importer.path() + "/").toCharArray()));
        for (ModuleSource module : byNamespace.getOrDefault(namespace, List.of())) {
            different.merge(namespace.equals(FUNCTX) ? "" : module.text(), module, BinaryOperator.maxBy(nearness));
        }
        return List.copyOf(different.values());
    }

    /** Finds a library whose text declares the function. */
    Optional<ModuleSource> declaring(StructuredQName function) {
        Pattern declaration =
                Pattern.compile("function\\s+[\\w.-]+:" + Pattern.quote(function.getLocalPart()) + "\\s*\\(");
        return provided.provides(function.getURI())
                ? Optional.empty()
                : byNamespace.getOrDefault(function.getURI(), List.of()).stream()
                        .filter(module ->
                                declaration.matcher(module.withoutComments()).find())
                        .findFirst();
    }

    /** An application may have its own version of a vendor's module, from before xqrest had that module. */
    private static boolean isOfVendor(String namespace) {
        return (Namespaces.PREDECLARED.containsValue(namespace) || namespace.startsWith(Namespaces.exist("")))
                && !Namespaces.OWN.containsValue(namespace);
    }

    /**
     * eXist code names a module by its place in the database, such as {@code xmldb:exist:///db/apps/shop/lib/a.xqm}. The roots hold only
     * part of that tree, so such a location means the file of the namespace whose path has the longest matching suffix.
     */
    private @Nullable ModuleSource at(String written, ModuleSource importer, String namespace) {
        URI location;
        try {
            location = Resources.resolve(written, importer.uri().toString());
        } catch (QueryException noUri) {
            return null;
        }
        ModuleSource exact = sourceAt.apply(location);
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

    private static Resolution failed(ModuleSource importer, Prolog.Import declared, String message, String remedy) {
        Origin origin = importer.origin(declared.offset());
        Unsupported feature = Unsupported.featureOf(declared.namespace(), "");
        Problem failure = declared.namespace().equals(FUNCTX)
                ? new Problem(origin, "The FunctX library is not in the module roots.", ADD_FUNCTX)
                : feature != null ? feature.at(origin, declared.namespace()) : new Problem(origin, message, remedy);
        return new Resolution(List.of(), failure.withCode("XQST0059"), null);
    }

    /** Returns the files that a library brings into a program, by namespace. The library itself is included. */
    Map<String, Set<URI>> closure(ModuleSource library) {
        Map<String, Set<URI>> closure = new HashMap<>();
        Deque<ModuleSource> pending = new ArrayDeque<>(List.of(library));
        while (!pending.isEmpty()) {
            ModuleSource source = pending.pop();
            if (closure.computeIfAbsent(requireNonNull(source.prolog().namespace()), namespace -> new HashSet<>())
                    .add(source.uri())) {
                source.prolog().imports().forEach(imported -> {
                    Resolution resolution = resolve(source, imported);
                    pending.addAll(resolution.modules);
                    if (resolution.failure != null) {
                        closure.putIfAbsent(imported.namespace(), new HashSet<>());
                    }
                });
            }
        }
        return closure;
    }
}

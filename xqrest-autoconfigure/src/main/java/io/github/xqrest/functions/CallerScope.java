package io.github.xqrest.functions;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.Prolog;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/**
 * The prefixes, imports and variables that are in scope where a function such as {@code util:eval} is called. For a function declared
 * {@code InCallersScope}, the parser packs into one argument the caller's URI, each variable's name and value, and the argument itself.
 */
public final class CallerScope {
    private final Call call;
    private final List<GroundedValue> packed;
    private final String callerUri;

    public CallerScope(Call call, int index) {
        this.call = call;
        this.packed = call.unpacked(index);
        this.callerUri = packed.size() > 1 ? Values.joined(packed.get(0)) : call.baseUri();
    }

    /** Returns the argument as the caller wrote it, without the packed scope. */
    public GroundedValue argument() {
        return packed.get(packed.size() - 1);
    }

    /** Evaluates a main module in this scope, once for each context item. */
    public GroundedValue evaluate(
            QuerySource source, Map<String, GroundedValue> given, List<? extends @Nullable Item> contexts) {
        String text = source.text();
        URI base = source.base();
        Map<String, GroundedValue> variables = new HashMap<>(given);
        for (int at = 1; at + 2 < packed.size(); at += 2) {
            variables.putIfAbsent(Values.joined(packed.get(at)), packed.get(at + 1));
        }
        ModuleSource caller = Codebase.of(call).source(URI.create(callerUri));
        addGlobals(text, caller != null && caller.isLibrary(), variables);
        CompiledModule query = CompileException.raising(() -> Codebase.of(call)
                .query(withCallerProlog(ModuleSource.of(base, text), caller, variables.keySet()), base));
        List<Item> results = new ArrayList<>();
        contexts.forEach(context -> results.addAll(Values.items(query.run(variables, context))));
        return Values.sequence(results);
    }

    /**
     * Adds the caller's global variables that the query mentions and cannot get by importing the caller: any variable of a main module,
     * and the variables of a library that MarkLogic's dialect names without a prefix.
     */
    private void addGlobals(String text, boolean ofLibrary, Map<String, GroundedValue> variables) {
        String prefix = ofLibrary ? "" : "([\\w.-]+:)?";
        call.globalVariables(
                        callerUri,
                        name -> (!ofLibrary || call.isLenient())
                                && !variables.containsKey(ofLibrary ? name.getLocalPart() : name.getClarkName())
                                && Pattern.compile("\\$\\s*" + prefix + Pattern.quote(name.getLocalPart())
                                                + "(?![\\w.-]|:\\w)")
                                        .matcher(text)
                                        .find())
                .forEach((name, value) -> variables.put(ofLibrary ? name.getLocalPart() : name.getClarkName(), value));
    }

    /** Adds the declarations that the query lacks. No line is added, so errors keep their line numbers. */
    private static String withCallerProlog(ModuleSource query, @Nullable ModuleSource caller, Set<String> variables) {
        Prolog own = query.prolog();
        StringBuilder head = new StringBuilder();
        if (caller != null) {
            new TreeMap<>(caller.prolog().prefixes()).forEach((prefix, namespace) -> {
                if (!own.prefixes().containsKey(prefix) && query.text().contains(prefix + ":")) {
                    head.append(declaration(prefix, namespace, caller, query));
                }
            });
            new TreeMap<>(caller.prolog().defaults()).forEach((kind, namespace) -> {
                if (!own.defaults().containsKey(kind)) {
                    head.append("declare default " + kind + " namespace " + ModuleSource.literal(namespace) + "; ");
                }
            });
        }
        String text = query.declaring(variables);
        return text.substring(0, own.start()) + head + text.substring(own.start());
    }

    private static String declaration(String prefix, String namespace, ModuleSource caller, ModuleSource query) {
        Prolog own = query.prolog();
        boolean moved = !query.uri().equals(caller.uri());
        String binding = "namespace " + prefix + " = " + ModuleSource.literal(namespace);
        List<String> locations = namespace.equals(caller.prolog().namespace())
                ? List.of(caller.uri().toString())
                : caller.prolog().imports().stream()
                        .filter(imported -> imported.namespace().equals(namespace))
                        .map(Prolog.Import::locations)
                        .findFirst()
                        .orElse(null);
        if (locations == null
                || own.imports().stream()
                        .anyMatch(imported -> imported.namespace().equals(namespace))) {
            return "declare " + binding + "; ";
        }
        String base = caller.uri().toString();
        return "import module " + binding + (locations.isEmpty() ? "" : " at ")
                + locations.stream()
                        .map(location ->
                                moved ? Resources.resolve(location, base).toString() : location)
                        .map(ModuleSource::literal)
                        .collect(joining(", "))
                + "; ";
    }
}

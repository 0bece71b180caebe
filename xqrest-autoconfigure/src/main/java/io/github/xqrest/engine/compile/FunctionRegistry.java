package io.github.xqrest.engine.compile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.effects.KnownFunctions;
import io.github.xqrest.engine.syntax.ModuleSource;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.Configuration;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.lib.ExtensionFunctionDefinition;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.Resource;

/** The functions and modules that xqrest and the application's beans provide. The registry must be filled before the first load. */
public final class FunctionRegistry implements KnownFunctions {
    private final Configuration configuration;
    private final Types types;
    private final Set<String> libraries = new HashSet<>();
    private final Map<StructuredQName, Library.Kind> kinds = new HashMap<>();
    private final Map<StructuredQName, List<SequenceType>> parameters = new HashMap<>();
    private final Set<StructuredQName> returningFunctions =
            new HashSet<>(Set.of(NamespaceUri.FN.qName("function-lookup"), NamespaceUri.FN.qName("transform")));
    private final Set<StructuredQName> ofApplication = new HashSet<>();
    private final Set<StructuredQName> unobserved = new HashSet<>();
    private final Map<String, Map<String, SpecialForm>> forms = new HashMap<>();
    private final Map<String, ModuleSource> bundled = new HashMap<>();
    private final List<Library> shipped = new ArrayList<>();

    FunctionRegistry(Configuration configuration, Types types) {
        this.configuration = configuration;
        this.types = types;
        libraries.addAll(Namespaces.OWN.values());
        libraries.add(Namespaces.FN);
    }

    /** Adds functions that ship with xqrest. */
    public void register(Library library) {
        libraries.add(library.namespace());
        shipped.add(library);
        library.definitions().stream()
                .filter(definition ->
                        !ofApplication.contains(new StructuredQName("", library.namespace(), definition.name())))
                .forEach(definition -> register(library, definition));
    }

    /** Adds functions of the application. Each wins over a vendor's function of the same name, which xqrest may have gained later. */
    public void supply(Library library) {
        libraries.add(library.namespace());
        for (Library.Definition definition : library.definitions()) {
            claim(new StructuredQName("", library.namespace(), definition.name()));
            register(library, definition);
        }
    }

    private void claim(StructuredQName name) {
        if (ofApplication.add(name) && !name.getURI().startsWith(Namespaces.XQREST)) {
            kinds.remove(name);
            forms.getOrDefault(name.getLocalPart(), new HashMap<>(0)).remove(name.getURI());
            returningFunctions.remove(name);
        }
    }

    private void register(Library library, Library.Definition definition) {
        JavaFunction function = new JavaFunction(library, definition, types::parse);
        register(function, definition.kind());
        SpecialForm form = function.form();
        if (form != null) {
            forms.computeIfAbsent(definition.name(), name -> new HashMap<>(2)).put(library.namespace(), form);
        }
        if (definition.effectful() && !library.returnsOnlyData() && mayReturnFunctions(function)) {
            returningFunctions.add(function.getFunctionQName());
        }
    }

    public void supply(ExtensionFunctionDefinition function) {
        claim(function.getFunctionQName());
        libraries.add(function.getFunctionQName().getURI());
        register(function, function.hasSideEffects() ? Library.Kind.JAVA : Library.Kind.PURE);
        if (function.hasSideEffects()) {
            unobserved.add(function.getFunctionQName());
        }
    }

    private static boolean mayReturnFunctions(JavaFunction function) {
        SequenceType result = function.getResultType(function.getArgumentTypes());
        return result.getCardinality() != StaticProperty.EMPTY
                && result.getPrimaryType().getUType().overlaps(UType.FUNCTION);
    }

    private void register(ExtensionFunctionDefinition function, Library.Kind kind) {
        if (kinds.put(function.getFunctionQName(), kind) != null) {
            throw new IllegalArgumentException("Two XQuery functions are named "
                    + function.getFunctionQName().getEQName());
        }
        parameters.put(function.getFunctionQName(), List.of(function.getArgumentTypes()));
        configuration.registerExtensionFunction(function);
    }

    /** Adds a library module that ships with xqrest. It stands in for any module of the same namespace. */
    public void bundle(Resource module) {
        try {
            ModuleSource source = ModuleSource.of(
                    URI.create("xqrest-bundled:/" + module.getFilename()), module.getContentAsString(UTF_8));
            bundled.put(requireNonNull(source.prolog().namespace()), source);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    @Override
    public boolean isEffect(StructuredQName function) {
        // A stylesheet may call any of our functions.
        return kinds.getOrDefault(function, Library.Kind.PURE) != Library.Kind.PURE
                || (function.hasURI(NamespaceUri.FN) && function.getLocalPart().equals("transform"));
    }

    @Override
    public boolean returnsFunctions(StructuredQName function) {
        return returningFunctions.contains(function);
    }

    /** Returns a view in which the functions that only read count as pure. */
    KnownFunctions withoutReads() {
        return new KnownFunctions() {
            @Override
            public boolean isEffect(StructuredQName function) {
                return kinds.containsKey(function) ? kindOf(function).acts() : FunctionRegistry.this.isEffect(function);
            }

            @Override
            public boolean returnsFunctions(StructuredQName function) {
                return FunctionRegistry.this.returnsFunctions(function);
            }
        };
    }

    Map<String, SpecialForm> formsNamed(String localName) {
        return forms.getOrDefault(localName, Map.of());
    }

    boolean detaches(StructuredQName function) {
        return formsNamed(function.getLocalPart()).get(function.getURI()) instanceof SpecialForm.Detaches;
    }

    List<SequenceType> parametersOf(StructuredQName function) {
        return parameters.getOrDefault(function, List.of());
    }

    Library.Kind kindOf(StructuredQName function) {
        return kinds.getOrDefault(function, Library.Kind.PURE);
    }

    /** Whether the function has side effects and is written to Saxon's own API, so that xqrest cannot see its calls. */
    boolean isUnobserved(StructuredQName function) {
        return unobserved.contains(function);
    }

    /** The function reference is generated from these libraries and from {@link #bundledModules}. */
    public List<Library> shippedLibraries() {
        return List.copyOf(shipped);
    }

    public List<ModuleSource> bundledModules() {
        return List.copyOf(bundled.values());
    }

    /** Whether xqrest itself provides the functions of a namespace. */
    public boolean provides(String namespace) {
        return libraries.contains(namespace) || bundled.containsKey(namespace);
    }

    @Nullable
    ModuleSource bundledModule(String namespace) {
        return bundled.get(namespace);
    }
}

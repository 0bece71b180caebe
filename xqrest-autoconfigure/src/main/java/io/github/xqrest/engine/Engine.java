package io.github.xqrest.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.xml.transform.stream.StreamResult;
import net.sf.saxon.Configuration;
import net.sf.saxon.expr.instruct.ResultDocument;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.expr.parser.RoleDiagnostic;
import net.sf.saxon.lib.ExtensionFunctionDefinition;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceResolver;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryResult;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.str.StringView;
import net.sf.saxon.sxpath.IndependentContext;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AtomicType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.StringConverter;
import net.sf.saxon.type.UnionType;
import net.sf.saxon.type.coercion.CoercionRules;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.QNameValue;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.Resource;

/** Saxon, set up once for the life of the application, so that nodes stay usable across reloads. */
public final class Engine implements AutoCloseable {
    private final Settings settings;
    private final EngineConfiguration configuration;
    private final Processor processor;
    private final Watchdog watchdog = new Watchdog();
    private final NameBudget names;
    private final XmlParser xml;
    private final Resources resources;
    private final Set<String> libraries = new HashSet<>();
    private final Map<StructuredQName, Boolean> effects = new HashMap<>();
    private final Set<StructuredQName> returningFunctions = new HashSet<>();
    private final Map<String, ModuleSource> bundled = new HashMap<>();
    private final Map<String, SequenceType> types = new ConcurrentHashMap<>();

    /**
     * @param allowed what XQuery may reach outside the roots; see {@link ResourcePolicy}
     * @param maxDepth how deeply parsed data may nest
     */
    public record Settings(
            ModuleRoots roots,
            List<String> allowed,
            Duration timeout,
            int maxDepth,
            Dialect dialect,
            @Nullable DocumentSource store) {}

    public Engine(Settings settings) {
        this.settings = settings;
        this.configuration = new EngineConfiguration(settings.dialect(), settings.maxDepth());
        this.processor = new Processor(configuration);
        this.names = new NameBudget(configuration.getNamePool());
        this.xml = new XmlParser(configuration, names, settings.maxDepth());
        this.resources = new Resources(
                settings.roots(), new ResourcePolicy(settings.roots(), settings.allowed()), xml, settings.store());
        configuration.restrictTo(resources, watchdog);
        libraries.addAll(Namespaces.PREDECLARED.values());
        libraries.add(Namespaces.FN);
        register(new ResourceFunctions(resources, xml).library());
        settings.dialect().libraries().forEach(this::register);
    }

    /** Adds functions. Call it before the first {@link #load}. */
    public void register(Library library) {
        libraries.add(library.namespace());
        for (Library.Definition definition : library.definitions()) {
            JavaFunction function = new JavaFunction(library.namespace(), definition, this::type);
            register(function, definition.effectful());
            if (function.getFunctionQName().getLocalPart().equals("function")) {
                returningFunctions.add(function.getFunctionQName());
            }
        }
    }

    public void register(ExtensionFunctionDefinition function) {
        libraries.add(function.getFunctionQName().getURI());
        register(function, function.hasSideEffects());
    }

    private void register(ExtensionFunctionDefinition function, boolean effectful) {
        if (effects.put(function.getFunctionQName(), effectful) != null) {
            throw new IllegalArgumentException("Two XQuery functions are named "
                    + function.getFunctionQName().getEQName());
        }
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

    /** Reads the module roots as they are now. */
    public Codebase load() {
        return new Codebase(this);
    }

    public Execution newExecution() {
        return new Execution(watchdog, settings.timeout());
    }

    public Configuration configuration() {
        return configuration;
    }

    public Resources resources() {
        return resources;
    }

    public XmlParser xml() {
        return xml;
    }

    public TreeBuilder tree() {
        return tree(null);
    }

    TreeBuilder tree(@Nullable String uri) {
        return new TreeBuilder(configuration, names.new Share(), uri);
    }

    /** How many executions have run out of time. */
    public long timeouts() {
        return watchdog.timeouts();
    }

    public int maxDepth() {
        return settings.maxDepth();
    }

    /** Parses a sequence type; {@code map:map} is the mutable map. */
    public SequenceType type(String sequenceType) {
        return types.computeIfAbsent(sequenceType, text -> {
            IndependentContext context = new IndependentContext(configuration);
            context.declareNamespace("map", NamespaceUri.of(Namespaces.XDMP_MAP));
            context.declareNamespace("rest", NamespaceUri.of(Namespaces.REST));
            try {
                return settings.dialect().newXPathParser(context).parseSequenceType(text, context);
            } catch (XPathException error) {
                throw QueryException.from(error);
            }
        });
    }

    /** Casts text to an atomic type, or returns null if it is not a value of that type. */
    public @Nullable AtomicValue cast(String text, ItemType type) {
        if (type == BuiltInAtomicType.STRING) {
            return Values.string(text);
        }
        if (type instanceof UnionType) {
            return cast(text, BuiltInAtomicType.DOUBLE);
        }
        if (!(type instanceof AtomicType atomic) || atomic == BuiltInAtomicType.ANY_ATOMIC) {
            return Values.untyped(text);
        }
        StringConverter converter = atomic.getStringConverter(configuration.getConversionRules());
        if (converter == null || atomic.isNamespaceSensitive()) {
            return atomic == BuiltInAtomicType.QNAME && NameChecker.isValidNCName(text)
                    ? new QNameValue("", NamespaceUri.NULL, text)
                    : null;
        }
        return converter.convertString(StringView.of(text)) instanceof AtomicValue value ? value : null;
    }

    /** Compiles a regular expression in XPath's syntax, which is not Java's. */
    public XPathRegex regex(String pattern, String flags) {
        try {
            return new XPathRegex(
                    configuration.compileRegularExpression(StringView.of(pattern), flags, "XP31", new ArrayList<>()),
                    configuration.compileRegularExpression(
                            StringView.of("(?:" + pattern + ")()"), flags, "XP31", new ArrayList<>()));
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
    }

    /** A node as XML, with no declaration and no indentation. */
    public String serialize(NodeInfo node) {
        StringWriter text = new StringWriter();
        Properties properties = new Properties();
        properties.setProperty("method", "xml");
        properties.setProperty("omit-xml-declaration", "yes");
        try {
            QueryResult.serialize(node, new StreamResult(text), properties);
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
        return text.toString();
    }

    /** Checks the value of a standard serialization parameter, and returns it as Saxon's serializer wants it. */
    public String serializationParameter(String name, String value, NamespaceResolver namespaces)
            throws XPathException {
        Properties checked = new Properties();
        ResultDocument.setSerializationProperty(
                checked, NamespaceUri.NULL, name, value, namespaces, false, configuration);
        return checked.getProperty(name, value);
    }

    Sequence[] coerce(List<? extends GroundedValue> arguments, SequenceType[] parameters) throws XPathException {
        Sequence[] coerced = new Sequence[arguments.size()];
        for (int i = 0; i < coerced.length; i++) {
            GroundedValue argument = arguments.get(i);
            int position = i;
            coerced[i] = parameters[i].matches(argument)
                    ? argument
                    : CoercionRules.forVersion(configuration, 31)
                            .coerce(
                                    argument,
                                    parameters[i],
                                    SequenceType.ANY_SEQUENCE,
                                    configuration,
                                    () -> new RoleDiagnostic(RoleDiagnostic.FUNCTION, "", position),
                                    Loc.NONE);
        }
        return coerced;
    }

    Processor processor() {
        return processor;
    }

    Watchdog watchdog() {
        return watchdog;
    }

    Dialect dialect() {
        return settings.dialect();
    }

    boolean isEffect(StructuredQName function) {
        // A stylesheet may call any of our functions.
        return effects.getOrDefault(function, false)
                || (function.hasURI(NamespaceUri.FN) && function.getLocalPart().equals("transform"));
    }

    boolean returnsFunctions(StructuredQName function) {
        return returningFunctions.contains(function);
    }

    /** Whether xqrest itself provides the functions of a namespace. */
    public boolean provides(String namespace) {
        return libraries.contains(namespace) || bundled.containsKey(namespace);
    }

    @Nullable
    ModuleSource bundledModule(String namespace) {
        return bundled.get(namespace);
    }

    @Override
    public void close() {
        watchdog.close();
    }
}

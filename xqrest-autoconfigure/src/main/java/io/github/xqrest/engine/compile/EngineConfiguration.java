package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.BoundedNumbers;
import io.github.xqrest.engine.Icu;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.language.Collations;
import io.github.xqrest.engine.language.IcuNumberer;
import io.github.xqrest.engine.language.SortLanguages;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.resources.SaxonResolvers;
import io.github.xqrest.engine.syntax.Dialect;
import io.github.xqrest.engine.xml.SmallTrees;
import io.github.xqrest.engine.xml.Xml;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import net.sf.saxon.Configuration;
import net.sf.saxon.Controller;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StaticContext;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.Optimizer;
import net.sf.saxon.expr.parser.OptimizerOptions;
import net.sf.saxon.expr.parser.TypeChecker;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.lib.ErrorReporter;
import net.sf.saxon.lib.Feature;
import net.sf.saxon.lib.Numberer;
import net.sf.saxon.lib.ParseOptions;
import net.sf.saxon.query.DynamicQueryContext;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.ErrorType;
import net.sf.saxon.type.ItemType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;

/** Saxon's configuration, with our parsers, and with every way to the outside going through the resource policy. */
final class EngineConfiguration extends Configuration {
    private static final Logger log = LoggerFactory.getLogger(EngineConfiguration.class);
    private static final ErrorReporter SILENT = error -> {};

    private static final Map<BuiltInFunctionSet, BuiltInFunctionSet> FUNCTIONS = new ConcurrentHashMap<>();

    private final TypeChecker typeChecker;
    private final Dialect dialect;
    private final int maxDepth;
    private @Nullable ParseOptions pipelineOptions;
    private @Nullable Xml xml;

    EngineConfiguration(Dialect dialect, Profile profile, int maxDepth) {
        this.typeChecker = new LenientTypeChecker(profile);
        this.dialect = dialect;
        this.maxDepth = maxDepth;
        setCollationURIResolver(new Collations(profile));
        // Otherwise the machine's locale would choose the names of months.
        setDefaultLanguage("en");
        setSerializerFactory(new Emitters(this));
        setParseOptions(getParseOptions().withModel(SmallTrees.MODEL));
    }

    void restrictTo(Resources resources, Xml xml, Watchdog watchdog, Consumer<Configuration> customizer) {
        this.xml = xml;
        setBooleanProperty(Feature.XQUERY_MULTIPLE_MODULE_IMPORTS, true);

        setConversionRules(new BoundedNumbers(getConversionRules()));

        // Errors reach the caller as exceptions.
        setErrorReporterFactory(configuration -> SILENT);

        setLogger(new net.sf.saxon.lib.Logger() {
            @Override
            public void println(String message, int severity) {
                log.info("{}", Values.oneLine(message));
            }
        });
        SaxonResolvers.install(xml, resources);

        setModuleURIResolver((namespace, base, locations) -> {
            throw new XPathException(
                    "load-xquery-module() is not available. Import the module, or use xdmp:invoke().", "FOQM0006");
        });
        getDefaultXsltCompilerInfo()
                .setCodeInjector(new DeadlineInjector(
                        watchdog,
                        LoadFileOperand.INSERTION
                                .andThen(SortLanguages::applyTo)
                                .andThen(CorrectedLet::applyToOperandsOf)));
        customizer.accept(this);
        // This comes last, because it freezes the parse options.
        pipelineOptions = super.makePipelineConfiguration().getParseOptions();
    }

    Xml xml() {
        return requireNonNull(xml);
    }

    /** Saxon would derive the same options anew for each tree that is built or written. */
    @Override
    public PipelineConfiguration makePipelineConfiguration() {
        return pipelineOptions == null
                ? super.makePipelineConfiguration()
                : new PipelineConfiguration(this, pipelineOptions);
    }

    @Override
    public XPathParser newExpressionParser(String language, boolean updating, StaticContext context)
            throws XPathException {
        if (context instanceof QueryModule module
                && module.getUserQueryContext() instanceof CompilationContext compiling
                && language.equals("XQ")) {
            return compiling.newParser(module, dialect);
        }
        return language.equals("XP")
                ? dialect.newXPathParser(context)
                : super.newExpressionParser(language, updating, context);
    }

    @Override
    public XQueryExpression makeXQueryExpression(Expression body, QueryModule module, boolean streaming)
            throws XPathException {
        if (!(module.getUserQueryContext() instanceof CompilationContext compiling)) {
            return super.makeXQueryExpression(body, module, streaming);
        }
        return new XQueryExpression(compiling.linkedBody(), module, false) {
            @Override
            public Controller newController(DynamicQueryContext arguments) throws XPathException {
                return new ScopedController(getExecutable(), arguments);
            }
        };
    }

    @Override
    public Optimizer obtainOptimizer(OptimizerOptions options) {
        return new CorrectedOptimizer(this, super.obtainOptimizer(options).getOptimizerOptions());
    }

    /** Saxon takes the items of a sequence that is always empty for no focus at all, and so refuses {@code last()} there. */
    @Override
    public ContextItemStaticInfo makeContextItemStaticInfo(ItemType type) {
        return super.makeContextItemStaticInfo(type == ErrorType.getInstance() ? AnyItemType.getInstance() : type);
    }

    /** Saxon's own numberer is right for English, and for an unknown language. */
    @Override
    public Numberer makeNumberer(@Nullable String language, String country) {
        if (language == null || language.matches("(?i)(en([-_].*)?)?")) {
            return super.makeNumberer(language, country);
        }
        try {
            Icu.require("Formatting in the language " + language);
        } catch (QueryException excluded) {
            throw QueryException.unchecked(excluded);
        }
        return requireNonNullElseGet(IcuNumberer.of(language), () -> super.makeNumberer(language, country));
    }

    @Override
    public BuiltInFunctionSet getXPathFunctionSet(int version) {
        return FUNCTIONS.computeIfAbsent(super.getXPathFunctionSet(version), StandardFunctions::new);
    }

    @Override
    public BuiltInFunctionSet getXSLTFunctionSet(int version) {
        return FUNCTIONS.computeIfAbsent(super.getXSLTFunctionSet(version), StandardFunctions::new);
    }

    @Override
    public TypeChecker getTypeChecker(boolean asXPath1) {
        return asXPath1 ? super.getTypeChecker(true) : typeChecker;
    }

    @Override
    public XMLReader getSourceParser() {
        try {
            SAXParserFactory factory = SAXParserFactory.newDefaultNSInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            XMLReader reader = factory.newSAXParser().getXMLReader();
            reader.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
            reader.setProperty("jdk.xml.maxElementDepth", maxDepth);
            reader.setEntityResolver((publicId, systemId) -> {
                throw new SAXException("External entities are not read.");
            });
            return reader;
        } catch (ParserConfigurationException | SAXException error) {
            throw new IllegalStateException(error);
        }
    }

    @Override
    public synchronized XMLReader getStyleParser() {
        return getSourceParser();
    }

    @Override
    public synchronized void reuseSourceParser(XMLReader parser) {
        // Only stylesheets parse this way, too rarely to keep a pool.
    }

    @Override
    public synchronized void reuseStyleParser(XMLReader parser) {
        reuseSourceParser(parser);
    }
}

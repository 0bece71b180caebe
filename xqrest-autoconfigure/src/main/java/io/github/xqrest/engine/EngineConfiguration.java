package io.github.xqrest.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.Reader;
import java.io.StringReader;
import java.net.URI;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Set;
import java.util.stream.Collectors;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import javax.xml.transform.Result;
import javax.xml.transform.Source;
import net.sf.saxon.Configuration;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StaticContext;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.lib.EnvironmentVariableResolver;
import net.sf.saxon.lib.ErrorReporter;
import net.sf.saxon.lib.Feature;
import net.sf.saxon.lib.OutputURIResolver;
import net.sf.saxon.lib.ResourceRequest;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;

/** Saxon's configuration, with our parsers, and with every way to the outside going through the resource policy. */
final class EngineConfiguration extends Configuration {
    private static final Logger log = LoggerFactory.getLogger(EngineConfiguration.class);
    private static final ErrorReporter SILENT = error -> {};

    private final Dialect dialect;
    private final int maxDepth;

    EngineConfiguration(Dialect dialect, int maxDepth) {
        this.dialect = dialect;
        this.maxDepth = maxDepth;
    }

    @SuppressWarnings("deprecation") // No newer hook covers every transformation.
    void restrictTo(Resources resources, Watchdog watchdog) {
        setBooleanProperty(Feature.XQUERY_MULTIPLE_MODULE_IMPORTS, true);
        setConfigurationProperty(Feature.ENVIRONMENT_VARIABLE_RESOLVER, new AllowedVariables(resources.policy()));
        // Errors reach the caller as exceptions.
        setErrorReporterFactory(configuration -> SILENT);
        setLogger(new net.sf.saxon.lib.Logger() {
            @Override
            public void println(String message, int severity) {
                log.info("{}", message);
            }
        });
        setResourceResolver(request -> resolve(resources, request));
        setUnparsedTextURIResolver((uri, encoding, configuration, fallback) -> text(resources, uri, encoding));
        setCollectionFinder((context, uri) -> new ResolvedCollection(resources, uri));
        setModuleURIResolver((namespace, base, locations) -> {
            throw new XPathException(
                    "load-xquery-module() is not available. Import the module, or use xdmp:invoke().", "FOQM0006");
        });
        getDefaultXsltCompilerInfo().setCodeInjector(new DeadlineInjector(watchdog));
        // It would write files behind the policy's back; fn:transform has a delivery format that does so too.
        setOutputURIResolver(new NoResultFiles());
    }

    @Override
    public XPathParser newExpressionParser(String language, boolean updating, StaticContext context)
            throws XPathException {
        if (context instanceof QueryModule module
                && module.getUserQueryContext() instanceof Compilation.Context compiling
                && language.equals("XQ")) {
            return compiling.parserFor(module);
        }
        return language.equals("XP")
                ? dialect.newXPathParser(context)
                : super.newExpressionParser(language, updating, context);
    }

    @Override
    public XQueryExpression makeXQueryExpression(Expression body, QueryModule module, boolean streaming)
            throws XPathException {
        return super.makeXQueryExpression(
                module.getUserQueryContext() instanceof Compilation.Context compiling ? compiling.linkedBody() : body,
                module,
                streaming);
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

    /** Never returns null, which would let Saxon open the URI itself. */
    private static Source resolve(Resources resources, ResourceRequest request) throws XPathException {
        if (ResourceRequest.DTD_NATURE.equals(request.nature)
                || ResourceRequest.EXTERNAL_ENTITY_NATURE.equals(request.nature)) {
            throw new XPathException("External entities are not read.", "FODC0002");
        }
        String reference = requireNonNullElse(request.relativeUri, request.uri);
        String base = StringUtils.hasLength(request.baseUri)
                ? request.baseUri
                : ModuleUris.uri("/").toString();
        Item found;
        try {
            found = resources.document(reference, base);
        } catch (RuntimeException error) {
            throw QueryException.raise(error);
        }
        if (found instanceof NodeInfo document) {
            return document.asActiveSource();
        }
        throw new XPathException("There is no XML document " + reference + ".", "FODC0002");
    }

    private Reader text(Resources resources, URI uri, @Nullable String encoding) throws XPathException {
        String reference = uri.toString();
        String base = ModuleUris.uri("/").toString();
        if (reference.startsWith(ResourceFunctions.AS_WRITTEN)) {
            String[] parts =
                    reference.substring(ResourceFunctions.AS_WRITTEN.length()).split(",", 2);
            reference = UriUtils.decode(parts[0], UTF_8);
            base = UriUtils.decode(parts[1], UTF_8);
        }
        byte[] bytes;
        try {
            bytes = resources.bytes(reference, base);
        } catch (RuntimeException error) {
            throw QueryException.raise(error);
        }
        if (bytes == null) {
            throw new XPathException("There is no resource " + reference + ".", "FOUT1170");
        }
        try {
            return new StringReader(ByteOrderMark.decode(
                    bytes, encoding == null || encoding.isEmpty() ? UTF_8 : Charset.forName(encoding)));
        } catch (CharacterCodingException | IllegalArgumentException error) {
            throw new XPathException(
                    "The resource " + reference + " cannot be decoded. Name its encoding.", "FOUT1190");
        }
    }

    private record AllowedVariables(ResourcePolicy policy) implements EnvironmentVariableResolver {
        @Override
        public Set<String> getAvailableEnvironmentVariables() {
            return System.getenv().keySet().stream()
                    .filter(policy::mayReadVariable)
                    .collect(Collectors.toSet());
        }

        @Override
        public @Nullable String getEnvironmentVariable(String name) {
            return policy.mayReadVariable(name) ? System.getenv(name) : null;
        }
    }

    private static final class NoResultFiles implements OutputURIResolver {
        @Override
        public OutputURIResolver newInstance() {
            return this;
        }

        @Override
        public Result resolve(String href, String base) throws XPathException {
            throw QueryException.raise(ResourcePolicy.refusal("write", href));
        }

        @Override
        public void close(Result result) {
            // Nothing was opened.
        }
    }
}

package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.ResourcePolicy;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.resources.SaxonResolvers;
import io.github.xqrest.engine.resources.StylesheetReadSet;
import io.github.xqrest.engine.syntax.StaticErrors;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.xml.transform.Source;
import net.sf.saxon.lib.ResourceRequest;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.s9api.Destination;
import net.sf.saxon.s9api.QName;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.Serializer;
import net.sf.saxon.s9api.XdmDestination;
import net.sf.saxon.s9api.XdmNode;
import net.sf.saxon.s9api.XdmValue;
import net.sf.saxon.s9api.Xslt30Transformer;
import net.sf.saxon.s9api.XsltCompiler;
import net.sf.saxon.s9api.XsltExecutable;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.ClassPathResource;

/** Compiles stylesheets, once each, and runs them under the deadline. */
public final class Stylesheets {
    private static final int CACHED = 200;
    private static final String CLASS_PATH = "classpath:/";

    private final Codebase codebase;
    private final Cache<Object, Stylesheet> cache =
            Caffeine.newBuilder().maximumSize(CACHED).build();

    Stylesheets(Codebase codebase) {
        this.codebase = codebase;
    }

    /** @param stylesheet a node, a URI, or the text of a stylesheet */
    public Stylesheet get(Item stylesheet, String base) {
        Engine engine = codebase.engine();
        if (stylesheet instanceof NodeInfo node) {
            // A document keeps its node until it changes. A constructed node is always new, so its text is the key.
            return DocumentHome.of(node) != null
                    ? cached(
                            DocumentHome.of(node) instanceof DocumentHome.Stored ? List.of(node, base) : node,
                            () -> SaxonResolvers.asModule(node, engine.xml()),
                            base)
                    : get(Values.string(engine.xml().serialize(node)), base);
        }
        String text = Values.text(stylesheet);
        if (text.stripLeading().startsWith("<")) {
            return cached(List.of(text, base), () -> engine.xml().parser().parse(text, base), base);
        }
        if (engine.resources().document(text, base) instanceof NodeInfo document) {
            return get(document, base);
        }
        throw QueryException.of("err:FODC0002", "There is no stylesheet " + text + ".");
    }

    /** Compiles a generated stylesheet, once for each key. */
    public Stylesheet generated(Object key, String base, Supplier<NodeInfo> source) {
        return cached(
                key, () -> codebase.engine().xml().tree(base).copy(source.get()).document(), base);
    }

    /** Compiles a stylesheet from the class path, with the modules that it imports. */
    public Stylesheet onClassPath(String path) {
        return cache.get(CLASS_PATH + path, key -> {
            XsltCompiler compiler = codebase.engine().processor().newXsltCompiler();
            compiler.setResourceResolver(request -> fromClassPath(request.uri));
            try {
                return new Stylesheet(compiler.compile(fromClassPath(CLASS_PATH + path)), new StylesheetReadSet());
            } catch (SaxonApiException | XPathException faulty) {
                throw new IllegalStateException(faulty);
            }
        });
    }

    private Source fromClassPath(String uri) throws XPathException {
        try {
            byte[] bytes = new ClassPathResource(uri.replaceFirst("^classpath:/*", "")).getContentAsByteArray();
            return codebase.engine()
                    .xml()
                    .parser()
                    .parseFile(bytes, uri, (part, base) -> null)
                    .document()
                    .asActiveSource();
        } catch (IOException absent) {
            throw new XPathException(absent);
        }
    }

    private Stylesheet cached(Object key, Supplier<NodeInfo> source, String base) {
        Stylesheet known = cache.getIfPresent(key);
        if (known == null || !known.read.isCurrent()) {
            // This runs outside the cache's lock, because finding an import may wait for the store.
            known = compile(source.get(), base);
            cache.put(key, known);
        }
        return known;
    }

    private Stylesheet compile(NodeInfo source, String base) {
        List<Problem> problems = new ArrayList<>();
        String path = ModuleUris.pathOf(requireNonNullElse(source.getSystemId(), base));
        XsltCompiler compiler = codebase.engine().processor().newXsltCompiler();
        compiler.setErrorReporter(error -> {
            if (!error.isWarning()) {
                problems.add(StaticErrors.problem(
                        error.getLocation(), String.valueOf(error.getErrorCode()), error.getMessage(), path));
            }
        });
        compiler.setResourceResolver(request -> SaxonResolvers.sourceOf(
                request,
                StylesheetReadSet.recorded(() -> imported(request, base)),
                codebase.engine().xml()));
        StylesheetReadSet read = new StylesheetReadSet();
        return read.collecting(() -> {
            try {
                return new Stylesheet(compiler.compile(source.asActiveSource()), read);
            } catch (SaxonApiException error) {
                throw new CompileException(
                        problems.isEmpty()
                                ? List.of(StaticErrors.problem(null, "XTSE0010", error.getMessage(), path))
                                : problems);
            }
        });
    }

    /** Looks for an import beside a stored stylesheet, and then beside the module that runs the stylesheet. */
    private @Nullable Item imported(ResourceRequest request, String callerBase) throws XPathException {
        Resources resources = codebase.engine().resources();
        Item found = SaxonResolvers.find(request, resources);
        if (found != null
                || request.relativeUri == null
                || StoreUris.within("", requireNonNullElse(request.baseUri, callerBase)) == null) {
            return found;
        }
        ResourceRequest fromCaller = request.copy();
        fromCaller.baseUri = callerBase;
        return SaxonResolvers.find(fromCaller, resources);
    }

    public final class Stylesheet {
        private static final Logger log = LoggerFactory.getLogger(Stylesheet.class);

        private final XsltExecutable executable;
        private final StylesheetReadSet read;

        private Stylesheet(XsltExecutable executable, StylesheetReadSet read) {
            this.read = read;
            this.executable = executable;
        }

        public NodeInfo transform(NodeInfo input, Map<String, ? extends GroundedValue> parameters) {
            XdmDestination result = new XdmDestination();
            run(input, parameters, transformer -> result);
            if (result.getXdmNode() == null) {
                return codebase.engine().xml().tree().document();
            }
            NodeInfo output = Provenance.derived(result.getXdmNode().getUnderlyingNode(), input);
            if (parameters.values().stream().anyMatch(Provenance::hasTainted)) {
                Provenance.markTainted(output);
            }
            return output;
        }

        /** Writes the result as XML and parses that, so that text whose escaping is disabled becomes markup. */
        public NodeInfo transformAndParse(NodeInfo input, Map<String, ? extends GroundedValue> parameters) {
            StringWriter text = new StringWriter();
            run(input, parameters, transformer -> {
                Serializer plain = transformer.newSerializer(text);
                Map.of("method", "xml", "indent", "no", "version", "1.0", "doctype-system", "", "doctype-public", "")
                        .forEach((name, value) -> plain.setOutputProperty(new QName(name), value));
                return plain;
            });
            return codebase.engine().xml().parseFragment(text.toString(), "", null);
        }

        /** Returns the result as the stylesheet's own {@code xsl:output} serializes it. */
        public String transformToText(NodeInfo input, Map<String, ? extends GroundedValue> parameters) {
            StringWriter text = new StringWriter();
            run(input, parameters, transformer -> transformer.newSerializer(text));
            return text.toString();
        }

        private void run(
                NodeInfo input,
                Map<String, ? extends GroundedValue> parameters,
                Function<Xslt30Transformer, Destination> destination) {
            codebase.evaluate(() -> {
                Xslt30Transformer transformer = executable.load30();
                transformer.setMessageHandler(
                        message -> log.info("xsl:message: {}", Values.oneLine(message.getStringValue())));
                transformer.setResultDocumentHandler(uri -> {
                    throw ResourcePolicy.refusal("write", uri);
                });
                Map<QName, XdmValue> values = new HashMap<>();
                parameters.forEach((name, value) -> values.put(QName.fromClarkName(name), XdmValue.wrap(value)));
                try {
                    XdmNode source = new XdmNode(input);
                    transformer.setStylesheetParameters(values);
                    transformer.setGlobalContextItem(source);
                    transformer.applyTemplates(source, destination.apply(transformer));
                    return source;
                } catch (SaxonApiException error) {
                    throw error.getCause() instanceof XPathException cause ? cause : new XPathException(error);
                }
            });
        }
    }
}

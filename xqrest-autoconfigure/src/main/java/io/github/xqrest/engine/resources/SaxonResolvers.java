package io.github.xqrest.engine.resources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.xml.Xml;
import java.io.StringReader;
import java.net.URI;
import java.util.Set;
import java.util.stream.Collectors;
import javax.xml.transform.Result;
import javax.xml.transform.Source;
import net.sf.saxon.Configuration;
import net.sf.saxon.lib.EnvironmentVariableResolver;
import net.sf.saxon.lib.Feature;
import net.sf.saxon.lib.OutputURIResolver;
import net.sf.saxon.lib.ResourceRequest;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;

/** Routes all of Saxon's own access to external resources through the resource policy. */
public final class SaxonResolvers {
    private SaxonResolvers() {}

    @SuppressWarnings("deprecation") // No newer hook covers every transformation.
    public static void install(Xml xml, Resources resources) {
        Configuration saxon = xml.configuration();
        saxon.setConfigurationProperty(Feature.ENVIRONMENT_VARIABLE_RESOLVER, new AllowedVariables(resources.policy()));
        saxon.setResourceResolver(
                request -> sourceOf(request, StylesheetReadSet.recorded(() -> find(request, resources)), xml));
        saxon.setUnparsedTextURIResolver((uri, encoding, configuration, fallback) ->
                new StringReader(requireNonNull(StylesheetReadSet.recorded(() -> text(resources, uri, encoding)))));
        saxon.setCollectionFinder((context, uri) -> {
            StylesheetReadSet.noteUnrepeatable();
            return new ResolvedCollection(resources, uri);
        });
        // It would write files behind the policy's back; fn:transform has a delivery format that does so too.
        saxon.setOutputURIResolver(new NoResultFiles());
    }

    public static @Nullable Item find(ResourceRequest request, Resources resources) throws XPathException {
        if (ResourceRequest.DTD_NATURE.equals(request.nature)
                || ResourceRequest.EXTERNAL_ENTITY_NATURE.equals(request.nature)) {
            throw new XPathException("External entities are not read.", "FODC0002");
        }
        String base = StringUtils.hasLength(request.baseUri)
                ? request.baseUri
                : ModuleUris.uri("/").toString();
        try {
            return resources.document(requireNonNullElse(request.relativeUri, request.uri), base);
        } catch (RuntimeException error) {
            throw forStylesheet(error);
        }
    }

    /** Never returns null, which would let Saxon open the URI itself. */
    public static Source sourceOf(ResourceRequest request, @Nullable Item found, Xml xml) throws XPathException {
        if (found instanceof NodeInfo document) {
            return (ResourceRequest.XSLT_NATURE.equals(request.nature) ? asModule(document, xml) : document)
                    .asActiveSource();
        }
        throw new XPathException(
                "There is no XML document " + requireNonNullElse(request.relativeUri, request.uri) + ".", "FODC0002");
    }

    /** Returns a stylesheet as a document with an absolute URI, which a stored stylesheet lacks. */
    public static NodeInfo asModule(NodeInfo stylesheet, Xml xml) {
        return Nodes.isDocument(stylesheet) && !(DocumentHome.of(stylesheet) instanceof DocumentHome.Stored)
                ? stylesheet
                : xml.parser().parse(xml.serialize(stylesheet), StoreUris.baseOf(stylesheet));
    }

    private static String text(Resources resources, URI uri, @Nullable String encoding) throws XPathException {
        String reference = uri.toString();
        String base = ModuleUris.uri("/").toString();
        boolean fromQuery = reference.startsWith(ResourceFunctions.AS_WRITTEN);
        if (fromQuery) {
            String[] parts =
                    reference.substring(ResourceFunctions.AS_WRITTEN.length()).split(",", 2);
            reference = UriUtils.decode(parts[0], UTF_8);
            base = UriUtils.decode(parts[1], UTF_8);
        }
        String text;
        try {
            text = resources.text(reference, base, encoding);
        } catch (RuntimeException error) {
            throw fromQuery ? QueryException.raise(error) : forStylesheet(error);
        }
        if (text == null) {
            throw new XPathException("There is no resource " + reference + ".", "FOUT1170");
        }
        return text;
    }

    /** Converts a failure for Saxon. Its {@code doc-available} turns any XPathException into false, so an outage is thrown as an Error. */
    private static XPathException forStylesheet(RuntimeException failure) {
        if (!Resources.meansUnavailable(failure)) {
            throw new Escape(failure);
        }
        return QueryException.raise(failure);
    }

    /** Carries a failure out of Saxon, which catches every Exception of a resolver. */
    @SuppressWarnings("serial")
    public static final class Escape extends Error {
        private final RuntimeException failure;

        Escape(RuntimeException failure) {
            super(null, failure, false, false);
            this.failure = failure;
        }

        public RuntimeException failure() {
            return failure;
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

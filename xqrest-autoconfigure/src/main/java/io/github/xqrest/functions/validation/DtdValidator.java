package io.github.xqrest.functions.validation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Markup;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Doctype;
import io.github.xqrest.engine.xml.DtdCache;
import io.github.xqrest.engine.xml.Entity;
import io.github.xqrest.engine.xml.Xml;
import java.io.Reader;
import java.io.StringReader;
import java.net.URI;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;
import org.xml.sax.ext.DefaultHandler2;

/** Validates against a DTD, whose files are read under the resource policy. */
public record DtdValidator(Xml xml, Resources resources) {
    private static final String INLINE_DTD = "xqrest-dtd:text";

    /** @param dtd the text or URI of a DTD that replaces the input's DOCTYPE, or null to use that DOCTYPE */
    public List<Finding> validate(ValidatedInput given, @Nullable String dtd, String callerBase) {
        NodeInfo input = given.node();
        NodeInfo root = Nodes.element(input);
        boolean isText = dtd != null && dtd.stripLeading().startsWith("<");
        Doctype doctype = dtd == null
                ? Doctype.of(input)
                : new Doctype(null, isText ? INLINE_DTD : new SchemaLocation(dtd, callerBase).systemId());
        String prolog = doctype == null || root == null ? "" : doctype.declaration(root) + "\n";
        String text = prolog + given.text();
        // A client's DOCTYPE could name any file as an entity, and the messages would reveal parts of that file.
        boolean trusted = dtd != null
                || (DocumentHome.of(input) != null && !(DocumentHome.of(input) instanceof DocumentHome.Stored));
        Set<String> mapped = new HashSet<>();
        List<Finding> findings = FindingCollector.of(handler -> {
            XMLReader reader = reader();
            reader.setErrorHandler(handler);
            reader.setEntityResolver(new DefaultHandler2() {
                @Override
                public InputSource resolveEntity(
                        @Nullable String name, @Nullable String publicId, @Nullable String base, String reference) {
                    if (reference.equals(INLINE_DTD) && isText) {
                        return source(new StringReader(requireNonNull(dtd)), callerBase);
                    }
                    DtdCache dtds = xml.parser().dtds();
                    Entity file = dtds.own().entity(publicId, reference);
                    file = file != null ? file : dtds.standard().entity(publicId, reference);
                    if (file == null && !trusted && !reference.matches("[^?#]*\\.(dtd|ent|mod)")) {
                        throw QueryException.of(
                                "validate:init",
                                "The DOCTYPE of parsed or stored text may name only .dtd, .ent and .mod files, not "
                                        + reference + ".");
                    }
                    file = file == null && mapped.contains(base)
                            ? dtds.own().beside(reference, URI.create(requireNonNull(base)))
                            : file;
                    if (file != null) {
                        mapped.add(file.uri().toString());
                        return source(new StringReader(file.text()), file.uri().toString());
                    }
                    return read(new SchemaLocation(reference, requireNonNullElse(base, callerBase)));
                }
            });
            reader.parse(source(FindingCollector.stoppable(text), SchemaLocation.systemIdOf(input, callerBase)));
        });
        int linesBefore = (int) prolog.lines().count();
        // The input is a tree, so only the DTD can be malformed.
        if (findings.size() == 1 && findings.get(0).level() == Finding.Level.FATAL) {
            throw QueryException.of("validate:init", "The DTD is not well-formed: " + findings.get(0));
        }
        return Values.each(
                findings,
                found -> new Finding(
                        found.level(), Math.max(1, found.line() - linesBefore), found.column(), found.message()));
    }

    private InputSource read(SchemaLocation location) {
        byte[] bytes = resources.bytes(location.reference(), location.base());
        if (bytes == null && location.systemId().startsWith(ModuleUris.SCHEME + ":")) {
            // The validator has turned the reference into a URI, but the store looks documents up by path.
            bytes = resources.bytes(ModuleUris.pathOf(location.systemId()), location.base());
        }
        if (bytes == null) {
            throw QueryException.of(
                    "validate:init", "There is no DTD or entity " + ModuleUris.pathOf(location.reference()) + ".");
        }
        return source(
                new StringReader(Encodings.decode(bytes, Encodings.detect(bytes, null, Markup.XML))),
                location.systemId());
    }

    private static InputSource source(Reader text, String systemId) {
        InputSource source = new InputSource(text);
        source.setSystemId(systemId);
        return source;
    }

    private static XMLReader reader() throws SAXException {
        try {
            SAXParserFactory factory = SAXParserFactory.newDefaultNSInstance();
            factory.setValidating(true);
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            XMLReader reader = factory.newSAXParser().getXMLReader();
            // Our own parser has applied the application's limit.
            reader.setProperty("jdk.xml.maxElementDepth", 0);
            return reader;
        } catch (ParserConfigurationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}

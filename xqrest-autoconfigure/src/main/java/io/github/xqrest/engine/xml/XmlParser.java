package io.github.xqrest.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ctc.wstx.api.WstxInputProperties;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongConsumer;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLResolver;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import net.sf.saxon.Configuration;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.tiny.Statistics;
import net.sf.saxon.tree.tiny.TinyBuilder;
import org.codehaus.stax2.XMLInputFactory2;
import org.codehaus.stax2.XMLStreamReader2;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ClassUtils;

/** Parses XML with Woodstox, within limits on depth and entity expansion. It fetches nothing unless told how. */
public final class XmlParser {
    /** A node's columns in Saxon's tree, which grow by doubling. */
    public static final int BYTES_PER_NODE = 40;

    public static final int BYTES_PER_ATTRIBUTE = 80;

    private static final LongConsumer UNMETERED = memory -> {};
    private static final int MIN_EXPANSIONS = 100_000;
    private static final int MIN_EXPANDED_CHARACTERS = 4_000_000;
    private static final int GROWTH_BY_ENTITIES = 2;

    private final Configuration configuration;
    private final NameBudget names;
    private final int maxDepth;
    // By name, because the class has OSGi annotations that javac warns about.
    private final XMLInputFactory factory = (XMLInputFactory) BeanUtils.instantiateClass(
            ClassUtils.resolveClassName("com.ctc.wstx.stax.WstxInputFactory", XmlParser.class.getClassLoader()));

    XmlParser(Configuration configuration, NameBudget names, int maxDepth) {
        this.configuration = configuration;
        this.names = names;
        this.maxDepth = maxDepth;
        factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
        factory.setProperty(XMLInputFactory2.P_INTERN_NAMES, false);
        factory.setProperty(XMLInputFactory2.P_INTERN_NS_URIS, false);
        factory.setProperty(XMLInputFactory2.P_PRESERVE_LOCATION, false);
        factory.setProperty(WstxInputProperties.P_CACHE_DTDS, false);
        factory.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, Integer.MAX_VALUE);
        factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTE_SIZE, Integer.MAX_VALUE);
        factory.setProperty(WstxInputProperties.P_DTD_RESOLVER, (XMLResolver)
                (publicId, systemId, base, name) -> new StringReader(""));
        factory.setProperty(WstxInputProperties.P_ENTITY_RESOLVER, (XMLResolver) (publicId, systemId, base, name) -> {
            throw new XMLStreamException("The external entity " + name + " is not read.");
        });
    }

    public NodeInfo parse(String text) {
        return parse(text, null);
    }

    public NodeInfo parse(String text, @Nullable String uri) {
        return parse(
                () -> factory.createXMLStreamReader(new StringReader(text)),
                text.length(),
                uri,
                Source.DATA,
                UNMETERED);
    }

    /** Parses bytes in a known encoding, whatever their XML declaration says.
     *
     * @param meter is told now and then how much memory the tree has come to need
     */
    public NodeInfo parse(byte[] bytes, int offset, Charset charset, LongConsumer meter) {
        InputStream in = new ByteArrayInputStream(bytes, offset, bytes.length - offset);
        return parse(
                () -> charset.equals(UTF_8)
                        ? factory.createXMLStreamReader(in, "UTF-8")
                        : factory.createXMLStreamReader(new InputStreamReader(in, charset)),
                bytes.length,
                null,
                Source.DATA,
                meter);
    }

    /** Parses what the store wrote. No limit applies, so that lowering one loses no document. */
    public NodeInfo parseStored(byte[] utf8, String uri) {
        return parse(
                () -> factory.createXMLStreamReader(new ByteArrayInputStream(utf8), "UTF-8"),
                utf8.length,
                uri,
                Source.STORE,
                UNMETERED);
    }

    /** Parses a file of the application, with line numbers. {@code related} supplies its DTD and entities. */
    public NodeInfo parseFile(byte[] bytes, String uri, Function<String, byte @Nullable []> related) {
        return parse(
                () -> {
                    XMLStreamReader2 reader =
                            (XMLStreamReader2) factory.createXMLStreamReader(new ByteArrayInputStream(bytes));
                    for (String kind :
                            List.of(WstxInputProperties.P_DTD_RESOLVER, WstxInputProperties.P_ENTITY_RESOLVER)) {
                        XMLResolver fallback = (XMLResolver) factory.getProperty(kind);
                        reader.setProperty(kind, (XMLResolver) (publicId, systemId, base, name) -> {
                            byte[] found = related.apply(systemId);
                            return found == null
                                    ? fallback.resolveEntity(publicId, systemId, base, name)
                                    : new ByteArrayInputStream(found);
                        });
                    }
                    return reader;
                },
                bytes.length,
                uri,
                Source.FILE,
                UNMETERED);
    }

    private enum Source {
        DATA,
        FILE,
        STORE
    }

    private NodeInfo parse(Opener opener, int size, @Nullable String uri, Source source, LongConsumer meter) {
        boolean numbered = source == Source.FILE;
        NameBudget.Share share = source == Source.DATA ? names.untrusted() : names.trusted();
        try {
            XMLStreamReader2 reader = (XMLStreamReader2) opener.open();
            try {
                TinyBuilder builder = new UnlockedBuilder(configuration.makePipelineConfiguration());
                // Guesses from the size; Saxon's own come from earlier documents, so one big one would burden all later
                // ones.
                builder.setStatistics(new Statistics(size / 16 + 8, size / 64 + 4, 4, size / 4 + 16));
                builder.setLineNumbering(numbered);
                if (uri != null) {
                    builder.setSystemId(uri);
                    builder.setBaseURI(uri);
                }
                NamespaceScopes scopes = new NamespaceScopes(share, size);
                NodeInfo document = new XmlEvents(
                                reader,
                                builder,
                                share,
                                scopes,
                                source == Source.STORE ? Integer.MAX_VALUE : maxDepth,
                                numbered,
                                meter)
                        .build(() -> limitEntities(reader, size));
                share.settle(builder.getTree());
                boolean ofApplication = source == Source.FILE && uri != null && uri.startsWith(ModuleUris.SCHEME + ":");
                if (scopes.hasDirectives() && !ofApplication) {
                    Provenance.markAsMimic(document);
                }
                return document;
            } finally {
                share.close();
                reader.close();
            }
        } catch (XMLStreamException error) {
            throw malformed(error);
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
    }

    /** Returns how many characters the document may have once its entities are expanded. */
    private static long limitEntities(XMLStreamReader2 reader, int size) {
        int characters = (int) Math.min(Integer.MAX_VALUE, MIN_EXPANDED_CHARACTERS + (long) GROWTH_BY_ENTITIES * size);
        reader.setProperty(WstxInputProperties.P_MAX_ENTITY_COUNT, Math.max(MIN_EXPANSIONS, size / 3));
        reader.setProperty(WstxInputProperties.P_MAX_TEXT_LENGTH, characters);
        reader.setProperty(WstxInputProperties.P_MAX_ATTRIBUTE_SIZE, characters);
        return characters;
    }

    /** The line at which a document is malformed. The error has it as text, for a number would be taken as an HTTP status. */
    public static int lineOf(QueryException malformed) {
        String line = Values.joined(malformed.value());
        return line.matches("\\d{1,9}") ? Integer.parseInt(line) : 0;
    }

    private static QueryException malformed(XMLStreamException error) {
        String reason = String.valueOf(error.getMessage()).lines().findFirst().orElse("");
        var location = error.getLocation();
        int line = location == null ? 0 : location.getLineNumber();
        String place = location == null ? "" : " at line " + line + ", column " + location.getColumnNumber();
        return new QueryException(
                NamespaceUri.ERR.qName("FODC0006"),
                "The XML cannot be read" + place + ": " + reason,
                Values.string(String.valueOf(line)));
    }

    private interface Opener {
        XMLStreamReader open() throws XMLStreamException;
    }
}

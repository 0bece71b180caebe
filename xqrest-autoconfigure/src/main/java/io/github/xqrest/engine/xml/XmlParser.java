package io.github.xqrest.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.exc.WstxUnexpectedCharException;
import com.ctc.wstx.stax.WstxInputFactory;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.ForgetfulInputFactory;
import io.github.xqrest.engine.Markup;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.paged.NodeTable;
import io.github.xqrest.engine.paged.PagedBuilder;
import io.github.xqrest.engine.paged.PagedNode;
import io.github.xqrest.engine.paged.PagedTree;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLResolver;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import net.sf.saxon.Configuration;
import net.sf.saxon.event.Builder;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;
import org.codehaus.stax2.XMLInputFactory2;
import org.codehaus.stax2.XMLStreamReader2;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;

/** Parses XML, within limits on depth and entity expansion. It fetches nothing. */
public final class XmlParser {

    /** Documents up to this size are parsed faster with Woodstox's shared table of names, and cannot put much into it. */
    private static final int SMALL = 8 << 10;

    /** From this size on, a document that is stored, or is to be stored, becomes a paged tree. */
    public static final int LARGE = 32 << 10;

    private static final LongConsumer UNMETERED = memory -> {};
    private static final XMLResolver NO_ENTITIES = (publicId, systemId, base, name) -> {
        throw new XMLStreamException("The external entity " + name + " is not read.");
    };

    private final Configuration configuration;
    private final NameBudget names;
    private final int maxDepth;
    private volatile DtdCache dtds = DtdCache.NONE;
    private final XMLInputFactory forSmall = configured(new WstxInputFactory(), false, NO_ENTITIES);
    private final XMLInputFactory forLarge = configured(new ForgetfulInputFactory(), false, NO_ENTITIES);

    XmlParser(Configuration configuration, NameBudget names, int maxDepth) {
        this.configuration = configuration;
        this.names = names;
        this.maxDepth = maxDepth;
    }

    /** A reader keeps the entity resolver of its factory, so each document with a DTD gets a factory of its own. */
    private static XMLInputFactory withDtd(XMLResolver entities) {
        return configured(new ForgetfulInputFactory(), true, entities);
    }

    private static XMLInputFactory configured(XMLInputFactory factory, boolean readsDtd, XMLResolver entities) {
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, readsDtd);
        factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
        factory.setProperty(XMLInputFactory2.P_INTERN_NAMES, false);
        factory.setProperty(XMLInputFactory2.P_INTERN_NS_URIS, false);
        factory.setProperty(XMLInputFactory2.P_PRESERVE_LOCATION, false);
        factory.setProperty(WstxInputProperties.P_CACHE_DTDS, false);
        factory.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, Integer.MAX_VALUE);
        factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTE_SIZE, Integer.MAX_VALUE);
        factory.setProperty(WstxInputProperties.P_DTD_RESOLVER, (XMLResolver)
                (publicId, systemId, base, name) -> new StringReader(""));
        factory.setProperty(WstxInputProperties.P_ENTITY_RESOLVER, entities);
        // Without a base URL, Woodstox resolves an entity that the document declares against the file that uses the
        // entity.
        factory.setProperty(WstxInputProperties.P_BASE_URL, "file:/xqrest-document");
        return factory;
    }

    public DtdCache dtds() {
        return dtds;
    }

    /** Replaces the catalogs and the cached DTDs. */
    public void use(DtdCache current) {
        dtds = current;
    }

    public NodeInfo parse(String text) {
        return parse(text, null);
    }

    public NodeInfo parse(String text, @Nullable String uri) {
        return new Parsing(new Input.Text(text), text.length(), uri, Source.DATA, null, UNMETERED).run(false);
    }

    /**
     * Parses bytes in a known encoding, whatever their XML declaration says.
     *
     * @param meter is told now and then how much memory the tree has come to need
     */
    public NodeInfo parse(byte[] bytes, Encodings.Encoding encoding, LongConsumer meter) {
        return new Parsing(input(bytes, encoding), bytes.length, null, Source.DATA, null, meter).run(false);
    }

    /** Like {@link #parse(byte[], Encodings.Encoding, LongConsumer)}, for a document that is to be stored. */
    public NodeInfo parseToStore(byte[] bytes, Encodings.Encoding encoding, LongConsumer meter) {
        return new Parsing(input(bytes, encoding), bytes.length, null, Source.DATA, null, meter).run(true);
    }

    /** Like {@link #parseFile}, for a document that is to be stored. */
    public NodeInfo parseFileToStore(byte[] bytes, String uri, Entity.@Nullable Resolver neighbours) {
        return ofFile(bytes, uri, neighbours).run(true);
    }

    /** Parses what the store wrote, which needs no other file. No limit applies, so that lowering one loses no document. */
    public NodeInfo parseStored(Bytes utf8, String uri) {
        int start = Markup.startOfXml(utf8.read(0, utf8.isInMemory() ? Integer.MAX_VALUE : LARGE), 0);
        Input input = new Input.Encoded(utf8.slice(start, utf8.size()), UTF_8);
        return new Parsing(input, Math.toIntExact(utf8.size()), uri, Source.STORE, null, UNMETERED).run(true);
    }

    /** Gives the document that {@link #parseStored} would, from the table of an earlier parse of the same bytes. */
    public NodeInfo openStored(NodeTable table, String uri) {
        NodeInfo document = PagedNode.rootOf(table, configuration, names.trusted()::namespace, uri, uri);
        PagedTree tree = (PagedTree) document.getTreeInfo();
        if (!tree.notes().isEmpty()) {
            Doctype.fromNotes(tree.notes()).attachTo(document);
        }
        if (tree.hasNamespace(namespace -> Provenance.isRestxqNamespace(namespace.strip()))) {
            Provenance.markTainted(document);
        }
        return document;
    }

    /** @param isCurrent tells whether the document's DTD, its entities and the catalogs are unchanged */
    public record ParsedFile(NodeInfo document, BooleanSupplier isCurrent) {}

    /**
     * Parses a file, with line numbers.
     *
     * @param neighbours null to read neither its DTD nor any catalog
     */
    public ParsedFile parseFile(byte[] bytes, String uri, Entity.@Nullable Resolver neighbours) {
        Parsing parsing = ofFile(bytes, uri, neighbours);
        NodeInfo document = parsing.run(false);
        DtdCache used = parsing.known;
        List<BooleanSupplier> parts = Values.each(parsing.parts.read(), Entity::isCurrent);
        return new ParsedFile(
                document,
                Doctype.of(document) == null || neighbours == null
                        ? () -> true
                        : () -> used == dtds && parts.stream().allMatch(BooleanSupplier::getAsBoolean));
    }

    private Parsing ofFile(byte[] bytes, String uri, Entity.@Nullable Resolver neighbours) {
        Encodings.Encoding encoding;
        try {
            encoding = Encodings.detect(bytes, null, Markup.XML);
        } catch (QueryException undecodable) {
            throw malformed(new XMLStreamException(undecodable.description()));
        }
        return new Parsing(input(bytes, encoding), bytes.length, uri, Source.FILE, neighbours, UNMETERED);
    }

    private static Input input(byte[] bytes, Encodings.Encoding encoding) {
        return new Input.Encoded(
                Bytes.of(bytes).slice(Markup.startOfXml(bytes, encoding.offset()), bytes.length), encoding.charset());
    }

    private sealed interface Input {
        String text();

        XMLStreamReader open(XMLInputFactory factory) throws XMLStreamException;

        record Text(String text) implements Input {
            @Override
            public XMLStreamReader open(XMLInputFactory factory) throws XMLStreamException {
                return factory.createXMLStreamReader(new StringReader(text));
            }
        }

        record Encoded(Bytes bytes, Charset charset) implements Input {
            @Override
            public String text() {
                return new String(bytes.toArray(), charset);
            }

            @Override
            public XMLStreamReader open(XMLInputFactory factory) throws XMLStreamException {
                InputStream stream = bytes.getInputStream();
                return charset.equals(UTF_8)
                        ? factory.createXMLStreamReader(stream, "UTF-8")
                        : factory.createXMLStreamReader(new InputStreamReader(stream, charset));
            }
        }
    }

    /** Parses one document, and starts over when it finds that the reader needs other settings. */
    private final class Parsing {
        private Input input;
        private final int size;
        private final @Nullable String uri;
        private final Source source;
        private final LongConsumer meter;
        private final DtdCache known;
        private final DtdLoader dtd;
        private final ExternalEntities parts;
        private boolean fifthEditionNames;
        private boolean paged;

        Parsing(
                Input input,
                int size,
                @Nullable String uri,
                Source source,
                Entity.@Nullable Resolver neighbours,
                LongConsumer meter) {
            this.input = input;
            this.size = size;
            this.uri = uri;
            this.source = source;
            this.meter = meter;
            this.known = source == Source.STORE || (source == Source.FILE && neighbours == null) ? DtdCache.NONE : dtds;
            this.parts = new ExternalEntities(known, uri, neighbours);
            this.dtd = new DtdLoader(known, parts, () -> withDtd(NO_ENTITIES), size, source);
        }

        /** @param mayPage whether a large document is to become a paged tree, which has no line numbers */
        NodeInfo run(boolean mayPage) {
            paged = mayPage && size >= LARGE;

            while (true) {
                try {
                    return attempt();
                } catch (DtdLoader.RestartWithDtd doctype) {
                    input = doctype.hidesSystemId() ? new Input.Text(doctype.withoutSystemId(input.text())) : input;
                } catch (XMLStreamException error) {
                    if (fifthEditionNames || !mayBeFifthEditionName(error)) {
                        throw malformed(error);
                    }
                    fifthEditionNames = true;
                } catch (XPathException error) {
                    throw QueryException.from(error);
                }
            }
        }

        private XMLStreamReader2 open() throws XMLStreamException {
            return (XMLStreamReader2)
                    input.open(dtd.isDeclared() ? withDtd(parts.forContent()) : size <= SMALL ? forSmall : forLarge);
        }

        private NodeInfo attempt() throws XMLStreamException, XPathException {
            XMLStreamReader2 reader = open();
            boolean xml11 = "1.1".equals(reader.getVersion());
            if (xml11) {
                // Woodstox knows the further line ends of XML 1.1 only where it chooses the encoding itself.
                reader.close();
                input = new Input.Text(input.text().replaceAll("\\r\\x85|[\\x85\\u2028]", "\n"));
                reader = open();
            }
            try {
                return build(reader, xml11);
            } finally {
                reader.close();
            }
        }

        private NodeInfo build(XMLStreamReader2 reader, boolean xml11) throws XMLStreamException, XPathException {
            NameBudget.Allocator allocator = source == Source.DATA ? names.untrusted() : names.trusted();
            Builder builder = paged
                    ? new PagedBuilder(configuration.makePipelineConfiguration())
                    : SmallTrees.builderFor(size, configuration);
            boolean numbered = source == Source.FILE && !paged;
            builder.setLineNumbering(numbered);
            if (uri != null) {
                builder.setSystemId(uri);
                builder.setBaseURI(uri);
            }
            NamespaceScopes scopes = new NamespaceScopes(allocator, size);
            int depthLimit = source == Source.STORE ? Integer.MAX_VALUE : maxDepth;
            StaxLoader events = new StaxLoader(reader, builder, allocator, scopes, depthLimit, numbered, meter);
            dtd.prepare(reader);
            if (fifthEditionNames) {
                allowFifthEditionNames(reader);
            }
            if (fifthEditionNames || xml11) {
                events.checkForXml10();
            }
            NodeInfo document = events.build(() -> dtd.declared(reader));
            boolean ofApplication = source == Source.FILE && uri != null && uri.startsWith(ModuleUris.SCHEME + ":");
            if (scopes.hasDirectives() && !ofApplication) {
                Provenance.markTainted(document);
            }
            return document;
        }
    }

    private static boolean mayBeFifthEditionName(XMLStreamException error) {
        return error instanceof WstxUnexpectedCharException unexpected && unexpected.getChar() > Byte.MAX_VALUE;
    }

    /** Switches Woodstox to XML 1.1, the only way to make it accept the names of XML 1.0's fifth edition. */
    private static void allowFifthEditionNames(XMLStreamReader2 reader) {
        DirectFieldAccessor fields = new DirectFieldAccessor(reader);
        fields.setPropertyValue("mXml11", true);
        fields.setPropertyValue("mConfig.mXml11", true);
    }

    /** Returns the line of a parse error, or 0. The error holds the line as text, because a number would be taken as an HTTP status. */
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
                "The XML cannot be read" + place + ": " + reason
                        + (reason.startsWith("Undeclared general entity")
                                ? ". If a DTD declares it, that has to be in a catalog."
                                : ""),
                Values.string(String.valueOf(line)));
    }
}

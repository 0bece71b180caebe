package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import java.util.Properties;
import net.sf.saxon.Configuration;
import net.sf.saxon.event.NamespaceDifferencer;
import net.sf.saxon.event.ProxyReceiver;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.lib.SerializerFactory;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.serialize.Emitter;
import net.sf.saxon.serialize.HTML50Emitter;
import net.sf.saxon.serialize.HTMLIndenter;
import net.sf.saxon.serialize.HexCharacterReferenceGenerator;
import net.sf.saxon.serialize.XHTML5Emitter;
import net.sf.saxon.serialize.XMLEmitter;
import net.sf.saxon.serialize.XMLIndenter;
import net.sf.saxon.str.UnicodeWriter;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Saxon's serializer factory, with the changes that xqrest makes to XML and HTML output. */
public final class Emitters extends SerializerFactory {

    /** A serialization parameter of our own. If it is set, HTML gets only a doctype that other parameters ask for. */
    public static final String NO_OWN_DOCTYPE = "{" + Namespaces.INTERNAL + "}no-own-doctype";

    /** A parameter of our own. If it is set, the HTML method takes the elements of every namespace for HTML's. */
    public static final String ALL_IS_HTML = "{" + Namespaces.INTERNAL + "}all-is-html";

    /** A parameter of our own: the number of blanks for each level. If it is set, a long text is not broken into lines. */
    public static final String INDENTATION = "{" + Namespaces.INTERNAL + "}indentation";

    private static final Properties NO_PARAMETERS = new Properties();

    Emitters(Configuration configuration) {
        super(configuration);
    }

    /**
     * Writes an element or a document as XML with no declaration and no indentation. For a short answer, having the factory
     * work out these two steps takes longer than the writing.
     */
    public static void writePlainXml(NodeInfo node, UnicodeWriter out) {
        Emitter emitter = breakingLines(new XMLEmitter() {
            @Override
            public void writeDeclaration() {}
        });
        try {
            emitter.setPipelineConfiguration(node.getConfiguration().makePipelineConfiguration());
            emitter.setOutputProperties(NO_PARAMETERS);
            emitter.setUnicodeWriter(out);
            node.copy(new NamespaceDifferencer(emitter, NO_PARAMETERS), CopyOptions.ALL_NAMESPACES, Loc.NONE);
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
    }

    @Override
    protected Emitter newXMLEmitter(Properties properties) {
        return breakingLines(super.newXMLEmitter(properties));
    }

    @Override
    protected Emitter newXHTMLEmitter(Properties properties) {
        Emitter usual = super.newXHTMLEmitter(properties);
        if (!(usual instanceof XHTML5Emitter) || !properties.containsKey(NO_OWN_DOCTYPE)) {
            return breakingLines(usual);
        }
        return breakingLines(new XHTML5Emitter() {
            @Override
            protected boolean writeDocTypeWithNullSystemId() {
                return false;
            }
        });
    }

    @Override
    protected Emitter newHTMLEmitter(Properties properties) {
        Emitter usual = super.newHTMLEmitter(properties);
        if (!(usual instanceof HTML50Emitter)
                || (!properties.containsKey(NO_OWN_DOCTYPE) && !properties.containsKey(ALL_IS_HTML))) {
            return usual;
        }
        return new HTML50Emitter() {
            @Override
            protected boolean isHTMLElement(NodeName name) {
                return properties.containsKey(ALL_IS_HTML) || super.isHTMLElement(name);
            }

            @Override
            protected void writeDocType(
                    NodeName name, String displayName, @Nullable String systemId, @Nullable String publicId)
                    throws XPathException {
                if (systemId != null || publicId != null || !properties.containsKey(NO_OWN_DOCTYPE)) {
                    super.writeDocType(name, displayName, systemId, publicId);
                }
            }
        };
    }

    @Override
    protected ProxyReceiver newXMLIndenter(XMLEmitter next, Properties properties) {
        String width = properties.getProperty(INDENTATION);
        if (width == null) {
            return super.newXMLIndenter(next, properties);
        }
        XMLIndenter indenter = new XMLIndenter(next) {
            @Override
            protected int getIndentation() {
                return Integer.parseInt(width);
            }

            @Override
            protected int getLineLength() {
                return Integer.MAX_VALUE;
            }
        };
        indenter.setOutputProperties(properties);
        return indenter;
    }

    @Override
    protected ProxyReceiver newHTMLIndenter(Receiver next, Properties properties) {
        return properties.containsKey(INDENTATION)
                ? exactIndenter(next, "html", properties)
                : super.newHTMLIndenter(next, properties);
    }

    @Override
    protected ProxyReceiver newXHTMLIndenter(Receiver next, Properties properties) {
        return properties.containsKey(INDENTATION)
                ? exactIndenter(next, "xhtml5", properties)
                : super.newXHTMLIndenter(next, properties);
    }

    private static ProxyReceiver exactIndenter(Receiver next, String method, Properties properties) {
        HTMLIndenter indenter = new HTMLIndenter(next, method) {
            @Override
            protected int getIndentation() {
                return Integer.parseInt(properties.getProperty(INDENTATION));
            }

            @Override
            protected int getLineLength() {
                return Integer.MAX_VALUE;
            }
        };
        indenter.setOutputProperties(properties);
        return indenter;
    }

    /** Writes form feeds as line feeds. Text from a file may have form feeds, which markup cannot hold. */
    private static Emitter breakingLines(Emitter emitter) {
        ((XMLEmitter) emitter)
                .setCharacterReferenceGenerator(
                        (character, writer) -> HexCharacterReferenceGenerator.THE_INSTANCE.outputCharacterReference(
                                character == '\f' ? '\n' : character, writer));
        return emitter;
    }
}

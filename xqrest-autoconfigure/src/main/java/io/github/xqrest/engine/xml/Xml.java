package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.paged.PagedBuilder;
import io.github.xqrest.engine.paged.PagedTree;
import java.io.StringWriter;
import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;
import javax.xml.transform.Result;
import javax.xml.transform.stream.StreamResult;
import net.sf.saxon.Configuration;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.event.SequenceCopier;
import net.sf.saxon.expr.instruct.ResultDocument;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceResolver;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.serialize.SerializationProperties;
import net.sf.saxon.serialize.UnicodeWriterResult;
import net.sf.saxon.str.StringView;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.HtmlUtils;

/** Parses, builds and serializes trees. All trees share one name pool with the compiled code. */
public final class Xml {
    private static final SerializationProperties PLAIN_XML =
            properties(Map.of("method", "xml", "omit-xml-declaration", "yes"));
    private static final SerializationProperties PLAIN_JSON = properties(Map.of("method", "json"));

    private final Configuration configuration;
    private final NameBudget names;
    private final XmlParser parser;
    private final int maxDepth;
    private final Profile profile;

    /** @param maxDepth how deeply parsed data may nest */
    public Xml(Configuration configuration, int maxDepth) {
        this(configuration, maxDepth, Profile.NONE);
    }

    public Xml(Configuration configuration, int maxDepth, Profile profile) {
        this.profile = profile;
        this.configuration = configuration;
        this.names =
                new NameBudget(configuration.getNamePool(), Runtime.getRuntime().maxMemory());
        this.parser = new XmlParser(configuration, names, maxDepth);
        this.maxDepth = maxDepth;
    }

    public Configuration configuration() {
        return configuration;
    }

    /** Returns the engine's compatibility profile. It is kept here because all code that handles values has this object. */
    public Profile profile() {
        return profile;
    }

    public boolean has(Profile.Switch difference) {
        return profile.has(difference);
    }

    public NameBudget names() {
        return names;
    }

    public int maxDepth() {
        return maxDepth;
    }

    public XmlParser parser() {
        return parser;
    }

    public TreeBuilder tree() {
        return tree(null);
    }

    public TreeBuilder tree(@Nullable String uri) {
        return new TreeBuilder(SmallTrees.builder(configuration), names.untrusted(), uri);
    }

    /** Like {@link #tree(String)}, for a changed copy of a node. */
    TreeBuilder treeLike(NodeInfo original, @Nullable String uri) {
        return new TreeBuilder(builderLike(original), names.untrusted(), uri);
    }

    /**
     * Returns a raw builder for a changed copy of a node, for code that writes Saxon's events itself and uses only names that are in the
     * pool. The copy is paged if the node is a paged document, or the root element of one.
     */
    public Builder builderLike(NodeInfo original) {
        return PagedTree.tableOf(original) != null
                        && (original.getParent() == null || Nodes.isDocument(original.getParent()))
                ? new PagedBuilder(configuration.makePipelineConfiguration())
                : SmallTrees.builder(configuration);
    }

    /** Wraps the content in a {@link ValueDocument}. A node is returned as it is. */
    public Item asDocument(Item content, @Nullable String uri) {
        if (content instanceof NodeInfo) {
            return content;
        }
        NodeInfo document = tree(uri)
                .text(content instanceof FunctionItem ? forScript(text(content, PLAIN_JSON)) : content.getStringValue())
                .document();
        ValueDocument.attach(content, document);
        if (uri != null) {
            new DocumentHome.ReadOnly(uri).adopt(document);
        }
        return document;
    }

    /** Parses text that may have several elements, or none, into a document. */
    public NodeInfo parseFragment(String text, String defaultNamespace, @Nullable String uri) {
        String content = text.replaceFirst("^\uFEFF?\\s*+<\\?xml\\s[^>]*+>", "");
        NodeInfo holder = requireNonNull(Nodes.element(parser.parse(
                "<holder xmlns=\"" + HtmlUtils.htmlEscapeDecimal(defaultNamespace) + "\">" + content + "</holder>")));
        return Provenance.derived(
                tree(uri).copy(Values.sequence(Nodes.children(holder))).document(), holder);
    }

    /** Serializes a node as XML, with no declaration and no indentation. */
    public String serialize(NodeInfo node) {
        return text(node, PLAIN_XML);
    }

    /** Serializes a node as {@link #serialize(NodeInfo)} does, in UTF-8. */
    public void serialize(NodeInfo node, Utf8Spool out) {
        serialize(node, PLAIN_XML, new UnicodeWriterResult(out, null));
    }

    /** Serializes a document for a file: in UTF-8, with its DOCTYPE, and with each top-level node on a new line. */
    public Bytes serializeWithDoctype(NodeInfo document) {
        Utf8Spool out = new Utf8Spool();
        Doctype doctype = Doctype.of(document);
        for (NodeInfo child : document.children()) {
            if (doctype != null && Nodes.isElement(child)) {
                out.write(doctype.declaration(child) + "\n");
            }
            if (!Nodes.isText(child)) {
                serialize(child, out);
                out.write('\n');
            }
        }
        return out.finish();
    }

    private String text(Item item, SerializationProperties properties) {
        StringWriter text = new StringWriter();
        serialize(item, properties, new StreamResult(text));
        return text.toString();
    }

    public void serialize(GroundedValue value, SerializationProperties properties, Result destination) {
        serialize(receiver -> SequenceCopier.copySequence(value.iterate(), receiver), properties, destination);
    }

    /** Serializes one long text, which the source hands over in pieces. */
    public void serializeText(
            Consumer<Consumer<String>> source, SerializationProperties properties, Result destination) {
        serialize(
                receiver -> {
                    receiver.open();
                    receiver.startDocument(ReceiverOption.NONE);
                    source.accept(piece -> {
                        try {
                            receiver.characters(StringView.of(piece), Loc.NONE, ReceiverOption.NONE);
                        } catch (XPathException error) {
                            throw new UncheckedXPathException(error);
                        }
                    });
                    receiver.endDocument();
                    receiver.close();
                },
                properties,
                destination);
    }

    private interface Events {
        void sendTo(Receiver receiver) throws XPathException;
    }

    private void serialize(Events events, SerializationProperties properties, Result destination) {
        try {
            events.sendTo(configuration
                    .getSerializerFactory()
                    .getReceiver(destination, properties, configuration.makePipelineConfiguration()));
        } catch (XPathException error) {
            throw QueryException.from(error);
        } catch (UncheckedXPathException error) {
            throw QueryException.from(error.getXPathException());
        }
    }

    /** Checks the value of a standard serialization parameter, and returns it as Saxon's serializer wants it. */
    public String serializationParameter(String name, String value, NamespaceResolver namespaces)
            throws XPathException {
        Properties checked = new Properties();
        ResultDocument.setSerializationProperty(
                checked, NamespaceUri.NULL, name, value, namespaces, false, configuration);
        return checked.getProperty(name, value);
    }

    /** Escapes JSON for a script element, where {@code <!--<script>} would disable the end tag. JSON has such text only in strings. */
    public static String forScript(String json) {
        return json.replace("<!--", "\\u003C!--");
    }

    private static SerializationProperties properties(Map<String, String> parameters) {
        Properties properties = new Properties();
        properties.putAll(parameters);
        return new SerializationProperties(properties);
    }
}

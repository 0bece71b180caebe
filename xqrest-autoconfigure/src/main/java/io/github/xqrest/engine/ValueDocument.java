package io.github.xqrest.engine;

import java.io.StringWriter;
import java.util.Map;
import java.util.Properties;
import javax.xml.transform.stream.StreamResult;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.query.QueryResult;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * JSON, text or binary as a document node, which is what MarkLogic code declares and passes around. The node's text is
 * that of the content, and the content itself comes back when the node is sent, stored or read as a map.
 */
public final class ValueDocument {
    private static final String CONTENT = Namespaces.XQREST + ":content";

    private ValueDocument() {}

    /** A node is returned as it is. */
    public static Item of(Item content, @Nullable String uri, Engine engine) {
        if (content instanceof NodeInfo) {
            return content;
        }
        NodeInfo document = engine.tree(uri)
                .text(content instanceof FunctionItem ? json(content, engine) : content.getStringValue())
                .document();
        document.getTreeInfo().setUserData(CONTENT, content);
        if (uri != null) {

            Nodes.markAsLoaded(document);
        }
        return document;
    }

    /** Any other item is returned as it is. */
    public static Item content(Item item) {
        return Nodes.isDocument(item) && ((NodeInfo) item).getTreeInfo().getUserData(CONTENT) instanceof Item content
                ? content
                : item;
    }

    private static String json(Item value, Engine engine) {
        StringWriter text = new StringWriter();
        Properties properties = new Properties();
        properties.putAll(Map.of("method", "json", "escape-solidus", "no"));
        try {
            QueryResult.serializeSequence(value.iterate(), engine.configuration(), new StreamResult(text), properties);
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
        return text.toString();
    }
}

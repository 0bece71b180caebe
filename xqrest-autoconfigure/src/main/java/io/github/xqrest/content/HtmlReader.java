package io.github.xqrest.content;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.util.Iterator;
import java.util.function.LongConsumer;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jsoup.nodes.Attribute;
import org.jsoup.nodes.Comment;
import org.jsoup.nodes.DataNode;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.Node;
import org.jsoup.nodes.TextNode;
import org.jsoup.parser.Parser;
import org.jsoup.parser.StreamParser;

/** Reads HTML as a browser would, into elements without a namespace. */
public record HtmlReader(Xml xml) {
    private static final int NODES_BETWEEN_CHECKS = 1000;

    /** @param meter is told now and then how much memory the document has come to need */
    public NodeInfo read(String html, Options options, LongConsumer meter) {
        // jsoup would flatten what lies beyond its own limit; exceeding our limit must be an error.
        Parser parser = Parser.htmlParser().setMaxDepth(xml.maxDepth() + 2);
        TreeBuilder tree = xml.tree();
        String namespace = options.flag("nons", true) ? "" : "http://www.w3.org/1999/xhtml";
        copy(parse(html, parser, meter).child(0), tree, namespace, 1);
        return tree.document();
    }

    /** Meters the nodes while parsing. An unclosed tag is repeated in each later paragraph, so the size of the text says little. */
    private static Element parse(String html, Parser parser, LongConsumer meter) {
        try (StreamParser elements = new StreamParser(parser).parse(html, "")) {
            long nodes = 0;
            long reported = 0;
            for (Iterator<Element> each = elements.iterator(); each.hasNext(); ) {
                nodes += 1 + each.next().attributesSize();
                if (nodes - reported > NODES_BETWEEN_CHECKS) {
                    reported = nodes;
                    meter.accept(nodes * ParsedSize.HTML_NODE);
                    Watchdog.unwindIfStopped();
                }
            }
            return elements.document();
        }
    }

    private void copy(Element element, TreeBuilder tree, String namespace, int depth) {
        if (depth > xml.maxDepth()) {
            throw QueryException.of(
                    "html:parse", "The HTML is nested more than " + xml.maxDepth() + " deep (xqrest.limits.depth).");
        }
        tree.start(namespace, ElementNames.encode(element.tagName(), true));
        for (Attribute attribute : element.attributes()) {
            if (attribute.getKey().matches("xml:lang|xlink:href")) {
                String[] name = attribute.getKey().split(":");
                NamespaceUri uri =
                        name[0].equals("xml") ? NamespaceUri.XML : NamespaceUri.of("http://www.w3.org/1999/xlink");
                tree.attribute(new FingerprintedQName(name[0], uri, name[1]), legal(attribute.getValue()));
            } else if (!attribute.getKey().startsWith("xmlns")) {
                tree.attribute(ElementNames.encode(attribute.getKey(), true), legal(attribute.getValue()));
            }
        }
        for (Node child : element.childNodes()) {
            if (child instanceof Element inner) {
                copy(inner, tree, namespace, depth + 1);
            } else if (child instanceof TextNode text) {
                tree.text(legal(text.getWholeText()));
            } else if (child instanceof DataNode data) {
                tree.text(legal(data.getWholeData()));
            } else if (child instanceof Comment comment) {
                tree.comment(legal(comment.getData()).replaceAll("-(?=-|$)", "- "));
            }
        }
        tree.end();
    }

    /** Normalizes text as HTML does: a form feed is white space, and every line end is a line feed. */
    private static String legal(String text) {
        return Encodings.legal(text.replace("\r\n", "\n").replace('\r', '\n').replace('\f', ' '));
    }
}

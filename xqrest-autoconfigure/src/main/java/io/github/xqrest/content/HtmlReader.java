package io.github.xqrest.content;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Attribute;
import org.jsoup.nodes.Comment;
import org.jsoup.nodes.DataNode;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.Node;
import org.jsoup.nodes.TextNode;
import org.jsoup.parser.Parser;

/** Reads HTML as a browser would, into elements without a namespace. */
public final class HtmlReader {
    private final Xml xml;

    public HtmlReader(Xml xml) {
        this.xml = xml;
    }

    public NodeInfo read(String html, Options options) {
        // jsoup would flatten what lies beyond its own limit; ours is to be an error.
        Parser parser = Parser.htmlParser().setMaxDepth(xml.maxDepth() + 2);
        TreeBuilder tree = xml.tree();
        copy(
                Jsoup.parse(html, parser).child(0),
                tree,
                options.flag("nons", true) ? "" : "http://www.w3.org/1999/xhtml",
                1);
        return tree.document();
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
                tree.attribute(
                        new FingerprintedQName(
                                name[0],
                                name[0].equals("xml")
                                        ? NamespaceUri.XML
                                        : NamespaceUri.of("http://www.w3.org/1999/xlink"),
                                name[1]),
                        legal(attribute.getValue()));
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

    /** To HTML a form feed is white space, and all line ends are one. */
    private static String legal(String text) {
        return Encodings.legal(text.replace("\r\n", "\n").replace('\r', '\n').replace('\f', ' '));
    }
}

package io.github.xqrest.fulltext;

import io.github.xqrest.engine.Nodes;
import java.util.Set;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;

/** What the structure of XML means for words and phrases. */
final class Structure {
    private static final String TEI = "http://www.tei-c.org/ns/1.0";

    /** Elements of TEI, JATS, DocBook, DITA and HTML that stand among text and are never part of a word. */
    private static final Set<String> APART = Set.of(
            "lb pb cb gb br break hr note fn footnote fw p para l li item div head label title td th cell space indexterm"
                    .split(" "));

    private Structure() {}

    static boolean endsWords(String element) {
        return APART.contains(element);
    }

    static boolean isParagraph(String element) {
        return element.equals("p") || element.equals("para");
    }

    static boolean isNoBreak(NodeInfo element) {
        return "no".equals(element.getAttributeValue(NamespaceUri.NULL, "break"));
    }

    /** Returns the number of child elements if the node has no text of its own, so that they are like fields. Otherwise returns 0. */
    static int fieldsOf(NodeInfo parent) {
        int elements = 0;
        SequenceIterator children = parent.iterateChildAxis(null);
        while (children.next() instanceof NodeInfo child) {
            if (Nodes.isText(child) ? !child.getStringValue().isBlank() : Nodes.isElement(child) && isNoBreak(child)) {
                return 0;
            }
            elements += Nodes.isElement(child) ? 1 : 0;
        }
        return elements > 0 && Nodes.isNamed(parent, TEI, "w") ? 0 : elements;
    }
}

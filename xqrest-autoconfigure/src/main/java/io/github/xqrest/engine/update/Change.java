package io.github.xqrest.engine.update;

import java.util.List;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeName;

/** An update primitive without its target. Content consists of nodes, and of strings that stand for text nodes. */
sealed interface Change {
    enum Place {
        BEFORE,
        AFTER,
        FIRST,
        /** After the existing children, but before the nodes that are inserted as {@link #LAST}. */
        INTO,
        LAST,
        ATTRIBUTES
    }

    record Insert(Place place, List<Item> content) implements Change {}

    record Delete() implements Change {}

    record Replace(List<Item> content) implements Change {}

    /** Replaces the value of an attribute, text node, comment or processing instruction. */
    record ReplaceValue(String value) implements Change {}

    record ReplaceChildren(List<Item> content) implements Change {}

    record Rename(NodeName name) implements Change {}
}

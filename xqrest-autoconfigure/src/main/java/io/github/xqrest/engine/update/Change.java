package io.github.xqrest.engine.update;

import java.util.List;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeName;

/** What an update does to its target. Content is nodes, and strings that stand for text nodes. */
sealed interface Change {
    enum Place {
        BEFORE,
        AFTER,
        FIRST,
        /** Last, but before what is inserted as last. */
        INTO,
        LAST,
        ATTRIBUTES
    }

    record Insert(Place place, List<Item> content) implements Change {}

    record Delete() implements Change {}

    record Replace(List<Item> content) implements Change {}

    /** For a node that has no children. */
    record ReplaceValue(String value) implements Change {}

    record ReplaceChildren(List<Item> content) implements Change {}

    record Rename(NodeName name) implements Change {}
}

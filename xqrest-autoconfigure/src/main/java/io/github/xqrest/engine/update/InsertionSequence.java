package io.github.xqrest.engine.update;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.AtomicValue;

/** The insertion sequence of the Update Facility: a value, normalized like the content of an element constructor. */
record InsertionSequence(List<Item> attributes, List<Item> children) {
    /** @param misplaced the error code for an attribute that follows other content */
    static InsertionSequence of(GroundedValue value, String misplaced) {
        InsertionSequence content = new InsertionSequence(new ArrayList<>(0), new ArrayList<>(1));
        boolean afterAtomic = false;
        for (Item item : flattened(value)) {
            if (item instanceof NodeInfo node) {
                content.add(node, misplaced);
            } else if (item instanceof AtomicValue) {
                content.addText((afterAtomic ? " " : "") + item.getStringValue());
            } else {
                throw QueryException.of("err:XQTY0105", "A map or function cannot be part of a tree.");
            }
            afterAtomic = item instanceof AtomicValue;
        }
        return content;
    }

    /** Joins the atomized items with blanks. */
    static String text(GroundedValue value) {
        return atomized(value).stream().map(Item::getStringValue).collect(joining(" "));
    }

    static List<Item> atomized(GroundedValue value) {
        try {
            return Values.items(Atomizer.atomize(value));
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
    }

    private static List<Item> flattened(GroundedValue value) {
        List<Item> items = new ArrayList<>(1);
        for (Item item : Values.items(value)) {
            if (item instanceof ArrayItem array) {
                array.members().forEach(member -> items.addAll(flattened(member)));
            } else {
                items.add(item);
            }
        }
        return items;
    }

    private void add(NodeInfo node, String misplaced) {
        switch (node.getNodeKind()) {
            case Type.DOCUMENT -> children.addAll(Nodes.children(node));
            case Type.TEXT -> addText(node.getStringValue());
            case Type.NAMESPACE ->
                throw QueryException.of("err:XUTY0004", "A namespace node cannot be put into a tree by an update.");
            case Type.ATTRIBUTE -> {
                if (!children.isEmpty()) {
                    throw QueryException.of(
                            misplaced, "The attribute " + node.getDisplayName() + " must come before the other nodes.");
                }
                attributes.add(node);
            }
            default -> children.add(node);
        }
    }

    private void addText(String text) {
        if (!text.isEmpty()) {
            children.add(Values.string(text));
        }
    }
}

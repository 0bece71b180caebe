package io.github.xqrest.engine.paged;

import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.pattern.nodetest.AnyGNode;
import net.sf.saxon.pattern.nodetest.NodePredicate;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.gnode.NamedXNodeType;
import net.sf.saxon.type.gnode.NodeKindType;
import org.jspecify.annotations.Nullable;

/** Follows an axis through a {@link NodeTable}. It tests kind and name on the record, and makes a node only of what passes. */
final class AxisScan implements SequenceIterator {

    private static final int ANY = -1;

    enum Route {
        /** From each node to the first node after its subtree: along siblings, or along attributes. */
        ACROSS,
        /** Through all nodes in document order, without attributes. */
        FORWARDS,
        /** Through all nodes in reverse, without attributes and the ancestors of the origin. */
        BACKWARDS,
        PRECEDING_SIBLINGS,
        UPWARDS
    }

    private final PagedTree tree;
    private final NodeTable table;
    private final Route route;
    private final int limit;
    private final int kind;
    private final int fingerprint;

    /** The test, if kind and name do not decide it. */
    private final @Nullable NodePredicate rest;

    private int next;

    /**
     * @param first the first node to look at, or -1 for none
     * @param limit on a forward route, the first node not to look at; otherwise the origin
     */
    AxisScan(PagedTree tree, Route route, int first, int limit, @Nullable NodePredicate test) {
        this.tree = tree;
        this.table = tree.table();
        this.route = route;
        this.next = first;
        this.limit = limit;
        if (test instanceof NamedXNodeType named) {
            this.kind = named.getNodeKind();
            this.fingerprint = named.getRequiredFingerprint();
            this.rest = fingerprint != ANY && named.isFingerprintSufficient() ? null : test;
        } else {
            this.kind = test instanceof NodeKindType type ? type.getPrimitiveType() : ANY;
            this.fingerprint = ANY;
            this.rest = kind != ANY || test == AnyGNode.TEST ? null : test;
        }
    }

    @Override
    public @Nullable NodeInfo next() {
        for (int number = advance(); number >= 0; number = advance()) {
            NodeInfo node = tree.node(number);
            if (rest == null || rest.test(node)) {
                return node;
            }
        }
        return null;
    }

    /** Returns the next node of the right kind and name, or -1. */
    private int advance() {
        if (route == Route.FORWARDS) {
            for (int at = next; at < limit; at++) {
                int label = table.label(at);
                if (matches(label) && NodeTable.kindIn(label) != Type.ATTRIBUTE) {
                    next = at + 1;
                    return at;
                }
            }
            next = limit;
            return -1;
        }
        while (route == Route.ACROSS ? next < limit : next >= 0) {
            int at = next;
            next = switch (route) {
                case ACROSS -> table.end(at);
                case UPWARDS -> table.parent(at);
                case PRECEDING_SIBLINGS -> precedingSibling(table, at);
                default -> at - 1;
            };
            if (matches(table.label(at))
                    && (route != Route.BACKWARDS || (table.kind(at) != Type.ATTRIBUTE && table.end(at) <= limit))) {
                return at;
            }
        }
        return -1;
    }

    private boolean matches(int label) {
        return (kind == ANY || NodeTable.kindIn(label) == kind)
                && (fingerprint == ANY || tree.fingerprint(label) == fingerprint);
    }

    /** Returns -1 if there is none. The record before a node is in its preceding sibling, or else it is the parent's start tag. */
    static int precedingSibling(NodeTable table, int node) {
        int parent = table.parent(node);
        int before = node - 1;
        while (before > parent && table.parent(before) != parent) {
            before = table.parent(before);
        }
        return before <= parent || table.kind(before) == Type.ATTRIBUTE ? -1 : before;
    }
}

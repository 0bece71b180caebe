package io.github.xqrest.engine.index;

import java.util.Set;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.GNode;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.pattern.nodetest.NodeTest;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import net.sf.saxon.type.gnode.NamedXNodeType;
import net.sf.saxon.type.gnode.NodeKindType;
import org.jspecify.annotations.Nullable;

/** A downward axis step without a predicate. The {@code name} is empty if the step selects nodes of several names. */
record Step(int axis, @Nullable NodeTest test, ItemType type, String name) {
    private static final Set<Integer> DOWNWARDS =
            Set.of(AxisInfo.CHILD, AxisInfo.DESCENDANT, AxisInfo.DESCENDANT_OR_SELF, AxisInfo.ATTRIBUTE);

    /** Returns null if the expression is not a downward axis step. */
    static @Nullable Step of(Expression expression) {
        if (!(expression instanceof AxisExpression step) || !DOWNWARDS.contains(step.getAxis())) {
            return null;
        }
        StructuredQName name = step.getNodeTest() instanceof NamedXNodeType named ? named.getMatchingNodeName() : null;
        return new Step(
                step.getAxis(),
                step.getNodeTest(),
                step.getItemType(),
                name == null ? "" : IndexDefinition.nameOf(name));
    }

    boolean selects(UType kind) {
        return type.getUType().equals(kind);
    }

    /** Keys lead to elements. Words lead to their text nodes too. */
    boolean canBeNarrowedBy(Probe probe) {
        return selects(UType.ELEMENT) || (selects(UType.TEXT) && probe instanceof Probe.Text);
    }

    boolean isChild() {
        return axis == AxisInfo.CHILD;
    }

    boolean descends() {
        return axis == AxisInfo.DESCENDANT || axis == AxisInfo.DESCENDANT_OR_SELF;
    }

    /** Tells whether the step selects elements and tests nothing but their name. */
    boolean testsOnlyName() {
        return selects(UType.ELEMENT)
                && (test instanceof NodeKindType
                        || (test instanceof NamedXNodeType named
                                && !name.isEmpty()
                                && named.isFingerprintSufficient()));
    }

    /** Tells whether the step from the origin selects the node, which must be the origin or lie below it. */
    boolean leads(NodeInfo origin, GNode node) {
        boolean reached = isChild()
                ? origin.equals(node.getParent())
                : axis == AxisInfo.DESCENDANT_OR_SELF || !origin.equals(node);
        return reached && (test == null || test.test(node));
    }
}

package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.WrappingExpression;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.CastExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.SimpleStepExpression;
import net.sf.saxon.expr.SingletonAtomizer;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.ItemElaborator;
import net.sf.saxon.expr.elab.ItemEvaluator;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.functions.String_1;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamePool;
import net.sf.saxon.pattern.nodetest.NamedXNodePredicate;
import net.sf.saxon.str.StringView;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.tree.tiny.TinyElementImpl;
import net.sf.saxon.tree.tiny.TinyParentNodeImpl;
import net.sf.saxon.tree.tiny.TinyTree;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.StringConverter;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.coercion.SequenceCoercer;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/**
 * Reads a value such as {@code xs:decimal(price)} or {@code string($line/@code)} straight from the tree, with no node
 * or iterator in between. Unless exactly one node has a valid value, the expression runs as it is written.
 */
final class SingleValue extends WrappingExpression {
    /** An element that has only text is of a kind of its own, which differs in the bits above these. */
    private static final int KIND_MASK = 15;

    private final @Nullable Expression origin;
    private final boolean ofAttribute;
    private final int name;
    private final StringConverter converter;

    /** @param origin null for the context item */
    private SingleValue(
            Expression written, @Nullable Expression origin, boolean ofAttribute, int name, StringConverter converter) {
        super(written);
        this.origin = origin;
        this.ofAttribute = ofAttribute;
        this.name = name;
        this.converter = converter;
        ExpressionTool.copyLocationInfo(written, this);
    }

    /** Returns the expression itself if it is of another kind. */
    static Expression of(Expression written) {
        if (written instanceof CastExpression cast
                && !cast.getTargetType().isNamespaceSensitive()
                && cast.getConfiguration()
                                .getConversionRules()
                                .getConverter(BuiltInAtomicType.UNTYPED_ATOMIC, cast.getTargetType())
                        instanceof StringConverter converter) {
            return of(written, cast.getBaseExpression(), converter);
        }
        return written instanceof SystemFunctionCall call && call.isCallOn(String_1.class)
                ? of(written, call.getArg(0), StringConverter.StringToString.INSTANCE)
                : written;
    }

    private static Expression of(Expression written, Expression argument, StringConverter converter) {
        if (argument instanceof Atomizer
                || argument instanceof SingletonAtomizer
                || (argument instanceof SequenceCoercer check && passesOneNode(check))) {
            return of(written, Expressions.children(argument).get(0), converter);
        }
        if (argument instanceof SimpleStepExpression path
                && path.getStart() instanceof LocalVariableReference variable) {
            return ofStep(written, variable, path.getAxisExpression(), converter);
        }
        return argument instanceof AxisExpression step ? ofStep(written, null, step, converter) : written;
    }

    private static Expression ofStep(
            Expression written, @Nullable Expression origin, AxisExpression step, StringConverter converter) {
        if (!(step.getNodeTest() instanceof NamedXNodePredicate test)
                || !test.isFingerprintSufficient()
                || test.getRequiredFingerprint() < 0) {
            return written;
        }
        boolean ofAttribute = step.getAxis() == AxisInfo.ATTRIBUTE && test.getNodeKind() == Type.ATTRIBUTE;
        boolean ofChild = step.getAxis() == AxisInfo.CHILD && test.getNodeKind() == Type.ELEMENT;
        return ofAttribute || ofChild
                ? new SingleValue(written, origin, ofAttribute, test.getRequiredFingerprint(), converter)
                : written;
    }

    private static boolean passesOneNode(SequenceCoercer check) {
        return check.getCardinality() != StaticProperty.EMPTY
                && (check.getItemType() instanceof AnyItemType
                        || (check.getItemType() == BuiltInAtomicType.ANY_ATOMIC
                                && check.getBaseExpression() instanceof Atomizer));
    }

    private @Nullable UnicodeString textIn(@Nullable Item item) {
        if (!(item instanceof TinyElementImpl element)
                || element.getTree().isTyped()
                || element.getTree().getAttributeTypeArray() != null) {
            return null;
        }
        TinyTree tree = element.getTree();
        int parent = element.getNodeNumber();
        // One that has only text has no attributes or children in the columns.
        if (tree.nodeKind[parent] != Type.ELEMENT) {
            return null;
        }
        if (ofAttribute) {
            String value = element.getAttributeValue(name);
            return value == null ? null : StringView.of(value).tidy();
        }
        int child = onlyChild(tree, parent);
        return child < 0 ? null : TinyParentNodeImpl.getStringValue(tree, child);
    }

    /** Negative if there is none, or more than one. */
    private int onlyChild(TinyTree tree, int parent) {
        short[] depths = tree.getNodeDepthArray();
        if (parent + 1 >= tree.getNumberOfNodes() || depths[parent + 1] <= depths[parent]) {
            return -1;
        }
        int[] names = tree.getNameCodeArray();
        int[] next = tree.getNextPointerArray();
        int found = -1;
        // The last child points back to its parent.
        for (int child = parent + 1; child > parent; child = next[child]) {
            if ((names[child] & NamePool.FP_MASK) == name && (tree.nodeKind[child] & KIND_MASK) == Type.ELEMENT) {
                if (found >= 0) {
                    return -1;
                }
                found = child;
            }
        }
        return found;
    }

    @Override
    public Elaborator getElaborator() {
        return new ItemElaborator() {
            @Override
            public ItemEvaluator elaborateForItem() {
                ItemEvaluator written = getBaseExpression().makeElaborator().elaborateForItem();
                ItemEvaluator start = origin == null
                        ? XPathContext::getContextItem
                        : origin.makeElaborator().elaborateForItem();
                return context -> {
                    UnicodeString text = textIn(start.eval(context));
                    return text != null && converter.convertString(text) instanceof AtomicValue value
                            ? value
                            : written.eval(context);
                };
            }
        };
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return of(getBaseExpression().copy(rebindings));
    }

    /** Messages quote the user's code. */
    @Override
    public String toShortString() {
        return getBaseExpression().toShortString();
    }
}

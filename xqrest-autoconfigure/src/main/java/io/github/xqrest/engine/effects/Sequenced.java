package io.github.xqrest.engine.effects;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.WrappingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.OperandRole;
import net.sf.saxon.expr.OperandUsage;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.PullElaborator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.elab.PushEvaluator;
import net.sf.saxon.expr.elab.SequenceEvaluator;
import net.sf.saxon.expr.instruct.ConditionalInstruction;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.ItemType;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates its operand completely, each time it is reached, and keeps Saxon's optimizer from moving or removing it.
 * As a {@link ConditionalInstruction} it is also a barrier to lifting anything out of it.
 */
public final class Sequenced extends WrappingExpression implements ConditionalInstruction {
    private static final OperandRole ROLE = new OperandRole(OperandRole.IN_CHOICE_GROUP, OperandUsage.TRANSMISSION);

    private final boolean hasEffect;
    private final boolean acts;

    Sequenced(Expression operand, boolean hasEffect) {
        this(operand, hasEffect, false);
    }

    /** @param acts whether the operand itself, apart from the code in it, does more than read */
    Sequenced(Expression operand, boolean hasEffect, boolean acts) {
        super(operand);
        this.acts = acts;
        this.hasEffect = hasEffect;
    }

    boolean hasEffect() {
        return hasEffect;
    }

    /** Whether the expression is, or contains, code with an effect. */
    public static boolean isWithin(Expression expression) {
        return expression instanceof Sequenced sequenced
                ? sequenced.hasEffect
                : Expressions.children(expression).stream().anyMatch(Sequenced::isWithin);
    }

    /** Whether the expression has code in it that does more than read. */
    public static boolean actsWithin(Expression expression) {
        return (expression instanceof Sequenced sequenced && sequenced.acts)
                || Expressions.children(expression).stream().anyMatch(Sequenced::actsWithin);
    }

    private static boolean isBelow(Expression expression) {
        return Expressions.children(expression).stream()
                .anyMatch(child -> child instanceof Sequenced || isBelow(child));
    }

    @Override
    protected OperandRole getOperandRole() {
        return ROLE;
    }

    @Override
    public Expression optimize(ExpressionVisitor visitor, ContextItemStaticInfo focus) throws XPathException {
        optimizePureParts(getOperand(), visitor, focus);
        return this;
    }

    private static void optimizePureParts(Operand operand, ExpressionVisitor visitor, ContextItemStaticInfo focus)
            throws XPathException {
        Expression expression = operand.getChildExpression();
        if (expression instanceof Sequenced || !isBelow(expression)) {
            operand.optimize(visitor, focus);
            return;
        }
        for (Operand inner : expression.operands()) {
            optimizePureParts(inner, visitor, inner.hasSameFocus() ? focus : ContextItemStaticInfo.DEFAULT);
        }
    }

    /** Ties whatever surrounds this expression to the nearest loop, so that none of it is lifted out of that loop. */
    @Override
    public @Nullable Expression getScopingExpression() {
        Expression child = this;
        for (Expression parent = getParentExpression(); parent != null; parent = parent.getParentExpression()) {
            Operand operand = ExpressionTool.findOperand(parent, child);
            if (operand != null && operand.isEvaluatedRepeatedly()) {
                return parent;
            }
            child = parent;
        }
        return null;
    }

    /** Claiming to need the focus makes Saxon evaluate the expression eagerly, and once per item in paths and filters. */
    @Override
    public int getIntrinsicDependencies() {
        return StaticProperty.DEPENDS_ON_CONTEXT_ITEM | StaticProperty.DEPENDS_ON_POSITION;
    }

    /** Variables inherit Saxon's own mark for side effects, which would keep all code that uses them from being optimized. */
    @Override
    public int computeDependencies() {
        return super.computeDependencies() & ~StaticProperty.HAS_SIDE_EFFECTS;
    }

    @Override
    protected int computeSpecialProperties() {
        return hasEffect ? 0 : getBaseExpression().getSpecialProperties() & ~StaticProperty.HAS_SIDE_EFFECTS;
    }

    // With a known type, Saxon could work out count() or 'instance of' without evaluating the effect.

    @Override
    public ItemType getItemType() {
        return hasEffect ? AnyItemType.INSTANCE : getBaseExpression().getItemType();
    }

    @Override
    protected int computeCardinality() {
        int own = getBaseExpression().getCardinality();
        return hasEffect || own == StaticProperty.EMPTY ? StaticProperty.ALLOWS_ZERO_OR_MORE : own;
    }

    /** Two effects are never the same expression, however alike they look. Saxon compares hash codes first. */
    @Override
    protected int computeHashCode() {
        return System.identityHashCode(this);
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new Sequenced(getBaseExpression().copy(rebindings), hasEffect, acts);
    }

    @Override
    public String getExpressionName() {
        return "sequenced";
    }

    @Override
    public Elaborator getElaborator() {
        return new PullElaborator() {
            @Override
            public SequenceEvaluator eagerly() {
                SequenceEvaluator operand = getBaseExpression().makeElaborator().eagerly();
                return context -> operand.evaluate(context).materialize();
            }

            @Override
            public SequenceEvaluator lazily(boolean repeatable, boolean required) {
                return eagerly();
            }

            @Override
            public PullEvaluator elaborateForPull() {
                SequenceEvaluator whole = eagerly();
                return context -> whole.evaluate(context).iterate();
            }

            /** Pushing evaluates all items too. But the receiver may fail half-way, which must not keep an action from happening. */
            @Override
            public PushEvaluator elaborateForPush() {
                return actsWithin(Sequenced.this)
                        ? super.elaborateForPush()
                        : getBaseExpression().makeElaborator().elaborateForPush();
            }
        };
    }
}

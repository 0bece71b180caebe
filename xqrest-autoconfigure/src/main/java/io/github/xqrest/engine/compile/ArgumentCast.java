package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.WrappingExpression;
import java.util.function.Supplier;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.ItemMappingIterator;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.expr.parser.RoleDiagnostic;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Converter;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.SequenceType;

/** Casts each atomic value of an argument to the parameter's type, as eXist does. Nodes are left to the standard's rules. */
final class ArgumentCast extends WrappingExpression {
    private final BuiltInAtomicType target;

    private ArgumentCast(Expression argument, BuiltInAtomicType target) {
        super(argument);
        this.target = target;
    }

    /** Returns the argument itself if it can have no value to cast. */
    static Expression around(
            Expression argument, SequenceType required, Supplier<RoleDiagnostic> role, ExpressionVisitor visitor) {
        if (!(required.getPrimaryType() instanceof BuiltInAtomicType type)
                || type == BuiltInAtomicType.ANY_ATOMIC
                || type.isNamespaceSensitive()
                || argument instanceof ArgumentCast
                || !argument.getItemType().getUType().overlaps(UType.ANY_ATOMIC.except(UType.UNTYPED_ATOMIC))
                || visitor.getConfiguration().getTypeHierarchy().isSubType(argument.getItemType(), type)
                || !role.get().getMessage().contains(" argument of ")) {
            return argument;
        }
        Expression cast = new ArgumentCast(argument, type);
        ExpressionTool.copyLocationInfo(argument, cast);
        return cast;
    }

    @Override
    public ItemType getItemType() {
        return getBaseExpression().getItemType().isPlainType() ? target : AnyItemType.getInstance();
    }

    @Override
    public UType getStaticUType(UType focus) {
        return getItemType().getUType();
    }

    @Override
    public int markTailFunctionCalls(StructuredQName name, int arity) {
        return 0;
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        Expression copy = new ArgumentCast(getBaseExpression().copy(rebindings), target);
        ExpressionTool.copyLocationInfo(this, copy);
        return copy;
    }

    @Override
    public String getExpressionName() {
        return "argumentCast";
    }

    @Override
    public Elaborator getElaborator() {
        return pulling(() -> {
            PullEvaluator values = getBaseExpression().makeElaborator().elaborateForPull();
            return context -> ItemMappingIterator.map(
                    values.iterate(context),
                    item -> item instanceof AtomicValue atomic && !target.matches(item)
                            ? Converter.convert(
                                    atomic, target, context.getConfiguration().getConversionRules())
                            : item);
        });
    }
}

package io.github.xqrest.engine.effects;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.WrappingExpression;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.SpecialForms;
import java.util.function.Consumer;
import net.sf.saxon.event.ComplexContentOutputter;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.event.SequenceWriter;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.PushEvaluator;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.Item;
import net.sf.saxon.s9api.HostLanguage;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.ObjectValue;
import org.jspecify.annotations.Nullable;

/** Stands for the {@linkplain SpecialForm.Streams streamed} argument of a call. Its value is a {@link Call.Feed} that evaluates the operand. */
final class StreamedArgument extends WrappingExpression {

    StreamedArgument(Expression operand) {
        super(operand);
    }

    /** Returns the operand that a call streams, or null if the expression is no such call. */
    static @Nullable Operand operandOf(Expression expression, ModuleParser parser) {
        FunctionUse use = FunctionUse.of(expression, parser);
        return use != null
                        && !use.isReference()
                        && SpecialForms.of(use.name().getLocalPart(), parser.module())
                                        .get(use.name().getURI())
                                instanceof SpecialForm.Streams streams
                        && streams.argument() < use.arity()
                ? Values.each(expression.operands(), operand -> operand).get(streams.argument())
                : null;
    }

    /** Claiming to need the focus keeps Saxon from evaluating the expression at compile time, or in a global variable. */
    @Override
    public int getIntrinsicDependencies() {
        return StaticProperty.DEPENDS_ON_CONTEXT_ITEM | StaticProperty.DEPENDS_ON_POSITION;
    }

    @Override
    public Expression optimize(ExpressionVisitor visitor, ContextItemStaticInfo focus) throws XPathException {
        getOperand().optimize(visitor, focus);
        return this;
    }

    @Override
    public ItemType getItemType() {
        return AnyItemType.INSTANCE;
    }

    @Override
    protected int computeCardinality() {
        return StaticProperty.ALLOWS_ZERO_OR_MORE;
    }

    @Override
    protected int computeSpecialProperties() {
        return 0;
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new StreamedArgument(getBaseExpression().copy(rebindings));
    }

    @Override
    public String getExpressionName() {
        return "streamed";
    }

    @Override
    public Elaborator getElaborator() {
        return pulling(() -> {
            PushEvaluator items = getBaseExpression().makeElaborator().elaborateForPush();
            return context -> new ObjectValue<Call.Feed>(action -> push(items, context, action)).iterate();
        });
    }

    private static void push(PushEvaluator items, XPathContext context, Consumer<Item> action) throws XPathException {
        PipelineConfiguration pipeline = context.getController().makePipelineConfiguration();
        pipeline.setHostLanguage(HostLanguage.XQUERY, 31);
        Outputter out = new ComplexContentOutputter(new SequenceWriter(pipeline) {
            @Override
            public void write(Item item) {
                action.accept(item);
            }
        });
        out.open();
        Expression.dispatchTailCall(items.processLeavingTail(out, context));
        out.close();
    }
}

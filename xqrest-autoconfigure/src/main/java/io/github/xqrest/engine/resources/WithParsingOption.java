package io.github.xqrest.engine.resources;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.WrappingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.SequenceEvaluator;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.StructuredQName;

/** Evaluates an expression, and the functions that it calls, with one of the {@link ParsingOptions} changed. */
public final class WithParsingOption extends WrappingExpression {
    private final String option;
    private final GroundedValue value;

    private WithParsingOption(Expression content, String option, GroundedValue value) {
        super(content);
        this.option = option;
        this.value = value;
        ExpressionTool.copyLocationInfo(content, this);
    }

    /** @param name chop, stripws or xinclude */
    public static Expression around(Expression content, String name, boolean on) {
        ParsingOptions.WhiteSpace space = !on
                ? ParsingOptions.WhiteSpace.KEEP
                : name.equals("chop") ? ParsingOptions.WhiteSpace.CHOP : ParsingOptions.WhiteSpace.STRIP;
        return name.equals("xinclude")
                ? new WithParsingOption(content, ParsingOptions.INCLUDES, Values.bool(on))
                : new WithParsingOption(content, ParsingOptions.WHITE_SPACE, Values.string(space.name()));
    }

    /** Prevents tail calls, which would run after the option has been restored. */
    @Override
    public int markTailFunctionCalls(StructuredQName name, int arity) {
        return 0;
    }

    /** Keeps the optimizer from moving a part of the content out of a loop, and so out of the option's reach. */
    @Override
    public boolean allowExtractingCommonSubexpressions() {
        return false;
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new WithParsingOption(getBaseExpression().copy(rebindings), option, value);
    }

    @Override
    public String getExpressionName() {
        return "withParsingOption";
    }

    @Override
    public Elaborator getElaborator() {
        return pulling(() -> {
            SequenceEvaluator content = getBaseExpression().makeElaborator().eagerly();
            return context -> {
                GroundedValue earlier = Call.exchangeCached(context, option, value);
                try {
                    return content.evaluate(context).materialize().iterate();
                } finally {
                    Call.exchangeCached(context, option, earlier);
                }
            };
        });
    }
}

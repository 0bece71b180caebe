package io.github.xqrest.engine.marklogic;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.syntax.Dialect;
import io.github.xqrest.engine.syntax.FunctionUse;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.ParentNodeConstructor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.value.SequenceType;

/** MarkLogic's function mapping: if a parameter takes exactly one item and gets a sequence, the function is called once for each item. */
final class FunctionMapping {

    private final StructuredQName function;
    private final List<Expression> arguments;
    private final BitSet mapped = new BitSet();
    private final boolean declared;
    private final ExpressionBuilder builder;

    private FunctionMapping(Expression call, StructuredQName function, QueryModule module) {
        this.function = function;
        this.arguments = Expressions.children(call);
        this.declared = FunctionUse.declaration(function, arguments.size(), module) != null;
        this.builder = new ExpressionBuilder(module, call);
    }

    static Expression applyTo(
            Expression call, StructuredQName function, Supplier<List<SequenceType>> parameters, QueryModule module) {
        FunctionMapping mapping = new FunctionMapping(call, function, module);
        // MarkLogic has none of our other functions, so no code relies on their calls being skipped silently.
        if (!mapping.declared && !function.getURI().matches("http://(marklogic|xquerrail)\\.com/.*")) {
            return call;
        }
        List<SequenceType> types = parameters.get();
        for (int at = 0; at < Math.min(types.size(), mapping.arguments.size()); at++) {
            mapping.mapped.set(
                    at,
                    types.get(at).getCardinality() == StaticProperty.EXACTLY_ONE
                            && !isOneItem(mapping.arguments.get(at)));
        }
        return mapping.mapped.isEmpty() ? call : mapping.evaluatedOnce(List.of());
    }

    /** Whether the expression is known to yield exactly one item, before types are checked. */
    static boolean isOneItem(Expression expression) {
        if (expression instanceof LocalVariableReference variable) {
            return variable.getBinding().getRequiredType().getCardinality() == StaticProperty.EXACTLY_ONE;
        }
        return (expression instanceof Literal literal
                        && literal.getGroundedValue().getLength() == 1)
                || expression instanceof ContextItemExpression
                || expression instanceof ParentNodeConstructor
                || expression instanceof UserFunctionReference;
    }

    /** Binds the arguments in written order, so that the loops do not repeat them. */
    private Expression evaluatedOnce(List<Supplier<Expression>> bound) {
        if (bound.size() == arguments.size()) {
            return declared ? keepingTailCalls(bound) : loops(bound, 0, false);
        }
        Expression argument = arguments.get(bound.size());
        if (argument instanceof Literal || argument instanceof LocalVariableReference) {
            return evaluatedOnce(with(bound, bound.size(), () -> builder.placed(argument.copy(new RebindingMap()))));
        }
        return builder.let(argument, value -> evaluatedOnce(with(bound, bound.size(), () -> builder.reference(value))));
    }

    /** Saxon makes a tail call from a loop only if it knows that the loop has one iteration at most. */
    private Expression keepingTailCalls(List<Supplier<Expression>> values) {
        Expression further = builder.placed(Block.makeBlock(mapped.stream()
                .mapToObj(at -> standard("tail", values.get(at).get()))
                .toList()));
        return builder.choose(standard("empty", further), loops(values, 0, true), loops(values, 0, false));
    }

    private Expression loops(List<Supplier<Expression>> values, int from, boolean onlyFirst) {
        int at = mapped.nextSetBit(from);
        if (at < 0) {
            return builder.call(function, values.stream().map(Supplier::get).toArray(Expression[]::new));
        }
        Expression items = values.get(at).get();
        Expression loop = builder.forEach(
                onlyFirst ? standard("head", items) : items,
                item -> loops(with(values, at, () -> builder.reference(item)), at + 1, onlyFirst));
        return builder.choose(standard("exists", values.get(at).get()), loop, skipped());
    }

    private Expression skipped() {
        return builder.call(
                Dialect.SKIP_CALL,
                builder.placed(new StringLiteral(FunctionUse.key(function, arguments.size()))),
                builder.placed(new StringLiteral(function.getDisplayName())));
    }

    private Expression standard(String name, Expression argument) {
        return builder.call(NamespaceUri.FN.qName(name), argument);
    }

    private static List<Supplier<Expression>> with(
            List<Supplier<Expression>> values, int at, Supplier<Expression> value) {
        return Stream.of(
                        values.subList(0, at),
                        List.of(value),
                        values.subList(Math.min(at + 1, values.size()), values.size()))
                .flatMap(List::stream)
                .toList();
    }
}

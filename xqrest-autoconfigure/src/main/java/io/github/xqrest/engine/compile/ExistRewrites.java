package io.github.xqrest.engine.compile;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.GeneralComparison20;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.QuantifiedExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.expr.parser.OperatorSymbol;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.value.SequenceType;

/** Gives some expressions the meaning that they have in eXist. It runs on the parsed code, before the calls are linked. */
final class ExistRewrites {
    private static final Set<String> STRING_TESTS = Set.of("contains", "starts-with", "ends-with", "matches");
    private static final StructuredQName MERGE = NamespaceUri.MAP_FUNCTIONS.qName("merge");

    private ExistRewrites() {}

    static Library library() {
        return new Library(Namespaces.INTERNAL)
                .pure(
                        "or-blank($nodes as item()*) as item()+",
                        call -> call.isEmpty(0) ? Values.string("") : call.value(0))
                .read(LiveNodes.FUNCTION + "($value as item()*) as item()*", LiveNodes::asUpdated);
    }

    static void applyTo(List<Code> program, Profile profile) {
        if (profile.has(Profile.Switch.EXIST_EXPRESSIONS)) {
            program.forEach(code ->
                    code.replace(Expressions.rewrite(code.body(), part -> rewrite(part, code.parser()))));
        }
        if (profile.has(Profile.Switch.LIVE_NODES)) {
            LiveNodes.applyTo(program);
        }
    }

    private static Expression rewrite(Expression expression, ModuleParser parser) {
        if (expression instanceof HomogeneityChecker sorted
                && sorted.getBaseExpression() instanceof SlashExpression path
                && path.getStep() instanceof Block step) {
            // eXist leaves the nodes of a step such as (b, a) in the order in which they are written.
            return Linker.withLocationOf(sorted, new ForEach(path.getStart(), step));
        }
        if (expression instanceof FilterExpression filter
                && filter.getFilter() instanceof ValueComparison test
                && test.getOperator() == OperatorSymbol.FEQ
                && (test.getLhsExpression() instanceof HomogeneityChecker
                        || (test.getLhsExpression() instanceof AxisExpression step
                                && step.getAxis() != AxisInfo.ATTRIBUTE))) {
            filter.setFilter(Linker.withLocationOf(
                    test,
                    new GeneralComparison20(test.getLhsExpression(), OperatorSymbol.EQUALS, test.getRhsExpression())));
        }
        FunctionUse use = FunctionUse.of(expression, parser);
        if (use == null || use.isReference() || use.arity() == 0) {
            return expression;
        }
        List<Expression> arguments = Expressions.children(expression);
        if (use.name().equals(MERGE) && use.arity() <= 2) {
            Expression lastWins = Linker.withLocationOf(
                    expression, Literal.makeLiteral(Values.map(Map.of("duplicates", Values.string("use-last")))));
            Expression options = use.arity() == 1
                    ? lastWins
                    : call(
                            MERGE,
                            expression,
                            parser,
                            List.of(Linker.withLocationOf(
                                    expression, new Block(new Expression[] {arguments.get(1), lastWins}))));
            return call(MERGE, expression, parser, List.of(arguments.get(0), options));
        }
        boolean testsPath = use.name().hasURI(NamespaceUri.FN)
                && STRING_TESTS.contains(use.name().getLocalPart())
                && (arguments.get(0) instanceof AxisExpression
                        || arguments.get(0) instanceof HomogeneityChecker
                        || arguments.get(0) instanceof SlashExpression
                        || arguments.get(0) instanceof FilterExpression);
        return testsPath ? forAnyNode(expression, parser) : expression;
    }

    /** Rewrites {@code contains(a, b)} as {@code some $node in a satisfies contains($node, b)}, with "" in place of no node. */
    private static Expression forAnyNode(Expression test, ModuleParser parser) {
        Operand nodes = test.operands().iterator().next();
        QuantifiedExpression some = new QuantifiedExpression();
        some.setOperator(QuantifiedExpression.Qualifier.SOME);
        some.setVariableQName(new StructuredQName("", Namespaces.INTERNAL, "node"));
        some.setRequiredType(SequenceType.SINGLE_ITEM);
        some.setSequence(Linker.withLocationOf(
                test, InternalCalls.call("or-blank", parser.module(), nodes.getChildExpression())));
        nodes.setChildExpression(Linker.withLocationOf(test, new LocalVariableReference(some)));
        some.setAction(test);
        return Linker.withLocationOf(test, some);
    }

    private static Expression call(
            StructuredQName name, Expression place, ModuleParser parser, List<Expression> arguments) {
        return Linker.withLocationOf(
                place,
                new DraftFunctionCall(name.getEQName(), parser.module(), arguments.toArray(Expression[]::new), null));
    }
}

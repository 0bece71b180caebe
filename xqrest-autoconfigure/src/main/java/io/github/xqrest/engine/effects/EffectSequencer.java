package io.github.xqrest.engine.effects;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.resources.WithParsingOption;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.update.UpdateBoundary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.BooleanExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.ContextSwitchingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.PseudoExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.TryCatch;
import net.sf.saxon.expr.VennExpression;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.LocalVariableBinding;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.expr.instruct.ParentNodeConstructor;
import net.sf.saxon.expr.instruct.SimpleNodeConstructor;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.instruct.UserFunctionParameter;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.RetainedStaticContext;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.value.SequenceType;

/**
 * Rewrites code that reaches an effect so that Saxon can neither drop nor reorder it.
 *
 * <p>An operand that is evaluated exactly once moves into an eager variable, in written order, as do all earlier
 * operands. What is left of the expression is then often pure, and is optimized as usual. Operands that are conditional or
 * repeated stay in place, each inside a {@link Sequenced}.
 *
 * <p>The content of a constructor and a {@link StreamedArgument} stay in place too, if they only read. Their items then go straight to
 * their destination, and are never all in memory.
 */
public final class EffectSequencer {
    private final EffectAnalysis effects;
    private final EffectAnalysis actions;
    private final ModuleParser parser;
    private int variables;

    /** @param actions the effects that do more than read */
    public EffectSequencer(EffectAnalysis effects, EffectAnalysis actions, ModuleParser parser) {
        this.actions = actions;
        this.effects = effects;
        this.parser = parser;
    }

    public Expression sequence(Code code) {
        Expression body = sequenceBody(code.body(), code.parameters());
        if (code.isVariable() && body instanceof Sequenced) {
            body.setRetainedStaticContextLocally(code.body().getRetainedStaticContext());
            return new Sequenced(UpdateBoundary.aroundInitializer(body), true);
        }
        return body;
    }

    /** Saxon checks an argument's type only when it is used, and that must not be after an effect. */
    private Expression sequenceBody(Expression body, List<UserFunctionParameter> parameters) {
        Expression result = sequence(body, false);
        if (!(result instanceof Sequenced)) {
            return result;
        }
        for (UserFunctionParameter parameter : parameters) {
            if (!parameter.getRequiredType().equals(SequenceType.ANY_SEQUENCE)) {
                result.setRetainedStaticContextLocally(body.getRetainedStaticContext());
                LetExpression let = eagerLet(newName(), SequenceType.ANY_SEQUENCE, result);
                let.setSequence(eager(new LocalVariableReference(parameter)));
                result = new Sequenced(let, true);
            }
        }
        return result;
    }

    private StructuredQName newName() {
        return new StructuredQName("vv", NamespaceUri.SAXON_GENERATED_VARIABLE, "effect" + variables++);
    }

    /**
     * Returns a {@link Sequenced} exactly if the expression reaches an effect.
     *
     * @param isContent whether the items of the expression go directly into a constructor
     */
    private Expression sequence(Expression given, boolean isContent) {
        Expression expression = given instanceof FLWORExpression flwor
                ? new StreamedVariables(effects, actions, parser).inlinedInto(flwor)
                : given;
        if (expression instanceof SlashExpression path) {
            new DescendantSteps(effects, actions, parser).shorten(path);
        }
        boolean hasContent = expression instanceof ParentNodeConstructor || (isContent && expression instanceof Block);
        boolean ownEffect = effects.isEffect(expression, parser);
        boolean acts = ownEffect && actions.isEffect(expression, parser);
        UserFunction inline = Expressions.inlineFunction(expression);
        if (inline != null) {
            // Making a function item is no effect, whatever its body does.
            inline.setBody(sequenceBody(inline.getBody(), List.of(inline.getParameterDefinitions())));
        }
        boolean reaches = ownEffect;
        for (Operand operand : expression.operands()) {
            operand.setChildExpression(sequence(operand.getChildExpression(), hasContent));
            reaches |= hasEffect(operand);
        }
        Operand streamed = StreamedArgument.operandOf(expression, parser);
        if (streamed != null && !Sequenced.actsWithin(expression)) {
            streamed.setChildExpression(new StreamedArgument(streamed.getChildExpression()));
        }
        if (!reaches) {
            return expression;
        }
        RetainedStaticContext context = expression.getRetainedStaticContext();
        expression.setRetainedStaticContextLocally(context);
        if (expression instanceof PseudoExpression) {
            return expression;
        }
        // An index can narrow a pure base only while it stays in its filter.
        boolean filtersInPlace =
                expression instanceof FilterExpression filter && !(filter.getBase() instanceof Sequenced);
        if ((hasContent || filtersInPlace) && !Sequenced.actsWithin(expression)) {
            return new Sequenced(expression, true);
        }
        if (expression instanceof TryCatch attempt && hasEffect(attempt.getTryOperand())) {
            attempt.getTryOperand()
                    .setChildExpression(new Sequenced(UpdateBoundary.aroundTry(attempt.getTryExpr()), true));
        }
        return new Sequenced(
                expression instanceof FLWORExpression flwor
                        ? sequenceClauses(flwor)
                        : hoistOperands(expression, ownEffect),
                true,
                acts);
    }

    private static boolean hasEffect(Operand operand) {
        Expression child = operand.getChildExpression();
        return child instanceof PseudoExpression || child instanceof StreamedArgument
                ? Sequenced.isWithin(child)
                : child instanceof Sequenced sequenced && sequenced.hasEffect();
    }

    private Expression hoistOperands(Expression expression, boolean ownEffect) {
        List<Operand> once = evaluatedOnce(expression);
        boolean effectsRemain = ownEffect;
        for (Operand operand : expression.operands()) {
            effectsRemain |= hasEffect(operand) && !once.contains(operand);
        }
        int count = once.size();
        while (!effectsRemain && !hasEffect(once.get(count - 1))) {
            count--;
        }
        Expression result = expression;
        for (int i = count - 1; i >= 0; i--) {
            result = i == count - 1 && !effectsRemain ? hoistLast(once.get(i), result) : hoist(once.get(i), result);
        }
        return result;
    }

    /**
     * No effect follows this operand. If it is a path from something that is read, only the read moves, so that the path's
     * items need not all be held at once.
     */
    private Expression hoistLast(Operand operand, Expression scope) {
        if (operand.getChildExpression() instanceof Sequenced value
                && !Sequenced.actsWithin(value)
                && !operand.getOperandRole().isConstrainedClass()) {
            LetExpression last = null;
            Expression rest = value.getBaseExpression();
            while (rest instanceof LetExpression let
                    && let.getVariableQName().hasURI(NamespaceUri.SAXON_GENERATED_VARIABLE)) {
                last = let;
                rest = let.getAction();
            }
            if (last != null && isPath(rest) && !Sequenced.isWithin(rest)) {
                operand.setChildExpression(rest);
                last.setAction(scope);
                return value.getBaseExpression();
            }
        }
        return hoist(operand, scope);
    }

    private static boolean isPath(Expression expression) {
        if (expression instanceof Block || expression instanceof VennExpression) {
            return Expressions.children(expression).stream()
                    .allMatch(part -> part instanceof LocalVariableReference || isPath(part));
        }
        return expression instanceof ContextSwitchingExpression
                || expression instanceof HomogeneityChecker
                || expression instanceof FLWORExpression;
    }

    private Expression hoist(Operand operand, Expression scope) {
        Expression value = operand.getChildExpression();
        boolean trivial = value instanceof Literal
                || value instanceof LocalVariableReference
                || value instanceof ContextItemExpression;
        boolean visibleFunction = value instanceof PseudoExpression || value instanceof UserFunctionReference;
        if (trivial || visibleFunction || operand.getOperandRole().isConstrainedClass()) {
            return scope;
        }
        LetExpression let = eagerLet(newName(), SequenceType.ANY_SEQUENCE, scope);
        LocalVariableReference reference = new LocalVariableReference(let);
        reference.setLocation(value.getLocation());
        value.setRetainedStaticContextLocally(value.getRetainedStaticContext());
        operand.setChildExpression(reference);
        let.setSequence(eager(value));
        return let;
    }

    /** The operands that are always evaluated, once and with the expression's own focus, in written order. */
    private static List<Operand> evaluatedOnce(Expression expression) {
        List<Operand> operands = new ArrayList<>();
        expression.operands().forEach(operands::add);
        if (expression instanceof TryCatch || expression instanceof WithParsingOption) {
            return List.of();
        }
        if (expression instanceof Choose
                || expression instanceof BooleanExpression
                || expression instanceof Assignation) {
            return operands.subList(0, 1);
        }
        operands.removeIf(operand -> operand.isEvaluatedRepeatedly()
                || !operand.hasSameFocus()
                || operand.getChildExpression() instanceof StreamedArgument);
        Expression content = expression instanceof ParentNodeConstructor parent
                ? parent.getContentExpression()
                : expression instanceof SimpleNodeConstructor node ? node.getSelect() : null;
        // Saxon lists a computed constructor's content before its name.
        operands.sort(Comparator.comparing(operand -> operand.getChildExpression() == content));
        return operands;
    }

    /** Leading {@code let} clauses become eager variables, which leaves the rest to the optimizer if it is pure. */
    private Expression sequenceClauses(FLWORExpression flwor) {
        List<Clause> clauses = flwor.getClauseList();
        if (clauses.isEmpty()) {
            return flwor.getReturnClause();
        }
        if (Expressions.children(flwor).stream().noneMatch(Sequenced::isWithin)) {
            return flwor;
        }
        if (clauses.get(0) instanceof LetClause clause) {
            clauses.remove(0);
            LocalVariableBinding variable = clause.getRangeVariable();
            LetExpression let = eagerLet(variable.getVariableQName(), variable.getRequiredType(), flwor);
            ExpressionTool.rebindVariableReferences(flwor, variable, let);
            let.setSequence(eager(clause.getSequence()));
            let.setAction(sequenceClauses(flwor));
            return let;
        }
        Operand first = flwor.operands().iterator().next();
        boolean last = Expressions.children(flwor).stream().skip(1).noneMatch(Sequenced::isWithin);
        Expression result = !(clauses.get(0) instanceof ForClause && hasEffect(first))
                ? flwor
                : last ? hoistLast(first, flwor) : hoist(first, flwor);
        if (Expressions.children(flwor).stream().anyMatch(Sequenced::isWithin)) {
            for (Clause clause : clauses) {
                if (clause instanceof LetClause let) {
                    let.setSequence(eager(let.getSequence()));
                }
            }
        }
        return result;
    }

    private static LetExpression eagerLet(StructuredQName name, SequenceType type, Expression scope) {
        LetExpression let = new LetExpression();
        let.setVariableQName(name);
        let.setRequiredType(type);
        let.setNeedsEagerEvaluation(true);
        let.setLocation(scope.getLocation());
        let.setRetainedStaticContextLocally(scope.getRetainedStaticContext());
        let.setSequence(Literal.makeEmptySequence());
        let.setAction(scope);
        return let;
    }

    /** Pure code before an effect is evaluated too: if it raises an error, the effect must not happen. */
    private static Expression eager(Expression value) {
        return value instanceof Sequenced ? value : new Sequenced(value, false);
    }
}

package io.github.xqrest.engine.marklogic;

import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.engine.Namespaces;
import java.util.function.Function;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.ForExpression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.LocalBinding;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.value.SequenceType;

/** Builds expressions that replace a piece of the user's code, and gives them its location and static context. */
record ExpressionBuilder(QueryModule module, Expression original) {

    /** Builds a call of a function in {@link SyntaxFunctions#NAMESPACE}. */
    Expression call(String function, Expression... arguments) {
        return call(new StructuredQName("", SyntaxFunctions.NAMESPACE, function), arguments);
    }

    Expression call(StructuredQName function, Expression... arguments) {
        return placed(new DraftFunctionCall(function.getEQName().replace("&", "&amp;"), module, arguments, null));
    }

    Expression let(Expression value, Function<LetExpression, Expression> scope) {
        return bind(new LetExpression(), SequenceType.ANY_SEQUENCE, value, scope);
    }

    Expression forEach(Expression items, Function<ForExpression, Expression> scope) {
        return bind(new ForExpression(), SequenceType.SINGLE_ITEM, items, scope);
    }

    private <T extends Assignation> Expression bind(
            T binding, SequenceType type, Expression value, Function<T, Expression> scope) {
        binding.setVariableQName(new StructuredQName("", Namespaces.INTERNAL, "value"));
        binding.setRequiredType(type);
        placed(binding).setSequence(value);
        binding.setAction(scope.apply(binding));
        return binding;
    }

    Expression reference(LocalBinding variable) {
        return placed(new LocalVariableReference(variable));
    }

    Expression choose(Expression condition, Expression then, Expression otherwise) {
        return placed(Choose.makeConditional(condition, then, otherwise));
    }

    <T extends Expression> T placed(T expression) {
        expression.setLocation(original.getLocation());
        expression.setRetainedStaticContextLocally(
                requireNonNullElseGet(original.getLocalRetainedStaticContext(), module::makeRetainedStaticContext));
        return expression;
    }
}

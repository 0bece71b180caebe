package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.SpecialForm;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.ma.arrays.SquareArrayConstructor;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.SymbolicName;
import net.sf.saxon.trans.XPathException;

/** Expands the call of a function that needs more than the values of its arguments. Its {@link SpecialForm} says what. */
record SpecialCalls(DeclarationParser parser) {

    /** Returns the expression that replaces the call, or the call itself. */
    Expression expand(Expression call, int offset) throws XPathException {
        Map<String, SpecialForm> forms = SpecialForms.of(call.getExpressionName(), parser.module());
        // Most functions have no special form, and resolving a name takes time.
        if (forms.isEmpty()) {
            return call;
        }
        FunctionUse use = FunctionUse.of(call, parser);
        if (use == null || use.isReference() || !isJavaFunction(use) || isSupplied(use)) {
            return call;
        }
        List<Expression> arguments = Expressions.children(call);
        SpecialForm form = forms.get(use.name().getURI());
        if (form instanceof SpecialForm.Conditional) {
            return placed(
                    Choose.makeConditional(
                            arguments.get(0),
                            arguments.get(1),
                            arguments.size() > 2 ? arguments.get(2) : Literal.makeEmptySequence()),
                    offset);
        }
        if (form instanceof SpecialForm.Otherwise) {
            return otherwise(arguments.get(0), arguments.get(1), offset);
        }
        if (form instanceof SpecialForm.Timed timed) {
            Expression now = placed(
                    new DraftFunctionCall(
                            "Q{" + use.name().getURI() + "}" + timed.clock(), parser.module(), new Expression[0], null),
                    offset);
            pack(call, 0, List.of(now), offset);
        } else if (form instanceof SpecialForm.SeesMatches) {
            pack(call, 0, List.of(parser.newCall(Namespaces.INTERNAL, "match-mark", offset)), offset);
        } else if (form instanceof SpecialForm.InCallersScope scoped) {
            pack(call, scoped.argument(), scope(offset), offset);
        }
        return call;
    }

    private boolean isJavaFunction(FunctionUse use) {
        QueryModule module = parser.module();
        return module.getConfiguration()
                .getIntegratedFunctionLibrary()
                .isAvailable(new SymbolicName.F(use.name(), use.arity()), module.getImportedSchema(), 31);
    }

    /** Whether a module of the application, in the vendor's namespace, supplies the function. */
    private boolean isSupplied(FunctionUse use) {
        return FunctionUse.declaration(use.name(), use.arity(), parser.module()) != null
                || use.name().getURI().equals(parser.source().prolog().namespace());
    }

    Expression otherwise(Expression first, Expression second, int offset) {
        LetExpression let = Expressions.let(new StructuredQName("", Namespaces.INTERNAL, "first"), first);
        Expression exists = SystemFunction.makeCall(
                "exists", parser.module().makeRetainedStaticContext(), new LocalVariableReference(let));
        let.setAction(placed(Choose.makeConditional(exists, new LocalVariableReference(let), second), offset));
        return placed(let, offset);
    }

    /** Returns the module's URI, followed by the name and value of each local variable. */
    private List<Expression> scope(int offset) throws XPathException {
        Set<StructuredQName> names = new LinkedHashSet<>();
        parser.inlineFunctionStack.forEach(
                around -> around.outerVariables().forEach(variable -> names.add(variable.getVariableQName())));
        parser.getRangeVariables().forEach(variable -> names.add(variable.getVariableQName()));
        List<Expression> scope =
                new ArrayList<>(List.of(new StringLiteral(parser.source().uri().toString())));
        for (StructuredQName name : names) {
            scope.add(new StringLiteral(name.getClarkName()));
            scope.add(parser.resolveVariableReference(offset, name));
        }
        return scope;
    }

    /** Replaces an argument with an array of a marker that no query can write, the further values, and last the argument itself. */
    private void pack(Expression call, int position, List<Expression> further, int offset) {
        List<Operand> operands = new ArrayList<>();
        call.operands().forEach(operands::add);
        List<Expression> members = new ArrayList<>(List.of(Literal.makeLiteral(Call.PACKED)));
        members.addAll(further);
        members.add(operands.get(position).getChildExpression());
        operands.get(position).setChildExpression(placed(new SquareArrayConstructor(members), offset));
    }

    private Expression placed(Expression expression, int offset) {
        parser.setLocation(expression, offset);
        expression.setRetainedStaticContext(parser.module().makeRetainedStaticContext());
        return expression;
    }
}

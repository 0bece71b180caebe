package io.github.xqrest.engine.marklogic;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import net.sf.saxon.expr.Binding;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.PlaceHolder;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.GroupByClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.LocalVariableBinding;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.instruct.UserFunctionParameter;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.functions.hof.DynamicPartialApply;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.value.ObjectValue;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** Implements {@code xdmp:set}. An assigned variable holds a mutable cell, and every other use of the variable reads that cell. */
final class Assignments {

    private static final StructuredQName SET = new StructuredQName("", Namespaces.XDMP, "set");
    private static final String NOT_ASSIGNABLE =
            "xdmp:set can assign only to a global variable, or to a parameter or a variable of 'let', 'for', 'case' or 'catch' of the function that calls it.";

    private final List<Code> program;
    private final Set<StructuredQName> globals = new HashSet<>();

    /** The local variables that are assigned to and have no cell yet, each with the first place where that happens. */
    private final Map<Binding, Expression> locals = new IdentityHashMap<>();

    private static final class Cell {
        private GroundedValue value;

        Cell(GroundedValue value) {
            this.value = value;
        }
    }

    Assignments(List<Code> program) {
        this.program = program;
    }

    static Library cells() {
        return new Library(SyntaxFunctions.NAMESPACE)
                .returningOnlyData()
                .effect("cell($value as item()*) as item()", call -> new ObjectValue<>(new Cell(call.value(0))))
                .read(
                        "global-cell($name as xs:string, $value as item()*) as item()",
                        call -> call.cached(call.string(0), () -> new ObjectValue<>(new Cell(call.value(1)))))
                // After 'group by' a variable has the cells of the whole group.
                .read(
                        "cell-value($cells as item()*) as item()*",
                        call -> Values.items(call.value(0)).stream()
                                .map(cell -> cell(cell).value)
                                .reduce(Values::concat)
                                .orElse(Values.EMPTY));
    }

    static Library library() {
        return new Library(Namespaces.XDMP)
                .action(
                        "set($variable as item()*, $value as item()*)",
                        call -> cell(call.value(0).getLength() == 1 ? call.item(0) : null).value = call.value(1));
    }

    private static Cell cell(@Nullable Item item) {
        if (item instanceof ObjectValue<?> object && object.getObject() instanceof Cell cell) {
            return cell;
        }
        throw QueryException.of(
                "err:XPTY0004", "xdmp:set must be called by its name, with one variable as its first argument.");
    }

    void apply() {
        Set<ModuleParser> assigning = program.stream()
                .map(Code::parser)
                .distinct()
                .filter(parser -> parser.source().text().contains("set"))
                .collect(Collectors.toSet());
        for (Code code : program) {
            if (assigning.contains(code.parser())) {
                findTargets(code.body(), code);
            }
            if (!locals.isEmpty()) {
                Set<Binding> assigned = Collections.newSetFromMap(new IdentityHashMap<>());
                assigned.addAll(locals.keySet());
                addGrouped(code.body(), assigned, code);
                code.replace(reading(code.body(), code, variable -> assigned.contains(variable.getBinding())));
                code.replace(withCells(code.body(), code.parameters(), 0, code));
                locals.values().forEach(target -> report(target, code, NOT_ASSIGNABLE));
                locals.clear();
            }
        }
        if (!globals.isEmpty()) {
            program.forEach(code -> code.replace(reading(
                    code.body(),
                    code,
                    variable -> variable instanceof GlobalVariableReference
                            && globals.contains(variable.getVariableName()))));
        }
    }

    private static boolean isSet(Expression expression, Code code) {
        FunctionUse use = expression instanceof DraftFunctionCall
                        && expression.getExpressionName().endsWith("set")
                ? FunctionUse.of(expression, code.parser())
                : null;
        return use != null && use.name().equals(SET) && use.arity() == 2;
    }

    private void findTargets(Expression expression, Code code) {
        List<Expression> parts = Expressions.parts(expression);
        if (isSet(expression, code)) {
            if (parts.get(0) instanceof LocalVariableReference local) {
                locals.putIfAbsent(local.getBinding(), expression);
            } else if (parts.get(0) instanceof GlobalVariableReference global) {
                globals.add(global.getVariableName());
            } else if (code.part().faults().isEmpty()) {
                report(expression, code, "The first argument of xdmp:set must be a variable.");
            }
        }
        parts.forEach(part -> findTargets(part, code));
    }

    /** A {@code group by} binds the variables anew, each to the cells of the whole group. */
    private static void addGrouped(Expression expression, Set<Binding> assigned, Code code) {
        for (Clause clause : expression instanceof FLWORExpression flwor ? flwor.getClauseList() : List.<Clause>of()) {
            if (clause instanceof GroupByClause group) {
                TupleExpression keys = group.getGroupingTupleExpression();
                TupleExpression others = group.getRetainedTupleExpression();
                for (int i = 0; i < keys.getSize(); i++) {
                    if (assigned.contains(keys.getSlot(i).getBinding())) {
                        report(
                                expression,
                                code,
                                "A variable that xdmp:set assigns to cannot be the key of 'group by'.");
                    }
                }
                for (int i = 0; i < others.getSize(); i++) {
                    if (assigned.contains(others.getSlot(i).getBinding())) {
                        LocalVariableBinding grouped = group.getRangeVariables()[keys.getSize() + i];
                        grouped.setRequiredType(SequenceType.ANY_SEQUENCE);
                        assigned.add(grouped);
                    }
                }
            }
        }
        Expressions.parts(expression).forEach(part -> addGrouped(part, assigned, code));
    }

    private static void report(Expression call, Code code, String message) {
        code.part()
                .add(new Problem(
                        code.originOf(call),
                        message,
                        "Bind a variable with 'let', or keep the changing value in a map:map."));
    }

    /** Rewrites each use of an assigned variable to read its cell. */
    private static Expression reading(Expression expression, Code code, Predicate<VariableReference> assigned) {
        if (expression instanceof VariableReference variable && assigned.test(variable)) {
            return new ExpressionBuilder(code.parser().module(), variable).call("cell-value", cellOf(variable, code));
        }
        UserFunction inline = Expressions.inlineFunction(expression);
        if (inline != null) {
            inline.setBody(reading(inline.getBody(), code, assigned));
        }
        boolean isTarget = isSet(expression, code);
        // A tuple only carries the variables through 'order by' and 'group by'.
        for (Operand operand : expression instanceof TupleExpression ? List.<Operand>of() : expression.operands()) {
            Expression part = operand.getChildExpression();
            operand.setChildExpression(
                    isTarget && part instanceof VariableReference variable && assigned.test(variable)
                            ? cellOf(variable, code)
                            : reading(part, code, assigned));
            isTarget = false;
        }
        return expression;
    }

    private static Expression cellOf(VariableReference variable, Code code) {
        if (variable instanceof LocalVariableReference) {
            return variable;
        }
        ExpressionBuilder builder = new ExpressionBuilder(code.parser().module(), variable);
        return builder.call(
                "global-cell",
                builder.placed(new StringLiteral(variable.getVariableName().getEQName())),
                builder.placed(variable));
    }

    /** @param captured how many of the parameters, at the end, are copies of variables outside the function */
    private Expression withCells(Expression body, List<UserFunctionParameter> parameters, int captured, Code code) {
        bindCells(body, code);
        Expression result = body;
        for (UserFunctionParameter parameter : parameters.subList(0, parameters.size() - captured)) {
            if (locals.remove(parameter) != null) {
                ExpressionBuilder builder = new ExpressionBuilder(code.parser().module(), body);
                Expression scope = result;
                result = builder.let(builder.call("cell", builder.reference(parameter)), cell -> {
                    ExpressionTool.rebindVariableReferences(scope, parameter, cell);
                    return scope;
                });
            }
        }
        return result;
    }

    private void bindCells(Expression expression, Code code) {
        List<Expression> parts = Expressions.children(expression);
        UserFunction closure =
                expression instanceof DynamicPartialApply ? Expressions.inlineFunction(parts.get(0)) : null;
        UserFunction inline = closure != null ? closure : Expressions.inlineFunction(expression);
        if (inline != null) {
            int captured = (int) parts.stream()
                    .skip(1)
                    .filter(part -> !(part instanceof PlaceHolder))
                    .count();
            inline.setBody(withCells(inline.getBody(), List.of(inline.getParameterDefinitions()), captured, code));
            return;
        }
        parts.forEach(part -> bindCells(part, code));
        ExpressionBuilder builder = new ExpressionBuilder(code.parser().module(), expression);
        if (expression instanceof LetExpression let && locals.remove(let) != null) {
            let.setSequence(inCell(let.getSequence(), let.getRequiredType(), builder));
            let.setRequiredType(SequenceType.ANY_SEQUENCE);
        }
        for (Clause clause : expression instanceof FLWORExpression flwor ? flwor.getClauseList() : List.<Clause>of()) {
            if (clause instanceof LetClause let && locals.remove(let.getRangeVariable()) != null) {
                let.setSequence(inCell(let.getSequence(), let.getRangeVariable().getRequiredType(), builder));
                let.getRangeVariable().setRequiredType(SequenceType.ANY_SEQUENCE);
            } else if (clause instanceof ForClause each
                    && !each.isAllowingEmpty()
                    && locals.remove(each.getRangeVariable()) != null) {
                SequenceType declared = each.getRangeVariable().getRequiredType();
                each.setSequence(builder.forEach(
                        each.getSequence(), item -> inCell(builder.reference(item), declared, builder)));
                each.getRangeVariable().setRequiredType(SequenceType.SINGLE_ITEM);
            }
        }
    }

    /** The first value still has to have the variable's type. */
    private static Expression inCell(Expression value, SequenceType declared, ExpressionBuilder builder) {
        FLWORExpression checked = builder.placed(new FLWORExpression());
        LetClause clause = new LetClause();
        LocalVariableBinding first =
                new LocalVariableBinding(new StructuredQName("", Namespaces.INTERNAL, "first-value"), declared);
        clause.setRangeVariable(first);
        clause.initSequence(checked, value);
        clause.setLocation(checked.getLocation());
        clause.setPackageData(builder.module().getPackageData());
        checked.init(new ArrayList<>(List.of(clause)), builder.call("cell", builder.reference(first)));
        return checked;
    }
}

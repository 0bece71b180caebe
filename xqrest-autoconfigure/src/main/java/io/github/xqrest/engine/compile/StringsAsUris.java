package io.github.xqrest.engine.compile;

import java.util.function.Supplier;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RoleDiagnostic;
import net.sf.saxon.expr.parser.TypeChecker;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.UType;
import net.sf.saxon.type.coercion.SequenceCoercer;
import net.sf.saxon.value.SequenceType;

/** Lets a string stand where {@code xs:anyURI} is declared. Saxon converts it at run time, but refuses it when it can tell earlier. */
final class StringsAsUris extends TypeChecker {
    @Override
    public Expression staticTypeCheck(
            Expression supplied, SequenceType required, Supplier<RoleDiagnostic> role, ExpressionVisitor visitor)
            throws XPathException {
        return isUri(required) && supplied.getItemType().getUType().equals(UType.STRING)
                ? coerced(supplied, required, role)
                : super.staticTypeCheck(supplied, required, role, visitor);
    }

    /** The values of variables are not converted at all. */
    static void allowIn(GlobalVariable variable) {
        if (variable.getBody() != null && isUri(variable.getRequiredType())) {
            variable.setBody(
                    coerced(variable.getBody(), variable.getRequiredType(), role(variable.getVariableQName())));
        }
    }

    static void allowIn(Expression expression) {
        if (expression instanceof FLWORExpression flwor) {
            for (Clause clause : flwor.getClauseList()) {
                if (clause instanceof LetClause let
                        && isUri(let.getRangeVariable().getRequiredType())) {
                    let.setSequence(coerced(
                            let.getSequence(),
                            let.getRangeVariable().getRequiredType(),
                            role(let.getRangeVariable().getVariableQName())));
                } else if (clause instanceof ForClause each
                        && isUri(each.getRangeVariable().getRequiredType())) {
                    SequenceType any = SequenceType.zeroOrMore(BuiltInAtomicType.ANY_URI);
                    each.setSequence(coerced(
                            each.getSequence(),
                            any,
                            role(each.getRangeVariable().getVariableQName())));
                }
            }
        }
    }

    private static boolean isUri(SequenceType type) {
        return type.getPrimaryType() == BuiltInAtomicType.ANY_URI;
    }

    private static Supplier<RoleDiagnostic> role(StructuredQName variable) {
        return () -> new RoleDiagnostic(RoleDiagnostic.VARIABLE, variable.getDisplayName(), 0);
    }

    private static Expression coerced(Expression value, SequenceType type, Supplier<RoleDiagnostic> role) {
        Expression coerced = SequenceCoercer.makeSequenceCoercer(value, type, role, false);
        ExpressionTool.copyLocationInfo(value, coerced);
        return coerced;
    }
}

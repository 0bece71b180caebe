package io.github.xqrest.engine.compile;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.syntax.ModuleParser;
import java.util.function.Supplier;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.RangeExpression;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.expr.parser.RoleDiagnostic;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.SpecificFunctionType;
import net.sf.saxon.type.UType;
import net.sf.saxon.type.coercion.CoercionPlan;
import net.sf.saxon.type.coercion.SequenceCoercer;
import net.sf.saxon.value.SequenceType;

/**
 * Accepts a string where {@code xs:anyURI} is declared, which Saxon converts at run time but refuses at compile time. Also accepts an
 * integer where a subtype such as {@code xs:int} is declared, if the value fits.
 */
final class LenientTypeChecker extends CorrectedTypeChecker {
    private final Profile profile;

    LenientTypeChecker(Profile profile) {
        this.profile = profile;
    }

    @Override
    public Expression staticTypeCheck(
            Expression supplied, SequenceType required, Supplier<RoleDiagnostic> role, ExpressionVisitor visitor)
            throws XPathException {
        Expression value = profile.has(Profile.Switch.CAST_ARGUMENTS)
                ? ArgumentCast.around(supplied, required, role, visitor)
                : supplied;
        try {
            return checked(value, required, role, visitor);
        } catch (XPathException mismatch) {
            if (!profile.has(Profile.Switch.LATE_TYPE_ERRORS)) {
                throw mismatch;
            }
            // Saxon checks the arguments of declared functions last, when the branches can no longer be told.
            return LateTypeErrors.deferred(mismatch, supplied);
        }
    }

    private Expression checked(
            Expression supplied, SequenceType required, Supplier<RoleDiagnostic> role, ExpressionVisitor visitor)
            throws XPathException {
        if (Types.isNarrowInteger(required)
                && supplied.getItemType().getUType().overlaps(UType.DECIMAL)
                && !visitor.getConfiguration()
                        .getTypeHierarchy()
                        .isSubType(supplied.getItemType(), required.getPrimaryType())) {
            return coerced(supplied, required, role);
        }
        return isUri(required) && supplied.getItemType().getUType().equals(UType.STRING)
                ? coerced(supplied, required, role)
                : super.staticTypeCheck(supplied, required, role, visitor);
    }

    /** Adds a conversion to the initializer, because Saxon does not convert the values of variables at all. */
    static void allowIn(GlobalVariable variable, ModuleParser parser) {
        if (variable.getBody() != null && isConverted(variable.getRequiredType(), parser)) {
            variable.setBody(
                    coerced(variable.getBody(), variable.getRequiredType(), role(variable.getVariableQName())));
        }
    }

    static void allowIn(Expression expression, ModuleParser parser) {
        if (expression instanceof RangeExpression && parser.isLenient()) {
            // The bounds of a range are often computed with div.
            expression.operands().forEach(bound -> {
                if (!(bound.getChildExpression() instanceof Literal)) {
                    bound.setChildExpression(narrowed(
                            bound.getChildExpression(),
                            SequenceType.OPTIONAL_INTEGER,
                            () -> new RoleDiagnostic(RoleDiagnostic.BINARY_EXPR, "to", 0)));
                }
            });
        }
        if (expression instanceof FLWORExpression flwor) {
            for (Clause clause : flwor.getClauseList()) {
                if (clause instanceof LetClause let
                        && isConverted(let.getRangeVariable().getRequiredType(), parser)) {
                    let.setSequence(coerced(
                            let.getSequence(),
                            let.getRangeVariable().getRequiredType(),
                            role(let.getRangeVariable().getVariableQName())));
                } else if (clause instanceof ForClause each
                        && isConverted(each.getRangeVariable().getRequiredType(), parser)) {
                    SequenceType any = SequenceType.zeroOrMore(
                            each.getRangeVariable().getRequiredType().getPrimaryType());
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
        return Types.isNarrowInteger(type)
                ? narrowed(value, type, role)
                : placed(SequenceCoercer.makeSequenceCoercer(value, type, role, false), value);
    }

    private static Expression narrowed(Expression value, SequenceType type, Supplier<RoleDiagnostic> role) {
        return placed(new Narrowing(value, type, role), value);
    }

    private static Expression placed(Expression wrapper, Expression value) {
        ExpressionTool.copyLocationInfo(value, wrapper);
        return wrapper;
    }

    private static boolean isConverted(SequenceType type, ModuleParser parser) {
        return isUri(type)
                || Types.isNarrowInteger(type)
                || (parser.isLenient() && type.getPrimaryType().isPlainType())
                || (parser.has(Profile.Switch.COERCE_VARIABLES)
                        && (type.getPrimaryType().isPlainType()
                                || type.getPrimaryType() instanceof SpecificFunctionType));
    }

    /** Converts by the rules of XQuery 4.0, which narrow an integer whose value fits. */
    private static final class Narrowing extends SequenceCoercer {
        Narrowing(Expression value, SequenceType type, Supplier<RoleDiagnostic> role) {
            super(value, type, role, true);
        }

        @Override
        public CoercionPlan getCoercionPlan() {
            return requiredType.getPrimaryType().getCoercionPlan(Types.NARROWING_RULES);
        }

        @Override
        public Expression copy(RebindingMap rebindings) {
            return narrowed(getBaseExpression().copy(rebindings), requiredType, roleSupplier);
        }
    }
}

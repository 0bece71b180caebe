package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Expressions;
import java.util.Comparator;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.saxon.expr.AttributeGetter;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.UserFunctionCall;
import net.sf.saxon.expr.parser.OperatorSymbol;
import net.sf.saxon.type.UType;
import org.jspecify.annotations.Nullable;

/** Why a path on stored documents reads all of them, and how to write it so that it does not. */
public enum ScanCause {
    NO_TEST(
            "No test narrows the path.",
            "Add a predicate, take a page with subsequence(), or keep the result with cache:get-or-put()."),
    SIDE_EFFECT("The test has a side effect, or follows one.", "Filter first, and act on the result."),
    POSITION("The test comes after a position.", "Put the comparison before the position."),
    OWN_FUNCTION(
            "The test is inside a function of your own.",
            "Write the comparison in the predicate, or pass the function the whole collection."),
    SUBSTRING(
            "A test for a part of a text cannot use an index.",
            "Search for words with 'contains text', or for one item of a list with contains-token()."),
    NEGATION(
            "An index cannot find what a document lacks.",
            "Compare with the values that you want, or add a test that does."),
    FUNCTION_AROUND_PATH(
            "The path is inside a function, and the index has only the stored values.",
            "Store the converted value in an attribute of its own, and compare that. For case and accents, use 'contains text'."),
    UNNAMED(
            "The compared path does not end in a named element or attribute, or has a collation.",
            "Name the last step, and use the code point collation."),
    NO_COMPARISON(
            "The test does not compare a path in the document with a value from outside it.",
            "Add such a comparison. In a join, the side that comes first is always read whole."),
    AT_RUN_TIME(
            "The test can use an index, but has not always.",
            "That is so while the index is being built, below 32 documents, and for a key that most documents have or that is empty.");

    private static final Set<String> OF_SUBSTRINGS = Set.of("contains", "starts-with", "ends-with", "matches");
    private static final Set<String> NEGATING = Set.of("not", "empty");
    private static final Set<String> HARMLESS = Set.of("string", "data", "number", "exists", "boolean", "count");

    private final String reason;
    private final String remedy;

    ScanCause(String reason, String remedy) {
        this.reason = reason;
        this.remedy = remedy;
    }

    public String reason() {
        return reason;
    }

    public String remedy() {
        return remedy;
    }

    /** Finds the likeliest cause in a test that has given no condition. */
    static ScanCause of(Expression test) {
        return !Analysis.isEffectFree(test)
                ? SIDE_EFFECT
                : causesIn(test).min(Comparator.naturalOrder()).orElse(NO_COMPARISON);
    }

    private static Stream<ScanCause> causesIn(Expression part) {
        return Stream.concat(
                Stream.ofNullable(ofOwn(part)),
                Expressions.children(part).stream().flatMap(ScanCause::causesIn));
    }

    private static @Nullable ScanCause ofOwn(Expression part) {
        if (part instanceof ComparisonExpression comparison) {
            return comparison.getSingletonOperator() == OperatorSymbol.FNE ? NEGATION : null;
        }
        if (part instanceof SystemFunctionCall call) {
            String name = call.getFunctionName().getLocalPart();
            if (OF_SUBSTRINGS.contains(name) || NEGATING.contains(name)) {
                return NEGATING.contains(name) ? NEGATION : SUBSTRING;
            }
            return !HARMLESS.contains(name) && hasStep(call) ? FUNCTION_AROUND_PATH : null;
        }
        return part instanceof UserFunctionCall
                        && Expressions.children(part).stream()
                                .anyMatch(argument -> hasStep(argument)
                                        || argument.getItemType().getUType().overlaps(UType.XNODE))
                ? OWN_FUNCTION
                : null;
    }

    private static boolean hasStep(Expression part) {
        return part instanceof AxisExpression
                || part instanceof AttributeGetter
                || part instanceof ContextItemExpression
                || Expressions.children(part).stream().anyMatch(ScanCause::hasStep);
    }
}

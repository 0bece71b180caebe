package io.github.xqrest.engine.syntax;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Values;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.instruct.FixedAttribute;
import net.sf.saxon.expr.instruct.ProcessingInstruction;
import org.jspecify.annotations.Nullable;

/**
 * Finds the processing instructions that are written literally in a module, and lets a marker replace their text. The marks tell these
 * instructions, in the module's result, from instructions that came with data.
 */
public final class WrittenInstructions {
    private static final Pattern IN_ATTRIBUTE = Pattern.compile("(?s)<\\?([\\w.-]+)\\s*(.*?)\\?>");

    private final Marker marker;
    private final ModuleSource source;
    private final Set<Integer> placed = new HashSet<>();

    public interface Marker {
        /** Returns the text for the instruction to have, or null to leave it. */
        @Nullable
        String mark(String name, String text, Origin origin);
    }

    public WrittenInstructions(Marker marker, ModuleSource source) {
        this.marker = marker;
        this.source = source;
    }

    public void markIn(Expression expression) {
        Origin origin = new Origin(source.path(), expression.getLocation().getLineNumber());
        if (expression instanceof ProcessingInstruction instruction
                && instruction.getNameExp() instanceof StringLiteral name) {
            Expression content = instruction.getSelect();
            String text = isConstant(content) ? firstString(content) : null;
            String mark = text == null
                    ? null
                    : marker.mark(name.stringify(), text.strip(), place(name.stringify(), text.strip(), origin));
            if (mark != null) {
                instruction.setSelect(new StringLiteral(mark));
            }
        } else if (expression instanceof FixedAttribute) {
            markInAttribute(expression, origin);
        } else {
            Expressions.parts(expression).forEach(this::markIn);
        }
    }

    /** Saxon gives an instruction the line of the enclosing element, so the true line has to be found in the text. */
    private Origin place(String name, String text, Origin around) {
        Matcher written = Pattern.compile("<\\?" + Pattern.quote(name) + "\\s*" + Pattern.quote(text) + "\\s*\\?>")
                .matcher(source.text());
        while (written.find()) {
            if (placed.add(written.start())) {
                return source.origin(written.start());
            }
        }
        return around;
    }

    /** An attribute cannot hold an instruction, so there it is written escaped, and stays text. */
    private void markInAttribute(Expression expression, Origin origin) {
        for (Operand operand : expression.operands()) {
            if (operand.getChildExpression() instanceof StringLiteral literal
                    && literal.stringify().contains("<?")) {
                operand.setChildExpression(new StringLiteral(IN_ATTRIBUTE
                        .matcher(literal.stringify())
                        .replaceAll(written -> Matcher.quoteReplacement(requireNonNullElse(
                                marker.mark(written.group(1), written.group(2).strip(), origin), written.group())))));
            } else {
                markInAttribute(operand.getChildExpression(), origin);
            }
        }
    }

    private static boolean isConstant(Expression expression) {
        List<Expression> children = Expressions.children(expression);
        return expression instanceof Literal
                || (!children.isEmpty()
                        && !(expression instanceof DraftFunctionCall)
                        && children.stream().allMatch(WrittenInstructions::isConstant));
    }

    private static String firstString(Expression constant) {
        return constant instanceof Literal literal
                ? Values.joined(literal.getGroundedValue())
                : firstString(Expressions.children(constant).get(0));
    }
}

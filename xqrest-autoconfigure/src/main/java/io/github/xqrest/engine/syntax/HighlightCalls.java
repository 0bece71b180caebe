package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Problem;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import net.sf.saxon.expr.Binding;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.ForExpression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.LocalBinding;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.PlaceHolder;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.ma.arrays.SquareArrayConstructor;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** {@code cts:highlight} and {@code cts:walk}, whose last argument is evaluated for each match and sees it in {@code $cts:text} and its kin. */
public final class HighlightCalls {

    public static final String NAMESPACE = Namespaces.INTERNAL + ":highlight";

    private static final StructuredQName MATCH = new StructuredQName("", NAMESPACE, "match");
    private static final Set<String> FUNCTIONS = Set.of("highlight", "walk");
    private static final Set<String> VARIABLES = Set.of("text", "node", "start", "queries");

    private final ModuleParser parser;

    HighlightCalls(ModuleParser parser) {
        this.parser = parser;
    }

    /** Null unless the name is that of one of these functions. It is to be in scope while the arguments are read. */
    @Nullable
    ForExpression loopFor(String written) {
        int colon = written.indexOf(':');
        if (colon < 0
                || !FUNCTIONS.contains(written.substring(colon + 1))
                || !NamespaceUri.of(Namespaces.CTS)
                        .equals(parser.module().checkURIForPrefix(written.substring(0, colon)))) {
            return null;
        }
        ForExpression loop = new ForExpression();
        loop.setVariableQName(MATCH);
        loop.setRequiredType(SequenceType.SINGLE_ITEM);
        return loop;
    }

    /** Null unless it is a variable of the match, within such a call. */
    @Nullable
    Expression variable(StructuredQName name, int offset) {
        LocalBinding match = name.getURI().equals(Namespaces.CTS) && VARIABLES.contains(name.getLocalPart())
                ? parser.localVariable(MATCH)
                : null;
        return match == null
                ? null
                : call(
                        Namespaces.FN + "/map",
                        "get",
                        offset,
                        placed(new LocalVariableReference(match), offset),
                        placed(new StringLiteral(name.getLocalPart()), offset));
    }

    Expression expand(Expression call, ForExpression loop, int offset) {
        List<Expression> arguments = Expressions.children(call);
        if (arguments.size() != 3 || arguments.stream().anyMatch(PlaceHolder.class::isInstance)) {
            return call;
        }
        boolean walks = call.getExpressionName().endsWith("walk");
        LetExpression nodes = let("nodes", arguments.get(0), loop, offset);
        LetExpression query = let("query", arguments.get(1), loop, offset);
        Function<LetExpression, Expression> use = variable -> placed(new LocalVariableReference(variable), offset);
        placed(loop, offset);
        loop.setSequence(call(NAMESPACE, "matches", offset, use.apply(nodes), use.apply(query)));
        loop.setAction(
                walks ? arguments.get(2) : placed(new SquareArrayConstructor(List.of(arguments.get(2))), offset));
        query.setAction(walks ? loop : call(NAMESPACE, "replaced", offset, use.apply(nodes), use.apply(query), loop));
        nodes.setAction(query);
        return nodes;
    }

    /** In the first two arguments, the match is that of a call around this one. */
    private LetExpression let(String name, Expression value, ForExpression loop, int offset) {
        if (ExpressionTool.dependsOnVariable(value, new Binding[] {loop})) {
            LocalBinding outer = parser.localVariable(MATCH);
            if (outer == null) {
                parser.report(new Problem(
                        parser.source().origin(offset),
                        "$cts:text and its kin exist only in the last argument of cts:highlight and cts:walk.",
                        "Move it there.",
                        "XPST0008"));
            } else {
                ExpressionTool.rebindVariableReferences(value, loop, outer);
            }
        }
        LetExpression let = new LetExpression();
        let.setVariableQName(new StructuredQName("", NAMESPACE, name));
        let.setRequiredType(SequenceType.ANY_SEQUENCE);
        let.setSequence(value);
        placed(let, offset);
        return let;
    }

    private Expression call(String namespace, String name, int offset, Expression... arguments) {
        return placed(new DraftFunctionCall("Q{" + namespace + "}" + name, parser.module(), arguments, null), offset);
    }

    private Expression placed(Expression expression, int offset) {
        parser.setLocation(expression, offset);
        expression.setRetainedStaticContextLocally(parser.module().makeRetainedStaticContext());
        return expression;
    }
}

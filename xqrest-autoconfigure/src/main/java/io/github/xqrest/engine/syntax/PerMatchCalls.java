package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.SpecialForm;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import net.sf.saxon.expr.Binding;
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

/** Expands the call of a {@link SpecialForm.PerMatch} function into a loop over its matches. */
final class PerMatchCalls {

    private static final StructuredQName MATCH = new StructuredQName("", Namespaces.INTERNAL + ":match", "match");

    private final DeclarationParser parser;
    private final Set<StructuredQName> variables = new HashSet<>(0);

    /** A call whose arguments are being read. The variable of its loop has to be in scope meanwhile. */
    record OpenCall(SpecialForm.PerMatch form, ForExpression loop) {}

    PerMatchCalls(DeclarationParser parser) {
        this.parser = parser;
    }

    /** Returns null unless the name is that of a per-match function. */
    @Nullable
    OpenCall open(String written) {
        int colon = written.indexOf(':');
        Map<String, SpecialForm> forms = SpecialForms.of(written, parser.module());
        NamespaceUri namespace =
                colon < 0 || forms.isEmpty() ? null : parser.module().checkURIForPrefix(written.substring(0, colon));
        if (namespace == null || !(forms.get(namespace.toString()) instanceof SpecialForm.PerMatch form)) {
            return null;
        }
        form.variables().forEach(name -> variables.add(namespace.qName(name)));
        ForExpression loop = new ForExpression();
        loop.setVariableQName(MATCH);
        loop.setRequiredType(SequenceType.SINGLE_ITEM);
        return new OpenCall(form, loop);
    }

    /** Returns null unless the name is a variable of the match, and the parser is within a per-match call. */
    @Nullable
    Expression variable(StructuredQName name, int offset) {
        LocalBinding match = variables.contains(name) ? parser.localVariable(MATCH) : null;
        return match == null
                ? null
                : parser.newCall(
                        Namespaces.FN + "/map",
                        "get",
                        offset,
                        parser.placed(new LocalVariableReference(match), offset),
                        parser.placed(new StringLiteral(name.getLocalPart()), offset));
    }

    Expression expand(Expression call, OpenCall open, int offset) {
        ForExpression loop = open.loop;
        List<Expression> arguments = Expressions.children(call);
        if (arguments.size() != 3 || arguments.stream().anyMatch(PlaceHolder.class::isInstance)) {
            return call;
        }
        boolean walks = !open.form.replaces();
        LetExpression nodes = let("nodes", arguments.get(0), open, offset);
        LetExpression query = let("query", arguments.get(1), open, offset);
        Function<LetExpression, Expression> use =
                variable -> parser.placed(new LocalVariableReference(variable), offset);
        parser.placed(loop, offset);
        loop.setSequence(parser.newCall(open.form.helpers(), "matches", offset, use.apply(nodes), use.apply(query)));
        loop.setAction(
                walks
                        ? arguments.get(2)
                        : parser.placed(new SquareArrayConstructor(List.of(arguments.get(2))), offset));
        query.setAction(
                walks
                        ? loop
                        : parser.newCall(
                                open.form.helpers(), "replaced", offset, use.apply(nodes), use.apply(query), loop));
        nodes.setAction(query);
        return nodes;
    }

    /** Binds one of the first two arguments. There, a match variable refers to the match of an enclosing call. */
    private LetExpression let(String name, Expression value, OpenCall open, int offset) {
        ForExpression loop = open.loop;
        if (ExpressionTool.dependsOnVariable(value, new Binding[] {loop})) {
            LocalBinding outer = parser.localVariable(MATCH);
            if (outer == null) {
                parser.report(new Problem(
                        parser.source().origin(offset), open.form.misplaced(), "Move it there.", "XPST0008"));
            } else {
                ExpressionTool.rebindVariableReferences(value, loop, outer);
            }
        }
        return parser.placed(Expressions.let(new StructuredQName("", MATCH.getURI(), name), value), offset);
    }
}

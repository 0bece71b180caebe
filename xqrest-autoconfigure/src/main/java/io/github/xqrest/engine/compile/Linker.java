package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.resources.ResourceFunctions;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import java.util.function.Consumer;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.DraftFunctionReference;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.TryCatch;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.functions.hof.DynamicPartialApply;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.SymbolicName;
import net.sf.saxon.value.StringValue;

/** Points each function call at its real target, and reports every unknown function where Saxon would stop at one. */
final class Linker {
    private static final StructuredQName DOCUMENT_URI = NamespaceUri.FN.qName("document-uri");

    private static final StructuredQName BASE_DIR = new StructuredQName("", Namespaces.FILE, "base-dir");

    private final Engine engine;
    private final Consumer<Problem> problems;

    Linker(Engine engine, Consumer<Problem> problems) {
        this.engine = engine;
        this.problems = problems;
    }

    void link(Code code) {
        code.replace(link(code.body(), code.parser()));
    }

    private Expression link(Expression expression, ModuleParser parser) {
        for (Operand operand : expression.operands()) {
            operand.setChildExpression(link(operand.getChildExpression(), parser));
        }
        UserFunction inline = Expressions.inlineFunction(expression);
        if (inline != null) {
            inline.setBody(link(inline.getBody(), parser));
        }
        if (expression instanceof TryCatch attempt) {
            // Otherwise an error inside a constructor cannot be caught once part of the content has been written.
            attempt.setRollbackOutput(true);
        }
        StringValue doctype =
                expression instanceof StringLiteral literal ? Provenance.asWrittenDoctype(literal.stringify()) : null;
        if (doctype != null) {
            return like(expression, new StringLiteral(doctype));
        }
        StringsAsUris.allowIn(expression);
        FunctionUse use = FunctionUse.of(expression, parser);
        if (use == null) {
            return parser.adapt(expression);
        }
        if (use.key().equals(Code.functionKey(DOCUMENT_URI, 0))) {
            // Its stand-in cannot see the focus.
            Expression[] focus = {like(expression, new ContextItemExpression())};
            return use.isReference()
                    ? expression
                    : like(
                            expression,
                            new DraftFunctionCall(internal("document-uri").getEQName(), parser.module(), focus, null));
        }
        if (use.key().equals(Code.functionKey(BASE_DIR, 0)) && !use.isReference()) {
            Expression[] here = {like(expression, new StringLiteral(""))};
            return like(
                    expression, new DraftFunctionCall(internal("base-dir").getEQName(), parser.module(), here, null));
        }
        StructuredQName target =
                ResourceFunctions.replaces(use.name()) ? internal(use.name().getLocalPart()) : use.name();
        QueryModule module = parser.module();
        if (!module.getFunctionLibrary()
                .isAvailable(new SymbolicName.F(target, use.arity()), module.getImportedSchema(), 31)) {
            reportUnknown(use, expression, parser);
        } else if (ResourceFunctions.readsText(target)
                && !use.isReference()
                && engine.resources().store() != null) {
            Operand uri = expression.operands().iterator().next();
            uri.setChildExpression(like(
                    expression,
                    new DraftFunctionCall(
                            internal("as-written").getEQName(),
                            module,
                            new Expression[] {uri.getChildExpression()},
                            null)));
        } else {
            return pointedAt(target, use, expression, module);
        }
        return expression;
    }

    /** Saxon resolves the name once more, so it is given one that has no other meaning. */
    private static Expression pointedAt(
            StructuredQName target, FunctionUse use, Expression original, QueryModule module) {
        Expression[] arguments = Expressions.children(original).toArray(Expression[]::new);
        boolean declared =
                module.getTopLevelModule().getGlobalFunctionLibrary().getDeclaration(target, use.arity()) != null;
        if (original instanceof DraftFunctionReference || (use.isReference() && declared)) {
            Expression reference = like(original, new DraftFunctionReference(target.getEQName(), module, use.arity()));
            // Saxon's own partial application crashes on a function that it has not compiled yet.
            return arguments.length == 0 ? reference : like(original, new DynamicPartialApply(reference, arguments));
        }
        return like(original, new DraftFunctionCall(target.getEQName().replace("&", "&amp;"), module, arguments, null));
    }

    private static StructuredQName internal(String name) {
        return new StructuredQName("", Namespaces.INTERNAL, name);
    }

    private static Expression like(Expression original, Expression replacement) {
        replacement.setRetainedStaticContext(original.getRetainedStaticContext());
        replacement.setLocation(original.getLocation());
        return replacement;
    }

    private void reportUnknown(FunctionUse use, Expression expression, ModuleParser parser) {
        String namespace = use.name().getURI();
        boolean ownFunction =
                namespace.equals(requireNonNullElse(parser.source().prolog().namespace(), Namespaces.LOCAL))
                        || !use.written().contains(":");
        if (ownFunction && parser.skippedCode()) {
            // Most likely it is the faulty function that was skipped.
            return;
        }
        Origin origin =
                new Origin(parser.source().path(), expression.getLocation().getLineNumber());
        String function = use.written() + "#" + use.arity();
        Unsupported feature = Unsupported.behind(namespace.replace(ModuleParser.UNDECLARED, "") + ":"
                + use.name().getLocalPart());
        if (feature != null) {
            problems.accept(feature.at(origin, function).withCode("XPST0017"));
        } else if (namespace.startsWith(ModuleParser.UNDECLARED)) {
            problems.accept(new Problem(
                    origin,
                    "Unknown function " + function + ": its prefix is not declared.",
                    "Import the module that has it, or use a function that xqrest provides.",
                    "XPST0081"));
        } else {
            problems.accept(new Problem(
                    origin,
                    "Unknown function " + function + ".",
                    "Check its name and number of arguments, or supply it in XQuery or as a Spring bean method.",
                    "XPST0017"));
        }
    }
}

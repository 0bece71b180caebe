package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.ResourceFunctions;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import java.util.List;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.PlaceHolder;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;

/** The internal functions that linking puts in place of faulty code, and of the standard functions that read resources. */
final class InternalCalls {
    static final String DOCUMENT_URI_OF_FOCUS = FunctionUse.key(NamespaceUri.FN.qName("document-uri"), 0);

    private InternalCalls() {}

    /** The stub for faulty code returns {@code item()*}, so that the code around it is type-checked as if nothing were missing. */
    static Library library() {
        return new Library(Namespaces.INTERNAL)
                .pure("fault($operands as item()*) as item()*", call -> {
                    throw QueryException.of("err:XPST0017", "This code did not load.");
                })
                .pure(
                        "error-report($code as item()*, $description as item()*, $module as item()*, $line as item()*, $column as item()*) as xs:string",
                        call -> Values.string("Stopped at %s, %s/%s:\n[%s] %s"
                                .formatted(
                                        ModuleUris.pathOf(call.string(2)),
                                        call.string(3),
                                        call.string(4),
                                        call.string(0),
                                        call.string(1))));
    }

    static Expression unreachable(Expression original, ModuleParser parser, List<Expression> operands) {
        List<Expression> kept = operands.stream()
                .filter(operand -> !(operand instanceof PlaceHolder))
                .toList();
        Expression call = call("fault", parser.module(), Block.makeBlock(kept));
        call.setLocation(original.getLocation());
        ExpressionTool.setDeepRetainedStaticContext(call, parser.module().makeRetainedStaticContext());
        return call;
    }

    static StructuredQName targetOf(FunctionUse use) {
        return ResourceFunctions.replaces(use.name()) && !use.key().equals(DOCUMENT_URI_OF_FOCUS)
                ? internal(use.name().getLocalPart())
                : use.name();
    }

    static Expression call(String name, QueryModule module, Expression... arguments) {
        return new DraftFunctionCall(internal(name).getEQName(), module, arguments, null);
    }

    private static StructuredQName internal(String name) {
        return new StructuredQName("", Namespaces.INTERNAL, name);
    }
}

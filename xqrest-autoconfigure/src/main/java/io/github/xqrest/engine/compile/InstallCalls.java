package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.update.WorkContext;
import io.github.xqrest.engine.xml.Xml;
import java.util.stream.Stream;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.om.GroundedValue;

/**
 * Skips the calls with which an install script sets up eXist's users, permissions and registry of routes. Each adds an element to the
 * script's output instead, so that it can be reported. Anywhere else such a call is a load error.
 */
public final class InstallCalls {
    /** The local name of such an element, in the internal namespace. Its text is the call's first argument, mostly a path. */
    public static final String SKIPPED = "skipped";

    private InstallCalls() {}

    static Library library(Xml xml) {
        return new Library(Namespaces.INTERNAL)
                .action(
                        "skip-in-install($function as xs:string, $module as xs:string, $line as xs:integer[, $subject as item()*])",
                        call -> WorkContext.of(call)
                                .updates()
                                .output(xml.tree()
                                        .start(Namespaces.INTERNAL, SKIPPED)
                                        .attribute("function", call.string(0))
                                        .attribute("module", call.string(1))
                                        .attribute("line", call.string(2))
                                        .text(Values.joined(call.value(3)))
                                        .end()
                                        .element()));
    }

    static void skipIn(Code code) {
        code.replace(Expressions.rewrite(code.body(), expression -> {
            FunctionUse use = FunctionUse.of(expression, code.parser());
            if (use == null
                    || use.isReference()
                    || !isSkipped(use)
                    || FunctionUse.isAvailable(
                            use.name(), use.arity(), code.parser().module())) {
                return expression;
            }
            Origin origin = code.originOf(expression);
            Stream<Expression> place = Stream.<GroundedValue>of(
                            Values.string(use.written()), Values.string(origin.path()), Values.integer(origin.line()))
                    .map(value -> Linker.withLocationOf(expression, Literal.makeLiteral(value)));
            // The other arguments may be passwords.
            Expression[] arguments = Stream.concat(
                            place, Expressions.children(expression).stream().limit(1))
                    .toArray(Expression[]::new);
            return Linker.withLocationOf(
                    expression,
                    InternalCalls.call("skip-in-install", code.parser().module(), arguments));
        }));
    }

    private static boolean isSkipped(FunctionUse use) {
        String namespace = use.name().getURI().replace(Namespaces.UNDECLARED, "");
        String name = use.name().getLocalPart();
        Unsupported feature = Unsupported.featureOf(namespace, name);
        // system:as-user runs code, which must not be lost.
        return (feature == Unsupported.USERS && !name.equals("as-user"))
                || (feature == Unsupported.ADMINISTRATION && name.endsWith("register-module"));
    }
}

package io.github.xqrest.engine;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryFunction;
import org.jspecify.annotations.Nullable;

/**
 * The body of a function, of a global variable or of the main module, as the compiler's passes see it.
 *
 * @param key how other code refers to it
 */
record Code(String key, ModuleParser parser, Supplier<Expression> reader, Consumer<Expression> writer) {
    static List<Code> of(Map<QueryModule, ModuleParser> parsers, List<XQueryFunction> functions, ModuleParser main) {
        List<Code> code = new ArrayList<>();
        for (XQueryFunction function : functions) {
            ModuleParser parser = requireNonNull(parsers.get((QueryModule) function.getStaticContext()));
            code.add(new Code(
                    functionKey(function.getFunctionName(), function.getNumberOfParameters()),
                    parser,
                    function::getBody,
                    function::setBody));
        }
        parsers.forEach((module, parser) -> {
            for (GlobalVariable variable : module.getModuleVariables()) {
                if (variable.getBody() != null) {
                    code.add(new Code(
                            variableKey(variable.getVariableQName()), parser, variable::getBody, variable::setBody));
                }
            }
        });
        code.add(new Code("", main, main::body, main::replaceBody));
        return code;
    }

    static String functionKey(StructuredQName name, int arity) {
        return name.getEQName() + "#" + arity;
    }

    static String variableKey(StructuredQName name) {
        return "$" + name.getEQName();
    }

    Expression body() {
        return reader.get();
    }

    void replace(Expression body) {
        writer.accept(body);
    }

    /** The function that an inline function expression defines, or null. */
    static @Nullable UserFunction inlineFunction(Expression expression) {
        if (expression instanceof UserFunctionReference reference
                && reference.getNominalTarget() != null
                && reference.getNominalTarget().getFunctionName().hasURI(NamespaceUri.ANONYMOUS)) {
            return reference.getNominalTarget();
        }
        return null;
    }

    static List<Expression> children(Expression expression) {
        List<Expression> children = new ArrayList<>();
        expression.operands().forEach(operand -> children.add(operand.getChildExpression()));
        return children;
    }
}

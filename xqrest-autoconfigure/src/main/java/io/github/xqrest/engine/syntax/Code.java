package io.github.xqrest.engine.syntax;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Origin;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.UserFunctionParameter;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryFunction;

/**
 * The body of a function, of a global variable or of the main module, as the compiler's passes see it.
 *
 * @param key identifies the body: a function's name and arity, {@code $} and a variable's name, or {@link #MAIN}
 */
public record Code(
        String key,
        ModuleParser parser,
        Outline.Part part,
        List<UserFunctionParameter> parameters,
        Supplier<Expression> reader,
        Consumer<Expression> writer) {
    public static final String MAIN = "";

    public static List<Code> of(
            Map<QueryModule, ModuleParser> parsers, List<XQueryFunction> functions, ModuleParser main) {
        List<Code> code = new ArrayList<>();
        for (XQueryFunction function : functions) {
            ModuleParser parser = requireNonNull(parsers.get((QueryModule) function.getStaticContext()));
            code.add(new Code(
                    functionKey(function),
                    parser,
                    parser.outline().partOf(function),
                    List.of(function.getParameterDefinitions()),
                    function::getBody,
                    function::setBody));
        }
        parsers.forEach((module, parser) -> {
            for (GlobalVariable variable : module.getModuleVariables()) {
                Outline.Part part = parser.outline().partOf(variable);
                if (part != null && variable.getBody() != null) {
                    code.add(new Code(
                            variableKey(variable.getVariableQName()),
                            parser,
                            part,
                            List.of(),
                            variable::getBody,
                            variable::setBody));
                }
            }
        });
        code.add(new Code(MAIN, main, main.outline().current(), List.of(), main::body, main::replaceBody));
        return code;
    }

    public static String functionKey(XQueryFunction function) {
        return FunctionUse.key(function.getFunctionName(), function.getNumberOfParameters());
    }

    public static String variableKey(StructuredQName name) {
        return "$" + name.getEQName();
    }

    public boolean isVariable() {
        return key.startsWith("$");
    }

    public Origin originOf(Expression expression) {
        return new Origin(parser.source().path(), expression.getLocation().getLineNumber());
    }

    public Expression body() {
        return reader.get();
    }

    public void replace(Expression body) {
        writer.accept(body);
    }
}

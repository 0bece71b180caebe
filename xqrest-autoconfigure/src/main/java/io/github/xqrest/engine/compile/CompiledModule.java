package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.effects.CallGraph;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.ModuleSource;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.instruct.GlobalParameterSet;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceResolver;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.DynamicQueryContext;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** A compiled module. It is immutable: every call has its own variables, the global ones too. */
public final class CompiledModule {
    private final Codebase codebase;
    private final ModuleSource source;
    private final XQueryExpression program;
    private final Map<String, String> outputOptions;
    private final NamespaceResolver namespaces;
    private final List<DeclaredFunction> functions;
    private final Expectation expectation;

    CompiledModule(
            Codebase codebase,
            ModuleParser parser,
            XQueryExpression program,
            List<XQueryFunction> all,
            CallGraph calls) {
        FunctionRegistry known = codebase.engine().functions();
        this.expectation = Expectation.of(Code.MAIN, calls, known);
        this.codebase = codebase;
        this.source = parser.source();
        this.program = program;
        this.outputOptions = Map.copyOf(parser.outputOptions());
        this.namespaces = parser.module().getNamespaceResolver();
        this.functions = all.stream()
                .filter(function -> function.getStaticContext() == parser.module())
                .sorted(Comparator.comparingInt(XQueryFunction::getLineNumber)
                        .thenComparingInt(XQueryFunction::getColumnNumber))
                .map(function -> new DeclaredFunction(
                        this,
                        function,
                        parser,
                        Expectation.of(
                                Code.functionKey(function.getFunctionName(), function.getNumberOfParameters()),
                                calls,
                                known)))
                .toList();
    }

    public Codebase codebase() {
        return codebase;
    }

    public ModuleSource source() {
        return source;
    }

    /** The module's {@code declare option output:*} settings. */
    public Map<String, String> outputOptions() {
        return outputOptions;
    }

    public NamespaceResolver namespaces() {
        return namespaces;
    }

    /** The functions that this module itself declares, in written order. */
    public List<DeclaredFunction> functions() {
        return functions;
    }

    /** The public function with this local name and arity, or null. */
    public @Nullable DeclaredFunction function(String name, int arity) {
        for (DeclaredFunction function : functions) {
            if (!function.isPrivate()
                    && function.parameters().size() == arity
                    && function.name().getLocalPart().equals(name)) {
                return function;
            }
        }
        return null;
    }

    /** Whether the body of a main module can change documents. */
    public boolean isUpdating() {
        return expectation.kinds().contains(Library.Kind.UPDATE);
    }

    /** Evaluates the body of a main module. Values for variables that it does not declare are ignored. */
    public GroundedValue run(Map<String, ? extends GroundedValue> externalVariables) {
        return run(externalVariables, null);
    }

    public GroundedValue run(Map<String, ? extends GroundedValue> externalVariables, @Nullable Item contextItem) {
        return codebase.evaluate(() -> {
            expectation.announce();
            DynamicQueryContext context = new DynamicQueryContext(program.getConfiguration());
            externalVariables.forEach(
                    (name, value) -> context.setParameter(StructuredQName.fromClarkName(name), value));
            if (contextItem != null) {
                context.setContextItem(contextItem);
            }
            return SequenceTool.toGroundedValue(program.iterator(context));
        });
    }

    /** The value of a global variable of this module, by its local name. Empty if there is no such variable. */
    public GroundedValue variable(String name) {
        for (GlobalVariable variable : program.getPackageData().getGlobalVariableList()) {
            if (variable.getVariableQName().getLocalPart().equals(name)
                    && source.uri().toString().equals(variable.getSystemId())) {
                return codebase.evaluate(
                        () -> variable.evaluateVariable(newController().newXPathContext()));
            }
        }
        return Values.EMPTY;
    }

    Controller newController() throws XPathException {
        Controller controller = new Controller(program.getConfiguration(), program.getExecutable());
        controller.initializeController(new GlobalParameterSet());
        return controller;
    }
}

package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.effects.CallGraph;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.WrittenAnnotation;
import io.github.xqrest.engine.update.WorkContext;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.StaticContext;
import net.sf.saxon.expr.instruct.GlobalParam;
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
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** A compiled module. It is immutable: every call has its own variables, the global ones too. */
public final class CompiledModule {
    private final Codebase codebase;
    private final ModuleSource source;
    private final XQueryExpression program;
    private final Map<String, String> outputOptions;
    private final NamespaceResolver namespaces;
    private final List<DeclaredFunction> functions;
    private final ExpectedEffects effects;

    private final List<Problem> faults;
    private final List<Problem> ownFaults;
    private final List<Problem> problems;
    private final List<Problem> warnings;
    private final Map<WrittenAnnotation, Problem> hiddenAnnotations;
    private final boolean hidesDeclarations;
    private final boolean inDialect;
    private final boolean evaluated;

    /** What the modules of one program have in common. */
    record Shared(
            Codebase codebase,
            XQueryExpression query,
            Map<StaticContext, List<XQueryFunction>> functionsByModule,
            CallGraph calls,
            FaultAnalysis faults,
            List<Problem> problems,
            List<Problem> warnings,
            boolean evaluated) {}

    CompiledModule(ModuleParser parser, Shared shared) {
        FunctionRegistry known = shared.codebase.engine().functions();
        this.effects = ExpectedEffects.of(Code.MAIN, shared.calls, known);
        this.codebase = shared.codebase;
        this.source = parser.source();
        this.program = shared.query;
        this.outputOptions = Map.copyOf(parser.outputOptions());
        this.namespaces = parser.module().getNamespaceResolver();
        this.faults = source.isLibrary() ? List.of() : shared.faults.of(Code.MAIN);
        this.ownFaults = List.copyOf(parser.outline().faults());
        this.problems = shared.problems;
        this.warnings = shared.warnings;
        this.evaluated = shared.evaluated;
        this.hiddenAnnotations = parser.outline().hiddenAnnotations();
        this.inDialect = parser.isLenient();
        this.hidesDeclarations = parser.outline().hidesDeclarations();
        this.functions = shared.functionsByModule.getOrDefault(parser.module(), List.of()).stream()
                .sorted(Comparator.comparingInt(
                        function -> parser.outline().partOf(function).start()))
                .map(function -> {
                    String key = Code.functionKey(function);
                    return new DeclaredFunction(
                            this,
                            function,
                            parser,
                            ExpectedEffects.of(key, shared.calls, known),
                            shared.faults.of(key));
                })
                .toList();
    }

    /** Returns the faults that the body of a main module can reach. If there are any, the body does not run. */
    public List<Problem> faults() {
        return faults;
    }

    /** Returns the faults in this module's own text. */
    public List<Problem> ownFaults() {
        return ownFaults;
    }

    /** Returns all faults of the modules that were compiled together with this module, whether or not any code reaches them. */
    public List<Problem> problems() {
        return problems;
    }

    public List<Problem> warnings() {
        return warnings;
    }

    /** Returns the annotations of the declarations that could not be parsed, each with the fault. */
    public Map<WrittenAnnotation, Problem> hiddenAnnotations() {
        return Collections.unmodifiableMap(hiddenAnnotations);
    }

    /** Whether the text has functions or variables that could not be parsed, and so are missing from this module. */
    public boolean hidesDeclarations() {
        return hidesDeclarations;
    }

    /** Returns the modules of the program in which a call runs. These are the modules that {@code function-lookup} sees. */
    public static List<CompiledModule> around(Call call) {
        return call.program() instanceof Compilation.LinkedProgram linked ? linked.modules() : List.of();
    }

    public record Variable(StructuredQName name, SequenceType type, boolean external) {}

    /** Returns the global variables that this module declares. */
    public List<Variable> variables() {
        return program.getPackageData().getGlobalVariableList().stream()
                .filter(variable -> source.uri().toString().equals(variable.getSystemId()))
                .map(variable -> new Variable(
                        variable.getVariableQName(), variable.getRequiredType(), variable instanceof GlobalParam))
                .toList();
    }

    /** Whether this module, or a module that it imports, has an external variable with the name. */
    public boolean takes(StructuredQName variable) {
        return program.getPackageData().getGlobalVariableList().stream()
                .anyMatch(declared -> declared instanceof GlobalParam
                        && declared.getVariableQName().equals(variable));
    }

    public boolean isInDialect() {
        return inDialect;
    }

    public Codebase codebase() {
        return codebase;
    }

    public ModuleSource source() {
        return source;
    }

    /** Returns the module's {@code declare option output:*} settings. */
    public Map<String, String> outputOptions() {
        return outputOptions;
    }

    public NamespaceResolver namespaces() {
        return namespaces;
    }

    /** Returns the functions that this module itself declares, in written order. */
    public List<DeclaredFunction> functions() {
        return functions;
    }

    /** Returns the public function with this local name and arity, or null. */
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
    public boolean onlyReads() {
        return effects.kinds().stream().noneMatch(Library.Kind::acts);
    }

    public boolean isUpdating() {
        return effects.kinds().contains(Library.Kind.UPDATE);
    }

    /** Evaluates the body of a main module. Values for variables that it does not declare are ignored. */
    public GroundedValue run(Map<String, ? extends GroundedValue> externalVariables) {
        return run(externalVariables, null);
    }

    public GroundedValue run(Map<String, ? extends GroundedValue> externalVariables, @Nullable Item contextItem) {
        if (!faults.isEmpty()) {
            throw new CompileException(faults).asError();
        }
        return codebase.evaluate(() -> {
            if (evaluated) {
                WorkContext.current().noteEvaluatedCode();
            }
            effects.announce();
            DynamicQueryContext context = new DynamicQueryContext(program.getConfiguration());
            externalVariables.forEach(
                    (name, value) -> context.setParameter(StructuredQName.fromClarkName(name), value));
            if (contextItem != null) {
                context.setContextItem(contextItem);
            }
            return SequenceTool.toGroundedValue(program.iterator(context));
        });
    }

    /** Evaluates the global variable of this module that has the local name. Returns the empty sequence if there is none. */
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
        return program.newController(new DynamicQueryContext(program.getConfiguration()));
    }
}

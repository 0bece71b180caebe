package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.effects.CallGraph;
import io.github.xqrest.engine.effects.EffectAnalysis;
import io.github.xqrest.engine.effects.EffectSequencer;
import io.github.xqrest.engine.index.PathPlanner;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.Outline;
import io.github.xqrest.engine.syntax.Prolog;
import io.github.xqrest.engine.syntax.StaticErrors;
import io.github.xqrest.engine.syntax.WrittenInstructions;
import java.io.StringReader;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.instruct.Executable;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.s9api.HostLanguage;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/**
 * One run of Saxon's compiler over a {@link Program}: parse, link, sequence effects, optimize, and plan indexes. A run that fails records
 * the fault in its module's {@link RecoveryPlan}, and the next run skips the faulty code.
 */
final class Compilation {

    /** The variables that a view may use without declaring them. */
    private static final List<String> VIEW_VARIABLES = List.of("response", "model");

    private final Codebase codebase;
    private final Program program;
    private final ModuleSource main;
    private final RecoveryCache plans;
    private final Context context;
    private final Map<QueryModule, ModuleParser> parsers;
    private final Map<ModuleSource, Map<String, Imports.Resolution>> resolutions = new HashMap<>();
    private final List<Problem> warnings = new ArrayList<>();
    private final List<XPathException> laterErrors = new ArrayList<>();
    private @Nullable XPathException firstError;
    private @Nullable Expression body;
    private boolean parsed;

    private Compilation(Codebase codebase, Program program, RecoveryCache plans) {
        this.codebase = codebase;
        this.program = program;
        this.main = program.main();
        this.plans = plans;
        this.context = new Context();
        this.parsers = context.parsers;
    }

    /** Returns each module by its URI. Saxon gives up at some faults, so it runs again, without the faulty code, until it succeeds. */
    static Map<URI, CompiledModule> compile(Codebase codebase, Program program) {
        RecoveryCache plans = new RecoveryCache(codebase.recoveryPlans());
        while (true) {
            Map<URI, CompiledModule> modules = new Compilation(codebase, program, plans).run();
            if (modules != null) {
                return modules;
            }
        }
    }

    /** Returns each module of the program by its URI, or null after recording a fault that the next run will skip. */
    private @Nullable Map<URI, CompiledModule> run() {
        if (!plans.of(main).fatal().isEmpty()) {
            throw new CompileException(plans.of(main).fatal());
        }
        try {
            return compileOnce();
        } catch (XPathException thrown) {
            giveUpAt(requireNonNullElse(firstError, thrown));
        } catch (UncheckedXPathException thrown) {
            giveUpAt(requireNonNullElse(firstError, thrown.getXPathException()));
        } catch (RuntimeException | AssertionError | StackOverflowError crash) {
            // A module is parsed in the middle of its importer, so the last unfinished parser is at the fault.
            Location place = parsers.values().stream()
                    .map(ModuleParser::unfinishedAt)
                    .filter(Objects::nonNull)
                    .reduce((outer, inner) -> inner)
                    .orElse(null);
            giveUpAt(place, StaticErrors.crash(crash, StaticErrors.originOf(place, main.path())));
        }
        return null;
    }

    private void giveUpAt(XPathException error) {
        ModuleParser parser = parserAt(error.getLocator());
        giveUpAt(
                error.getLocator(),
                parser == null ? StaticErrors.problem(error, main.path()) : parser.problemOf(error));
    }

    private void giveUpAt(@Nullable Location place, Problem fault) {
        ModuleParser parser = parserAt(place);
        if (place == null || parser == null || !codebase.isFile(parser.source())) {
            throw new CompileException(
                    Stream.concat(allFaults(), Stream.of(fault)).distinct().toList());
        }
        plans.note(parser.source(), parser.outline().planAfter(place, fault, !parsed));
        for (XPathException error : laterErrors) {
            ModuleParser other = parserAt(error.getLocator());
            if (other != null && codebase.isFile(other.source())) {
                plans.note(
                        other.source(),
                        other.outline()
                                .alsoStubbing(error.getLocator(), other.problemOf(error), plans.of(other.source())));
            }
        }
    }

    private @Nullable ModuleParser parserAt(@Nullable Location place) {
        return parsers.values().stream()
                .filter(parser ->
                        place != null && parser.source().uri().toString().equals(place.getSystemId()))
                .findFirst()
                .orElse(null);
    }

    private Stream<Problem> allFaults() {
        return Stream.concat(
                parsers.values().stream().flatMap(parser -> parser.outline().faults().stream()),
                resolutions.values().stream()
                        .flatMap(imports -> imports.values().stream())
                        .flatMap(imported -> imported.modules().stream())
                        .flatMap(module -> plans.of(module).fatal().stream()));
    }

    private Map<URI, CompiledModule> compileOnce() throws XPathException {
        for (String name : program.marker() == null ? List.<String>of() : VIEW_VARIABLES) {
            if (!Pattern.compile("declare\\s+variable\\s+\\$" + name + "[\\s:]")
                    .matcher(main.text())
                    .find()) {
                context.declareGlobalVariable(NamespaceUri.NULL.qName(name), SequenceType.ANY_SEQUENCE, null, true);
            }
        }
        XQueryExpression query = context.compileQuery(read(main).text());
        LinkedProgram linked = (LinkedProgram) query.getExecutable();
        FaultAnalysis faults = requireNonNull(linked.faults);
        PostOptimizer passes = new PostOptimizer(codebase.engine(), query, linked.functions);
        if (parsers.values().stream().anyMatch(ModuleParser::isLenient)) {
            SkippedCalls skipped = new SkippedCalls(linked.calls());
            passes.forEachBody((key, code) -> skipped.warnOf(code, warnings::add));
        }
        PathPlanner planned = passes.run(faults, linked.calls(), context);
        // Dynamically evaluated code may never run again, so it gets its indexes only when it meets many documents.
        if (!program.open()) {
            prepareIndexes(planned, linked.calls());
        }
        CompiledModule.Shared shared = new CompiledModule.Shared(
                codebase,
                query,
                linked.functions.stream().collect(Collectors.groupingBy(XQueryFunction::getStaticContext)),
                linked.calls(),
                faults,
                allFaults().distinct().toList(),
                List.copyOf(warnings),
                program.open());
        linked.modules = parsers.values().stream()
                .map(parser -> new CompiledModule(parser, shared))
                .toList();
        return linked.modules.stream()
                .collect(Collectors.toMap(module -> module.source().uri(), module -> module));
    }

    private void prepareIndexes(PathPlanner planned, CallGraph calls) {
        Engine engine = codebase.engine();
        codebase.notePaths(planned.usages());
        engine.prepareIndexes(
                planned.wantedIndexes(),
                planned.wantsWords()
                        || calls.allEffects()
                                .anyMatch(function -> engine.functions().kindOf(function) == Library.Kind.SEARCH));
    }

    private Outline read(ModuleSource source) {
        Outline outline = new Outline(source, plans.of(source));
        context.outlines.put(source.uri().toString(), outline);
        Map<String, Imports.Resolution> imports = new LinkedHashMap<>();
        for (Prolog.Import declared : source.prolog().imports()) {
            imports.putIfAbsent(
                    declared.namespace(),
                    program.given() != null && source == main
                            ? new Imports.Resolution(List.of(program.given()), null, null)
                            : codebase.imports().resolve(source, declared));
        }
        resolutions.put(source, imports);
        return outline;
    }

    private StreamSource[] resolveImport(String namespace, String base, String[] locations) {
        Outline importer = context.outlines.get(base);
        Imports.Resolution imported = requireNonNull(resolutions.get(importer == null ? main : importer.source()))
                .get(namespace);
        List<Outline> unread = new ArrayList<>();
        for (ModuleSource source : imported == null ? List.<ModuleSource>of() : imported.modules()) {
            if (!context.outlines.containsKey(source.uri().toString())
                    && plans.of(source).fatal().isEmpty()) {
                unread.add(read(source));
            }
        }
        if (unread.isEmpty()) {
            // Saxon wants a module. Built-in functions need none, and a failed import costs only the code that uses it.
            unread.add(read(ModuleSource.of(
                    URI.create("xqrest-empty:/" + context.outlines.size()),
                    "module namespace empty = " + ModuleSource.literal(namespace) + ";")));
        }
        return unread.stream()
                .map(outline -> new StreamSource(
                        new StringReader(outline.text()), outline.source().uri().toString()))
                .toArray(StreamSource[]::new);
    }

    /** The hooks by which Saxon calls back into this compilation. */
    private final class Context extends CompilationContext {
        Context() {
            super(codebase.engine().configuration());
            setBaseURI(main.uri().toString());
            setModuleURIResolver(Compilation.this::resolveImport);
            setErrorReporter(error -> {
                // Later errors mostly follow from the first. The next run finds the others.
                if (!error.isWarning() && firstError == null) {
                    firstError = XPathException.fromXmlProcessingError(error);
                }
            });
        }

        @Override
        public Executable makeExecutable() {
            return new LinkedProgram();
        }

        @Override
        public Map<String, SpecialForm> formsNamed(String localName) {
            return codebase.engine().functions().formsNamed(localName);
        }

        @Override
        public Profile profile() {
            return codebase.engine().xml().profile();
        }

        @Override
        Expression linkedBody() {
            return requireNonNull(body);
        }
    }

    /** The executable program. Saxon calls {@link #fixupQueryModules} after parsing and before any rewrite, so linking runs there. */
    final class LinkedProgram extends Executable implements Call.Program {
        private final List<XQueryFunction> functions = new ArrayList<>();
        private List<CompiledModule> modules = List.of();
        private @Nullable CallGraph calls;
        private @Nullable FaultAnalysis faults;

        LinkedProgram() {
            super(codebase.engine().configuration());
            setHostLanguage(HostLanguage.XQUERY);
        }

        @Override
        public void fixupQueryModules(QueryModule top) throws XPathException {
            if (firstError != null) {
                throw firstError;
            }
            parsed = true;
            top.getGlobalFunctionLibrary().processAllFunctions(functions::add);
            ModuleParser topParser = requireNonNull(parsers.get(top));
            topParser.applyOptions();
            List<Code> code = Code.of(parsers, functions, topParser);
            if (program.marker() != null) {
                WrittenInstructions instructions = new WrittenInstructions(program.marker(), main);
                code.stream()
                        .filter(unit -> unit.parser() == topParser)
                        .forEach(unit -> instructions.markIn(unit.body()));
            }
            FunctionRegistry known = codebase.engine().functions();
            codebase.engine().dialect().prepare(code);
            if (program.installs()) {
                code.forEach(InstallCalls::skipIn);
            }
            ExistRewrites.applyTo(code, codebase.engine().xml().profile());
            parsers.forEach((module, parser) ->
                    module.getModuleVariables().forEach(variable -> LenientTypeChecker.allowIn(variable, parser)));
            faults = new FaultAnalysis(
                    new UnknownNames(known, codebase.imports(), functions), parsers, resolutions, plans::of);
            code.forEach(new Linker(known, codebase.engine().resources().store() != null, faults)::link);
            faults.declareMissingVariables(code);
            warnings.addAll(faults.propagate(code));
            boolean open = program.open() || program.marker() != null;
            calls = new CallGraph(code, known::kindOf);
            EffectAnalysis effects = new EffectAnalysis(known, code, parsers, open);
            EffectAnalysis actions = new EffectAnalysis(known.withoutReads(), code, parsers, open);
            code.forEach(unit -> unit.replace(new EffectSequencer(effects, actions, unit.parser()).sequence(unit)));
            if (codebase.engine().xml().has(Profile.Switch.LATE_TYPE_ERRORS)) {
                code.forEach(LateTypeErrors::allowIn);
            }
            body = topParser.body();
            try {
                super.fixupQueryModules(top);
            } catch (UncheckedXPathException inFunction) {
                findLaterErrors(top);
                throw inFunction;
            }
        }

        /** Saxon stops at the first type error, and a run of the compiler for each error would take minutes in a large application. */
        private void findLaterErrors(QueryModule top) {
            for (boolean calls : List.of(false, true)) {
                for (XQueryFunction function : functions) {
                    try {
                        if (!calls) {
                            function.compile();
                        } else if (function.getUserFunction() != null) {
                            function.checkReferences(ExpressionVisitor.make(top));
                        }
                    } catch (XPathException error) {
                        laterErrors.add(error);
                    } catch (RuntimeException halfCompiled) {
                        // If the function is really faulty, the next run finds that from a clean state.
                        continue;
                    }
                }
            }
        }

        CallGraph calls() {
            return requireNonNull(calls);
        }

        @Override
        public boolean mayRefuse(String functionKey) {
            return calls().mayRefuse(functionKey);
        }

        List<CompiledModule> modules() {
            return modules;
        }

        @Override
        public List<FunctionItem> functionsNamed(StructuredQName name, String moduleUri) {
            return functions.stream()
                    .filter(function -> function.getFunctionName().equals(name)
                            && (!function.isPrivate() || moduleUri.equals(function.getSystemId())))
                    .<FunctionItem>map(function -> function.getUserFunction())
                    .toList();
        }
    }
}

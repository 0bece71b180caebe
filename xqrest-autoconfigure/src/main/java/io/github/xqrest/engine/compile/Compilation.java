package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.effects.CallGraph;
import io.github.xqrest.engine.effects.EffectSequencer;
import io.github.xqrest.engine.effects.Effects;
import io.github.xqrest.engine.index.PathPlanner;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.Dialect;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.Outline;
import io.github.xqrest.engine.syntax.Prolog;
import io.github.xqrest.engine.syntax.SpecialForms;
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
import net.sf.saxon.query.StaticQueryContext;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.s9api.HostLanguage;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** One run of the compiler over a program. */
final class Compilation {

    /** What a view may use without declaring it. */
    private static final List<String> VIEW_VARIABLES = List.of("response", "model");

    private final Codebase codebase;
    private final Program program;
    private final ModuleSource main;
    private final Damages damages;
    private final Map<String, Outline> outlines = new HashMap<>();
    private final Map<QueryModule, ModuleParser> parsers = new LinkedHashMap<>();
    private final Map<ModuleSource, Map<String, Imports.Resolution>> resolutions = new HashMap<>();
    private final List<Problem> warnings = new ArrayList<>();
    private final List<XPathException> laterErrors = new ArrayList<>();
    private @Nullable XPathException firstError;
    private @Nullable Expression body;
    private boolean parsed;

    Compilation(Codebase codebase, Program program, Damages damages) {
        this.codebase = codebase;
        this.program = program;
        this.main = program.main();
        this.damages = damages;
    }

    /** Returns each module of the program by its URI, or null after noting a fault that the next run will go round. */
    @Nullable
    Map<URI, CompiledModule> run() {
        if (!damages.of(main).fatal().isEmpty()) {
            throw new CompileException(damages.of(main).fatal());
        }
        try {
            return compile();
        } catch (XPathException thrown) {
            giveUpAt(requireNonNullElse(firstError, thrown));
        } catch (UncheckedXPathException thrown) {
            giveUpAt(requireNonNullElse(firstError, thrown.getXPathException()));
        } catch (RuntimeException | AssertionError | StackOverflowError crash) {
            // A module is parsed in the middle of its importer, so the last unfinished one is at fault.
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
        damages.note(parser.source(), parser.outline().worsened(place, fault, !parsed));
        for (XPathException error : laterErrors) {
            ModuleParser other = parserAt(error.getLocator());
            if (other != null && codebase.isFile(other.source())) {
                damages.note(
                        other.source(),
                        other.outline().alsoAt(error.getLocator(), other.problemOf(error), damages.of(other.source())));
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
                        .flatMap(module -> damages.of(module).fatal().stream()));
    }

    private Map<URI, CompiledModule> compile() throws XPathException {
        Context context = new Context();
        for (String name : program.marker() == null ? List.<String>of() : VIEW_VARIABLES) {
            if (!Pattern.compile("declare\\s+variable\\s+\\$" + name + "[\\s:]")
                    .matcher(main.text())
                    .find()) {
                context.declareGlobalVariable(NamespaceUri.NULL.qName(name), SequenceType.ANY_SEQUENCE, null, true);
            }
        }
        XQueryExpression query = context.compileQuery(read(main).text());
        Linked linked = (Linked) query.getExecutable();
        Faults faults = requireNonNull(linked.faults);
        LastPasses passes = new LastPasses(codebase.engine(), query, linked.functions);
        if (parsers.values().stream().anyMatch(ModuleParser::isLenient)) {
            SkippedCalls skipped = new SkippedCalls(linked.calls());
            passes.forEachBody(code -> skipped.warnOf(code, warnings::add));
        }
        PathPlanner planned = passes.run(faults, context);
        // Code that is evaluated may never come again, so it gets its indexes only when it meets many documents.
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
                List.copyOf(warnings));
        linked.modules = parsers.values().stream()
                .map(parser -> new CompiledModule(parser, shared))
                .toList();
        return linked.modules.stream()
                .collect(Collectors.toMap(module -> module.source().uri(), module -> module));
    }

    private void prepareIndexes(PathPlanner planned, CallGraph calls) {
        Engine engine = codebase.engine();
        codebase.notePaths(planned.paths());
        engine.prepareIndexes(
                planned.fields(),
                calls.allEffects().anyMatch(function -> engine.functions().kindOf(function) == Library.Kind.SEARCH));
    }

    private Outline read(ModuleSource source) {
        Outline outline = new Outline(source, damages.of(source));
        outlines.put(source.uri().toString(), outline);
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
        Outline importer = outlines.get(base);
        Imports.Resolution imported = requireNonNull(resolutions.get(importer == null ? main : importer.source()))
                .get(namespace);
        List<Outline> unread = new ArrayList<>();
        for (ModuleSource source : imported == null ? List.<ModuleSource>of() : imported.modules()) {
            if (!outlines.containsKey(source.uri().toString())
                    && damages.of(source).fatal().isEmpty()) {
                unread.add(read(source));
            }
        }
        if (unread.isEmpty()) {
            // Saxon wants a module. Built-in functions need none, and a failed import costs only the code that uses it.
            unread.add(read(ModuleSource.of(
                    URI.create("xqrest-empty:/" + outlines.size()),
                    "module namespace empty = " + ModuleSource.literal(namespace) + ";")));
        }
        return unread.stream()
                .map(outline -> new StreamSource(
                        new StringReader(outline.text()), outline.source().uri().toString()))
                .toArray(StreamSource[]::new);
    }

    /** The hooks by which Saxon calls back into this compilation. */
    final class Context extends StaticQueryContext implements SpecialForms {
        Context() {
            super(codebase.engine().configuration(), false);
            setBaseURI(main.uri().toString());
            setLanguageVersion(31);
            Namespaces.PREDECLARED.forEach((prefix, uri) -> declareNamespace(prefix, NamespaceUri.of(uri)));
            setModuleURIResolver(Compilation.this::resolveImport);
            setErrorReporter(error -> {
                // Later ones mostly follow from the first, and the next run finds those that do not.
                if (!error.isWarning() && firstError == null) {
                    firstError = XPathException.fromXmlProcessingError(error);
                }
            });
        }

        @Override
        public Executable makeExecutable() {
            return new Linked();
        }

        @Override
        public Map<String, SpecialForm> formsNamed(String localName) {
            return codebase.engine().functions().formsNamed(localName);
        }

        ModuleParser parserFor(QueryModule module) throws XPathException {
            Outline outline = requireNonNull(outlines.get(module.getSystemId()));
            Dialect dialect = codebase.engine().dialect();
            ModuleParser parser = dialect.appliesTo(outline.source())
                    ? dialect.newParser(module, outline)
                    : new ModuleParser(module, outline);
            parsers.put(module, parser);
            return parser;
        }

        boolean isLenient(String moduleUri) {
            return parsers.values().stream()
                    .anyMatch(parser -> parser.isLenient()
                            && parser.source().uri().toString().equals(moduleUri));
        }

        Expression linkedBody() {
            return requireNonNull(body);
        }
    }

    /** Saxon calls {@link #fixupQueryModules} when all is parsed and nothing yet rewritten: the moment for our passes. */
    final class Linked extends Executable implements Call.Program {
        private final List<XQueryFunction> functions = new ArrayList<>();
        private List<CompiledModule> modules = List.of();
        private @Nullable CallGraph calls;
        private @Nullable Faults faults;

        Linked() {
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
            List<Code> code = Code.of(parsers, functions, topParser);
            if (program.marker() != null) {
                WrittenInstructions instructions = new WrittenInstructions(program.marker(), main);
                code.stream()
                        .filter(unit -> unit.parser() == topParser)
                        .forEach(unit -> instructions.markIn(unit.body()));
            }
            codebase.engine().dialect().prepare(code);
            parsers.forEach((module, parser) ->
                    module.getModuleVariables().forEach(variable -> LenientTypes.allowIn(variable, parser)));
            faults = new Faults(codebase, parsers, functions, resolutions, damages::of);
            code.forEach(new Linker(codebase.engine(), faults)::link);
            faults.declareMissingVariables(code);
            warnings.addAll(faults.settle(code));
            FunctionRegistry known = codebase.engine().functions();
            boolean open = program.open() || program.marker() != null;
            calls = new CallGraph(code, known::kindOf);
            Effects effects = new Effects(known, code, parsers, open);
            Effects actions = new Effects(known.withoutReads(), code, parsers, open);
            code.forEach(unit -> unit.replace(new EffectSequencer(effects, actions, unit.parser()).sequence(unit)));
            body = topParser.body();
            try {
                super.fixupQueryModules(top);
            } catch (UncheckedXPathException inFunction) {
                findLaterErrors(top);
                throw inFunction;
            }
        }

        /** Saxon stops at the first error of type, and a run of the compiler for each would take minutes in a large application. */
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
                        // If it is a fault, the next run meets it in a sound state.
                        continue;
                    }
                }
            }
        }

        CallGraph calls() {
            return requireNonNull(calls);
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

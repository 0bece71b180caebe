package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.effects.CallGraph;
import io.github.xqrest.engine.effects.EffectSequencer;
import io.github.xqrest.engine.effects.Effects;
import io.github.xqrest.engine.index.PathPlanner;
import io.github.xqrest.engine.limits.DeadlineInjector;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.Dialect;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.StaticErrors;
import io.github.xqrest.engine.syntax.WrittenInstructions;
import java.io.StringReader;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.instruct.Executable;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.StaticQueryContext;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.s9api.HostLanguage;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** One run of the compiler: a main module, written or generated, with all that it imports. */
final class Compilation {

    /** What a view may use without declaring it. */
    private static final List<String> VIEW_VARIABLES = List.of("response", "model");

    private static final String FOLLOW_ON = "Static errors were reported";

    private final Codebase codebase;
    private final ModuleSource main;
    private final Map<String, ModuleSource> sources = new HashMap<>();
    private final Map<QueryModule, ModuleParser> parsers = new LinkedHashMap<>();
    private final Set<Problem> problems = new LinkedHashSet<>();
    private final WrittenInstructions.@Nullable Marker marker;
    private @Nullable Expression body;
    private @Nullable ModuleSource given;
    private boolean open;

    Compilation(Codebase codebase, ModuleSource main) {
        this(codebase, main, null);
    }

    Compilation(Codebase codebase, ModuleSource main, WrittenInstructions.@Nullable Marker marker) {
        this.codebase = codebase;
        this.marker = marker;
        this.main = main;
        sources.put(main.uri().toString(), main);
    }

    /** Has the main module import a library that is not among the application's files. */
    Compilation importing(ModuleSource library) {
        this.given = library;
        return this;
    }

    /** For code to which other code may pass function items. */
    Compilation open() {
        this.open = true;
        return this;
    }

    /** Returns each module of the program by its URI. */
    Map<URI, CompiledModule> run() {
        try {
            return compile();
        } catch (CompileException faulty) {
            throw faulty;
        } catch (RuntimeException | AssertionError | StackOverflowError crash) {
            // A module is parsed in the middle of its importer, so the last unfinished one is at fault.
            Origin origin = parsers.values().stream()
                    .map(ModuleParser::unfinishedAt)
                    .filter(Objects::nonNull)
                    .reduce((outer, inner) -> inner)
                    .orElse(new Origin(main.path(), 0));
            problems.add(StaticErrors.crash(crash, origin));
            throw new CompileException(problems);
        }
    }

    private Map<URI, CompiledModule> compile() {
        XQueryExpression query = null;
        try {
            Context context = new Context();
            for (String name : marker == null ? List.<String>of() : VIEW_VARIABLES) {
                if (!Pattern.compile("declare\\s+variable\\s+\\$" + name + "[\\s:]")
                        .matcher(main.text())
                        .find()) {
                    context.declareGlobalVariable(NamespaceUri.NULL.qName(name), SequenceType.ANY_SEQUENCE, null, true);
                }
            }
            query = context.compileQuery(main.text());
        } catch (XPathException | UncheckedXPathException thrown) {
            XPathException error = thrown instanceof UncheckedXPathException unchecked
                    ? unchecked.getXPathException()
                    : (XPathException) thrown;
            if (problems.isEmpty()
                    || (!error.hasBeenReported()
                            && error.getLocator() != null
                            && !String.valueOf(error.getMessage()).startsWith(FOLLOW_ON))) {
                problems.add(StaticErrors.problem(error, main.path()));
            }
        }
        if (query == null || !problems.isEmpty()) {
            throw new CompileException(problems);
        }
        Program program = (Program) query.getExecutable();
        program.functions.forEach(
                function -> CastShortcut.applyWithin(function.getUserFunction().getBody()));
        planPaths(query, program);
        new DeadlineInjector(
                        codebase.engine().watchdog(),
                        ComparedFile.insertionFor(codebase.engine().resources()))
                .process(query, program.functions);
        Map<URI, CompiledModule> modules = new HashMap<>();
        for (ModuleParser parser : parsers.values()) {
            modules.put(
                    parser.source().uri(),
                    new CompiledModule(codebase, parser, query, program.functions, requireNonNull(program.calls)));
        }
        return modules;
    }

    private void planPaths(XQueryExpression query, Program program) {
        Engine engine = codebase.engine();
        PathPlanner planner = new PathPlanner(engine.usesIndexes());
        for (GlobalVariable variable : query.getPackageData().getGlobalVariableList()) {
            if (variable.getBody() != null) {
                variable.setBody(planner.plan(variable.getBody()));
            }
        }
        program.functions.stream()
                .map(function -> function.getUserFunction())
                .forEach(function -> function.setBody(planner.plan(function.getBody())));
        query.setBody(planner.plan(query.getExpression()));
        // Code that is evaluated may never come again, so it gets its indexes only when it meets many documents.
        if (!open) {
            codebase.notePaths(planner.paths());
            boolean searches = requireNonNull(program.calls)
                    .allEffects()
                    .anyMatch(function -> engine.functions().kindOf(function) == Library.Kind.SEARCH);
            engine.prepareIndexes(planner.fields(), searches);
        }
    }

    private StreamSource[] resolveImport(String namespace, String base, String[] locations) {
        ModuleSource importer = sources.getOrDefault(base, main);
        List<StreamSource> unread = new ArrayList<>();
        try {
            for (ModuleSource source : given != null && importer == main
                    ? List.of(given)
                    : codebase.imports().resolve(importer, namespace, List.of(locations))) {
                if (sources.putIfAbsent(source.uri().toString(), source) == null) {
                    unread.add(streamOf(source));
                }
            }
        } catch (CompileException error) {
            problems.addAll(error.problems());
        }
        if (unread.isEmpty()) {
            // Saxon wants a module. Built-in functions need none, and after a failed import there is more to report.
            URI uri = URI.create("xqrest-empty:/" + sources.size());
            ModuleSource empty = ModuleSource.of(uri, "module namespace empty = " + literal(namespace) + ";");
            sources.put(uri.toString(), empty);
            unread.add(streamOf(empty));
        }
        return unread.toArray(StreamSource[]::new);
    }

    private static StreamSource streamOf(ModuleSource source) {
        return new StreamSource(new StringReader(source.text()), source.uri().toString());
    }

    static String literal(String text) {
        return '"' + text.replace("&", "&amp;").replace("\"", "\"\"") + '"';
    }

    /** The hooks by which Saxon calls back into this compilation. */
    final class Context extends StaticQueryContext {
        Context() {
            super(codebase.engine().configuration(), false);
            setBaseURI(main.uri().toString());
            setLanguageVersion(31);
            Namespaces.PREDECLARED.forEach((prefix, uri) -> declareNamespace(prefix, NamespaceUri.of(uri)));
            setModuleURIResolver(Compilation.this::resolveImport);
            setErrorReporter(error -> {
                boolean followsOn = error.getLocation() == Loc.NONE
                        || String.valueOf(error.getMessage()).startsWith(FOLLOW_ON);
                if (!error.isWarning() && !(followsOn && !problems.isEmpty())) {
                    problems.add(StaticErrors.problem(
                            error.getLocation(),
                            error.getErrorCode() == null
                                    ? "XPST0003"
                                    : error.getErrorCode().getLocalName(),
                            error.getMessage(),
                            main.path()));
                }
            });
        }

        @Override
        public Executable makeExecutable() {
            return new Program();
        }

        ModuleParser parserFor(QueryModule module) throws XPathException {
            ModuleSource source = requireNonNull(sources.get(module.getSystemId()));
            Dialect dialect = codebase.engine().dialect();
            ModuleParser parser = dialect.appliesTo(source)
                    ? dialect.newParser(module, source, problems::add)
                    : new ModuleParser(module, source, problems::add);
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
    final class Program extends Executable implements Call.Program {
        private final List<net.sf.saxon.query.XQueryFunction> functions = new ArrayList<>();
        private @Nullable CallGraph calls;

        Program() {
            super(codebase.engine().configuration());
            setHostLanguage(HostLanguage.XQUERY);
        }

        @Override
        public void fixupQueryModules(QueryModule top) throws XPathException {
            top.getGlobalFunctionLibrary().processAllFunctions(functions::add);
            ModuleParser topParser = requireNonNull(parsers.get(top));
            List<Code> code = Code.of(parsers, functions, topParser);
            if (marker != null) {
                WrittenInstructions instructions = new WrittenInstructions(marker, main);
                code.stream()
                        .filter(unit -> unit.parser() == topParser)
                        .forEach(unit -> instructions.markIn(unit.body()));
            }
            parsers.keySet().forEach(module -> module.getModuleVariables().forEach(StringsAsUris::allowIn));
            Linker linker = new Linker(codebase.engine(), problems::add);
            code.forEach(linker::link);
            if (!problems.isEmpty()) {
                throw new XPathException("The problems have been reported.");
            }
            calls = new CallGraph(code, codebase.engine().functions()::kindOf);
            Effects effects = new Effects(codebase.engine().functions(), code, parsers, open || marker != null);
            Effects actions =
                    new Effects(codebase.engine().functions().withoutReads(), code, parsers, open || marker != null);
            code.forEach(unit -> unit.replace(new EffectSequencer(effects, actions, unit.parser()).sequence(unit)));
            body = topParser.body();
            super.fixupQueryModules(top);
        }

        @Override
        public List<FunctionItem> functionsNamed(StructuredQName name) {
            return functions.stream()
                    .filter(function -> function.getFunctionName().equals(name) && !function.isPrivate())
                    .<FunctionItem>map(function -> function.getUserFunction())
                    .toList();
        }
    }
}

package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.effects.Propagation;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.Damage;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.Outline;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.SequenceType;

/** Which faults each piece of a program can reach: its own, and those of the functions, variables and modules that it names. */
final class Faults {
    private final Map<QueryModule, ModuleParser> parsers;
    private final List<ModuleParser> withHiddenDeclarations;
    private final Function<ModuleSource, Damage> damages;
    private final UnknownNames unknown;
    private final Set<StructuredQName> variables = new HashSet<>();
    private final Propagation<Problem> reached = new Propagation<>();
    private final Map<ModuleSource, Map<String, Imports.Resolution>> resolutions;
    private final Set<Imports.Resolution> used = Collections.newSetFromMap(new IdentityHashMap<>());

    Faults(
            Codebase codebase,
            Map<QueryModule, ModuleParser> parsers,
            List<XQueryFunction> functions,
            Map<ModuleSource, Map<String, Imports.Resolution>> resolutions,
            Function<ModuleSource, Damage> damages) {
        this.parsers = parsers;
        this.withHiddenDeclarations = parsers.values().stream()
                .filter(parser -> parser.outline().hidesDeclarations())
                .toList();
        this.damages = damages;
        this.resolutions = resolutions;
        this.unknown = new UnknownNames(codebase, functions);
        parsers.keySet()
                .forEach(module ->
                        module.getModuleVariables().forEach(variable -> variables.add(variable.getVariableQName())));
    }

    /** Notes a call, or a reference to a function or a global variable. Returns whether Saxon can bind it. */
    boolean note(Expression use, Code code) {
        ModuleParser parser = code.parser();
        FunctionUse function = FunctionUse.of(use, parser);
        if (function == null && !(use instanceof GlobalVariableReference)) {
            return true;
        }
        StructuredQName name = function != null ? function.name() : ((GlobalVariableReference) use).getVariableName();
        reached.addUse(code.key(), function != null ? function.key() : Code.variableKey(name));
        boolean known = function != null ? isCallable(function, parser.module()) : variables.contains(name);
        Imports.Resolution imported = importsOf(parser).get(name.getURI());
        if (imported != null) {
            used.add(imported);
        }
        if (imported != null && imported.failure() != null) {
            reached.add(code.key(), List.of(imported.failure()));
            return false;
        }
        List<Problem> elsewhere = hiding((function != null ? "" : "$") + name.getLocalPart(), name, parser)
                // Of two declarations of one name, neither counts.
                .filter(fault -> !known || Damages.isConflict(fault))
                .collect(Collectors.toCollection(ArrayList::new));
        if (!known && imported != null) {
            imported.modules()
                    .forEach(module -> elsewhere.addAll(damages.apply(module).fatal()));
        }
        reached.add(code.key(), elsewhere);
        if (!known && elsewhere.isEmpty()) {
            Origin origin = new Origin(parser.source().path(), use.getLocation().getLineNumber());
            code.part()
                    .add(
                            function != null
                                    ? unknown.function(function, parser, origin)
                                    : unknown.variable(name, origin));
        }
        return known;
    }

    private static boolean isCallable(FunctionUse use, QueryModule module) {
        XQueryFunction declared =
                module.getTopLevelModule().getGlobalFunctionLibrary().getDeclaration(use.name(), use.arity());
        if (declared != null && declared.isPrivate() && declared.getStaticContext() != module) {
            return false;
        }
        return FunctionUse.isAvailable(Linker.targetOf(use), use.arity(), module);
    }

    /** The faults that kept the parser from a declaration of the name. */
    private Stream<Problem> hiding(String written, StructuredQName name, ModuleParser user) {
        boolean own = !name.hasURI(NamespaceUri.FN) || name.getPrefix().isEmpty();
        return withHiddenDeclarations.stream()
                .filter(parser -> name.getURI().equals(parser.source().prolog().namespace())
                        || (parser == user && own && !isImported(name, user)))
                .flatMap(parser -> parser.outline().faultsThatHid(written).stream());
    }

    private boolean isImported(StructuredQName name, ModuleParser user) {
        return importsOf(user).containsKey(name.getURI());
    }

    /** Call it when all code has been linked. Returns the warnings about imports. */
    List<Problem> settle(List<Code> program) {
        Map<Outline, Set<Problem>> ofAll = new HashMap<>();
        for (Code code : program) {
            Outline outline = code.parser().outline();
            reached.add(code.key(), code.part().faults());
            reached.add(code.key(), ofAll.computeIfAbsent(outline, Outline::faultsOfAll));
            if (code.key().equals(Code.MAIN)) {
                // Some of the text that was passed over may have been the body's.
                reached.add(code.key(), outline.faultsOfUnread());
            }
        }
        reached.spread();
        List<Problem> warnings = new ArrayList<>();
        parsers.values()
                .forEach(parser -> importsOf(parser).values().forEach(imported -> {
                    Problem failure = imported.failure();
                    if (failure != null && used.contains(imported)) {
                        parser.outline().addLoose(failure);
                    } else if (failure != null) {
                        warnings.add(new Problem(
                                failure.origin(),
                                failure.message(),
                                "Nothing uses this import, so you can remove it."));
                    } else if (imported.warning() != null) {
                        warnings.add(imported.warning());
                    }
                }));
        return warnings;
    }

    /** Saxon would stop at a reference to a variable that does not exist, even though the reference has been taken out. */
    void declareMissingVariables(List<Code> program) throws XPathException {
        // Libraries first, because a main module sees their variables, and not the other way round.
        for (Code code : program.stream()
                .sorted(Comparator.comparing(unit -> !unit.parser().source().isLibrary()))
                .toList()) {
            for (Expression use : code.part().uses()) {
                if (use instanceof GlobalVariableReference reference && variables.add(reference.getVariableName())) {
                    QueryModule module = code.parser().module();
                    GlobalVariable absent = new GlobalVariable();
                    absent.setPackageData(module.getPackageData());
                    absent.setVariableQName(reference.getVariableName());
                    absent.setRequiredType(SequenceType.ANY_SEQUENCE);
                    absent.setRetainedStaticContext(module.makeRetainedStaticContext());
                    absent.setBody(Linker.unreachable(use, code.parser(), List.of()));
                    module.declareVariable(absent);
                }
            }
        }
    }

    List<Problem> of(String key) {
        return List.copyOf(reached.of(key));
    }

    private Map<String, Imports.Resolution> importsOf(ModuleParser parser) {
        return requireNonNull(resolutions.get(parser.source()));
    }
}

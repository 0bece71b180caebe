package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.effects.Propagation;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.Outline;
import io.github.xqrest.engine.syntax.RecoveryPlan;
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

/**
 * Finds the faults that each {@link Code} can reach: its own, and the faults of the functions, variables and modules that it names. The
 * {@link Linker} notes every use, and {@link #of} is valid after {@link #propagate}.
 */
final class FaultAnalysis {
    private final Map<QueryModule, ModuleParser> parsers;
    private final List<ModuleParser> withHiddenDeclarations;
    private final Function<ModuleSource, RecoveryPlan> plans;
    private final UnknownNames unknown;
    private final Set<StructuredQName> variables = new HashSet<>();
    private final Propagation<Problem> reached = new Propagation<>();
    private final Map<ModuleSource, Map<String, Imports.Resolution>> resolutions;
    private final Set<Imports.Resolution> used = Collections.newSetFromMap(new IdentityHashMap<>());

    FaultAnalysis(
            UnknownNames unknown,
            Map<QueryModule, ModuleParser> parsers,
            Map<ModuleSource, Map<String, Imports.Resolution>> resolutions,
            Function<ModuleSource, RecoveryPlan> plans) {
        this.parsers = parsers;
        this.withHiddenDeclarations = parsers.values().stream()
                .filter(parser -> parser.outline().hidesDeclarations())
                .toList();
        this.plans = plans;
        this.resolutions = resolutions;
        this.unknown = unknown;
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
        List<Problem> elsewhere = faultsThatHid((function != null ? "" : "$") + name.getLocalPart(), name, parser)
                // If a name is declared twice, neither declaration counts.
                .filter(fault -> !known || RecoveryCache.isConflict(fault))
                .collect(Collectors.toCollection(ArrayList::new));
        if (!known && imported != null) {
            imported.modules()
                    .forEach(module -> elsewhere.addAll(plans.apply(module).fatal()));
        }
        reached.add(code.key(), elsewhere);
        if (!known && elsewhere.isEmpty()) {
            Origin origin = code.originOf(use);
            Problem fault =
                    function != null ? unknown.function(function, parser, origin) : unknown.variable(name, origin);
            code.part().add(fault);
        }
        return known;
    }

    private static boolean isCallable(FunctionUse use, QueryModule module) {
        XQueryFunction declared = FunctionUse.declaration(use.name(), use.arity(), module);
        if (declared != null && declared.isPrivate() && declared.getStaticContext() != module) {
            return false;
        }
        return FunctionUse.isAvailable(InternalCalls.targetOf(use), use.arity(), module);
    }

    /** Returns the faults that made the parser skip a declaration of the name. */
    private Stream<Problem> faultsThatHid(String written, StructuredQName name, ModuleParser user) {
        boolean own = !name.hasURI(NamespaceUri.FN) || name.getPrefix().isEmpty();
        return withHiddenDeclarations.stream()
                .filter(parser -> name.getURI().equals(parser.source().prolog().namespace())
                        || (parser == user && own && !importsOf(user).containsKey(name.getURI())))
                .flatMap(parser -> parser.outline().faultsThatHid(written).stream());
    }

    /** Spreads the faults to the code that reaches them, and returns the warnings about imports. All code must have been linked. */
    List<Problem> propagate(List<Code> program) {
        Map<Outline, Set<Problem>> settingFaults = new HashMap<>();
        for (Code code : program) {
            Outline outline = code.parser().outline();
            reached.add(code.key(), code.part().faults());
            reached.add(code.key(), settingFaults.computeIfAbsent(outline, Outline::settingFaults));
            if (code.key().equals(Code.MAIN)) {
                // Some of the skipped text may have belonged to the body.
                reached.add(code.key(), outline.skippedTextFaults());
            }
        }
        reached.propagate();
        List<Problem> warnings = new ArrayList<>();
        parsers.values()
                .forEach(parser -> importsOf(parser).values().forEach(imported -> {
                    Problem failure = imported.failure();
                    if (failure != null && used.contains(imported)) {
                        parser.outline().addImportFault(failure);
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
        // Libraries come first, because a main module sees their variables, and not the other way round.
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
                    absent.setBody(InternalCalls.unreachable(use, code.parser(), List.of()));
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

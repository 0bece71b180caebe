package io.github.xqrest.engine.effects;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.Prolog;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import net.sf.saxon.expr.DynamicFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.instruct.GlobalParam;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.functions.hof.DynamicPartialApply;
import net.sf.saxon.om.Genre;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.type.ItemType;
import org.jspecify.annotations.Nullable;

/** Works out which code of a program can reach an effect, through calls, variables and function items. */
public final class EffectAnalysis {
    /** Standard functions that call a function item, with the position of the argument that is or holds it. */
    private static final Map<String, Integer> HIGHER_ORDER = Map.ofEntries(
            Map.entry("for-each#2", 1),
            Map.entry("filter#2", 1),
            Map.entry("fold-left#3", 2),
            Map.entry("fold-right#3", 2),
            Map.entry("for-each-pair#3", 2),
            Map.entry("sort#3", 2),
            Map.entry("apply#2", 0));

    /** Standard functions that call the function item in their option {@code fallback}. */
    private static final Set<String> WITH_FALLBACK = Set.of("parse-json#2", "json-doc#2", "json-to-xml#2");

    private final KnownFunctions functions;
    private final Set<String> effectful = new HashSet<>();

    /** Modules in which a function item of unknown origin may have effects. */
    private final Set<QueryModule> suspect = new HashSet<>();

    /** @param open whether code outside the program may hand it function items */
    public EffectAnalysis(
            KnownFunctions functions, List<Code> program, Map<QueryModule, ModuleParser> parsers, boolean open) {
        this.functions = functions;
        Set<QueryModule> modules = program.stream()
                .map(code -> code.parser().module())
                .filter(module -> !module.getSystemId().equals(ModuleUris.GENERATED.toString()))
                .collect(Collectors.toSet());
        Map<QueryModule, Set<QueryModule>> closures = modules.stream()
                .collect(Collectors.toMap(module -> module, module -> importedBy(module, parsers, new HashSet<>())));
        Set<QueryModule> makers = new HashSet<>();
        if (open) {
            suspect.addAll(modules);
        }
        modules.stream().filter(EffectAnalysis::hasExternalVariables).forEach(makers::add);
        closures.values().stream()
                .filter(closure -> !Collections.disjoint(closure, makers))
                .forEach(suspect::addAll);
        boolean grew = true;
        while (grew) {
            grew = false;
            for (Code code : program) {
                if (!effectful.contains(code.key()) && reachesEffect(code.body(), code.parser())) {
                    grew |= effectful.add(code.key());
                }
                if (!makers.contains(code.parser().module()) && makesEffectfulItem(code.body(), code.parser())) {
                    grew |= makers.add(code.parser().module());
                }
            }
            // An item can travel to any module that is in one program with the module that made it.
            closures.values().stream()
                    .filter(closure -> !Collections.disjoint(closure, makers))
                    .forEach(suspect::addAll);
        }
    }

    private static boolean hasExternalVariables(QueryModule module) {
        return StreamSupport.stream(module.getModuleVariables().spliterator(), false)
                .anyMatch(GlobalParam.class::isInstance);
    }

    private static Set<QueryModule> importedBy(
            QueryModule module, Map<QueryModule, ModuleParser> parsers, Set<QueryModule> seen) {
        if (seen.add(module)) {
            for (Prolog.Import imported :
                    requireNonNull(parsers.get(module)).source().prolog().imports()) {
                List<QueryModule> found =
                        module.getExecutable().getQueryLibraryModules(NamespaceUri.of(imported.namespace()));
                requireNonNullElse(found, List.<QueryModule>of())
                        .forEach(library -> importedBy(library, parsers, seen));
            }
        }
        return seen;
    }

    boolean reachesEffect(Expression expression, ModuleParser parser) {
        if (isEffect(expression, parser)) {
            return true;
        }
        for (Operand operand : expression.operands()) {
            if (reachesEffect(operand.getChildExpression(), parser)) {
                return true;
            }
        }
        return false;
    }

    /** Whether the expression has an effect of its own, apart from those of its operands. */
    boolean isEffect(Expression expression, ModuleParser parser) {
        if (expression instanceof GlobalVariableReference variable) {
            return effectful.contains(Code.variableKey(variable.getVariableName()));
        }
        if (expression instanceof DynamicFunctionCall) {
            return callHasEffect(Expressions.children(expression).get(0), parser);
        }
        FunctionUse use = FunctionUse.of(expression, parser);
        if (use == null || use.isReference()) {
            return false;
        }
        if (takesFallback(use)) {
            return suspect.contains(parser.module())
                    && !(Expressions.children(expression).get(1) instanceof Literal);
        }
        Integer called = use.name().getURI().startsWith(Namespaces.FN)
                ? HIGHER_ORDER.get(use.name().getLocalPart() + "#" + use.arity())
                : null;
        return called != null
                ? callHasEffect(Expressions.children(expression).get(called), parser)
                : hasEffect(use, parser);
    }

    private static boolean takesFallback(FunctionUse use) {
        return use.name().hasURI(NamespaceUri.FN)
                && WITH_FALLBACK.contains(use.name().getLocalPart() + "#" + use.arity());
    }

    private boolean hasEffect(FunctionUse use, ModuleParser parser) {
        return effectful.contains(use.key()) || functions.isEffect(use.name()) || parser.isEffect(use.name());
    }

    private boolean callHasEffect(Expression function, ModuleParser parser) {
        Boolean known = itemHasEffect(function, parser);
        if (known != null) {
            return known;
        }
        boolean lookup = function instanceof LocalVariableReference variable
                && isMapOrArray(variable.getBinding().getRequiredType().getPrimaryType());
        return !lookup && suspect.contains(parser.module());
    }

    private static boolean isMapOrArray(ItemType type) {
        return type.getGenre() == Genre.MAP || type.getGenre() == Genre.ARRAY;
    }

    /** Returns whether calling the function item that the expression makes has an effect, or null if the expression makes none. */
    private @Nullable Boolean itemHasEffect(Expression expression, ModuleParser parser) {
        UserFunction inline = Expressions.inlineFunction(expression);
        if (inline != null) {
            return reachesEffect(inline.getBody(), parser);
        }
        if (expression instanceof DynamicPartialApply) {
            return itemHasEffect(Expressions.children(expression).get(0), parser);
        }
        FunctionUse use = FunctionUse.of(expression, parser);
        if (use == null || !use.isReference()) {
            return null;
        }
        boolean higherOrder =
                takesFallback(use) || HIGHER_ORDER.containsKey(use.name().getLocalPart() + "#" + use.arity());
        return hasEffect(use, parser) || (higherOrder && suspect.contains(parser.module()));
    }

    private boolean makesEffectfulItem(Expression expression, ModuleParser parser) {
        FunctionUse use = FunctionUse.of(expression, parser);
        if ((use != null && functions.returnsFunctions(use.name()))
                || Boolean.TRUE.equals(itemHasEffect(expression, parser))) {
            return true;
        }
        for (Expression child : Expressions.parts(expression)) {
            if (makesEffectfulItem(child, parser)) {
                return true;
            }
        }
        return false;
    }
}
